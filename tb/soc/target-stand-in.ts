import { pciBusPorts } from "../../rtl/pci/index.ts";
import { cat, clocked, defineModule, input, memory, output, signals, stateMachine, when } from "../../sim/index.ts";

const ports = { clk: input(1), pci: pciBusPorts(), checksum: output(32, { init: 0 }) };

/**
 * A synthesizable PCI target with 16 KiB of memory named `words`. It claims every transaction, takes bursts of writes
 * and single reads, and folds each written byte into `checksum`.
 */
export const targetStandIn = defineModule("target_stand_in", ports, ({ clk, pci, checksum }) => {
  const words = memory("words", { width: 32, depth: 4096, init: 0 });
  const state = stateMachine("state", ["idle", "claim", "data", "release"]);
  const { address, writing, word, parity, drove } = signals(
    { address: 12, writing: 1, word: 32, parity: 1, drove: 1 },
    { init: 0 },
  );
  const drives = state.is("data").and(writing.not());
  for (const line of [pci.devseln, pci.trdyn]) line.drive(state.is("release"), state.is("data", "release"));
  pci.ad.drive(word, drives);
  pci.par.drive(parity, drove);

  clocked({ clock: clk, reset: pci.rstn.not() }, () => {
    drove.assign(drives);
    when(drives, () => parity.assign(cat(word, pci.cben).parity()));
    state.match({
      idle: () =>
        when(pci.framen.not(), () => {
          address.assign(pci.ad.slice(13, 2));
          writing.assign(pci.cben.bit(0));
          state.assign("claim");
        }),
      claim: () => {
        word.assign(words.read(address));
        state.assign("data");
      },
      data: () =>
        when(pci.irdyn.not(), () => {
          when(writing, () => {
            const enabled = cat(...[3, 2, 1, 0].map((lane) => pci.cben.bit(lane).not().repeat(8))).resize(32);
            words.write(address, pci.ad, { mask: pci.cben.not() });
            checksum.assign(checksum.mul(31).add(pci.ad.and(enabled)));
          });
          address.assign(address.add(1));
          when(pci.framen, () => state.assign("release"));
        }),
      release: () => state.assign("idle"),
    });
  });
});
