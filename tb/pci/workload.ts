import { cycleType, driveRequest, wishbone } from "../../rtl/lib/wishbone/bundle.ts";
import { wishboneRam } from "../../rtl/lib/wishbone/ram.ts";
import {
  cat,
  clocked,
  defineModule,
  input,
  instance,
  lit,
  mux,
  output,
  pick,
  signals,
  stateMachine,
  when,
} from "../../sim/index.ts";
import type { Workload } from "../bench/workload.ts";
import { bridgePair, guestDevice } from "./pair.ts";

type Write = readonly [address: number, data: number];

const [registers, guestRegisters, guestMemory, hostMemory] = [0xf300_0000, 0x8000_0000, 0x8010_0000, 0x4000_0000];

const guestHeader = (offset: number, data: number): Write[] => [
  [registers + 0x1e0, (guestDevice << 11) + offset],
  [registers + 0x1e4, data],
];
const openImage = (at: number, base: number): Write[] => [
  [at + 0x184, 3],
  [at + 0x188, base],
  [at + 0x18c, 0xf000_0000],
];
/** Memory space and bus master; lines of 8 words and a latency of 32 clocks; and a window each way. */
const hostSetup: readonly Write[] = [
  [registers + 0x04, 6],
  [registers + 0x0c, 0x2008],
  [registers + 0x14, hostMemory],
  ...guestHeader(0x10, guestRegisters),
  ...guestHeader(0x14, guestMemory),
  ...guestHeader(0x0c, 0x2008),
  ...guestHeader(0x04, 6),
  ...openImage(registers, guestRegisters),
  ...openImage(guestRegisters, hostMemory),
];

/** Makes the `setup` writes. Then, for ever, it writes 32 multiples of `step` in a burst and reads them back. */
function traffic(setup: readonly Write[], base: number, step: number) {
  const ports = { clk: input(1), rst: input(1), wb: wishbone(), checksum: output(32, { init: 0 }) };
  return defineModule("traffic", ports, ({ clk, rst, wb, checksum }) => {
    const state = stateMachine("state", ["setup", "write", "read"]);
    const { line, beat, block, word, active } = signals(
      { line: 5, beat: 5, block: 3, word: 32, active: 1 },
      { init: 0 },
    );
    const isSetup = state.is("setup");
    const column = (index: 0 | 1) => pick(line, [...setup.map((write) => lit(32, write[index])), lit(32, 0)]);
    driveRequest(wb, {
      cyc: active,
      stb: active,
      we: state.is("read").not(),
      adr: mux(isSetup, column(0), cat(block, beat, lit(2, 0)).zext(32).or(base)),
      dat_w: mux(isSetup, column(1), word),
      cti: mux(isSetup, cycleType.classic, mux(beat.all(), lit(3, cycleType.end), cycleType.incrementing)),
    });
    const nextBeat = (atEnd: () => void): void => {
      beat.assign(beat.add(1));
      when(beat.all(), atEnd);
    };
    clocked({ clock: clk, reset: rst }, () => {
      active.assign(wb.rty.or(wb.ack.and(isSetup.or(beat.all()))).not());
      when(isSetup.and(line.eq(setup.length)), () => state.assign("write"));
      when(wb.ack, () =>
        state.match({
          setup: () => line.assign(line.add(1)),
          write: () => {
            word.assign(word.add(step));
            nextBeat(() => state.assign("read"));
          },
          read: () => {
            checksum.assign(cat(checksum.slice(30, 0), checksum.msb()).add(wb.dat_r));
            nextBeat(() => {
              block.assign(block.add(1));
              state.assign("write");
            });
          },
        }),
      );
    });
  });
}

/** What each side adds to its word from one write to the next. */
export const steps = { host: 0x9e37_79b9, guest: 0x85eb_ca6b } as const;

function module() {
  const ports = { pci_clk: input(1), host_clk: input(1), guest_clk: input(1), rst: input(1), checksum: output(32) };
  const ram = wishboneRam({ size: 1024, init: 0 });
  return defineModule("pci_workload", ports, (io) => {
    const pair = instance("pair", bridgePair({ configurationBase: registers }, {}), {
      pci_clk: io.pci_clk,
      host: { wb: { clk_i: io.host_clk, rst_i: io.rst } },
      guest: { wb: { clk_i: io.guest_clk } },
    });
    const host = { clk: io.host_clk, rst: io.rst };
    const guest = { clk: io.guest_clk, rst: pair.guest.wb.rst_o };
    instance("host_ram", ram, { ...host, wb: pair.host.wbm });
    instance("guest_ram", ram, { ...guest, wb: pair.guest.wbm });
    const fromHost = instance("host", traffic(hostSetup, guestMemory, steps.host), { ...host, wb: pair.host.wbs });
    // Its first write waits unanswered until the host has opened the guest's window.
    const fromGuest = instance("guest", traffic([], hostMemory, steps.guest), { ...guest, wb: pair.guest.wbs });
    io.checksum.assign(fromHost.checksum.xor(fromGuest.checksum));
  });
}

/** A host and a guest on one bus, each writing the other's RAM and reading it back, on three unrelated clocks. */
export const workload: Workload = { module, clocks: { pci_clk: 30_000, host_clk: 10_000, guest_clk: 21_276 } };
