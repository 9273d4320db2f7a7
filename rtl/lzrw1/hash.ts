import { clocked, defineModule, input, memory, output, signals, when } from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";

const multiplier = 40543;

const ports = {
  ...clockPorts(),
  /** `bytes` are the three at the next position of the input, the first of them lowest. */
  valid: input(1),
  bytes: input(24),
  /** Two clocks later, and until the next answer: the latest position with the same hash, modulo 4096. */
  candidate: output(12, { init: 0 }),
};

/** The hash table. No reset clears it: the later stages check every candidate. */
export const hashTable = defineModule("lzrw1_hash", ports, (io) => {
  const table = memory("entries", { width: 12, depth: 2048, init: 0 });
  const { hashed, hash, position } = signals({ hashed: 1, hash: 11, position: 12 }, { init: 0 });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    hashed.assign(io.valid);
    when(io.valid, () => {
      const [first, second, third] = io.bytes.split(8).map((byte) => byte.zext(16));
      hash.assign(first.shl(8).xor(second.shl(4), third).mul(multiplier).slice(14, 4));
    });
    when(hashed, () => {
      io.candidate.assign(table.read(hash));
      table.write(hash, position);
      position.assign(position.add(1));
    });
  });
});
