import { clocked, defineModule, input, memory, output, pick, when, type Module } from "../../sim/index.ts";

/** What a coprocessor in slot 0 must have. It acts at an edge at which `en` is high. */
export const atlasCoprocessorPorts = {
  clk: input(1),
  rst: input(1),
  en: input(1),
  /** 1 for MRC and MCR, 0 for CDP. */
  op: input(1),
  /** 1 for MCR. */
  rw: input(1),
  /** The instruction's first register, its second, and its command: three bits each. */
  cmd: input(9),
  dat_w: input(16),
  /** For MRC, in the same cycle. */
  dat_r: output(16),
};

/** The type of `atlasCoprocessorPorts`. */
export type AtlasCoprocessorPorts = typeof atlasCoprocessorPorts;

/**
 * An example with eight registers, for what the CPU is slow at. `CDP #0, Cd, Ca, #k` sets Cd to: 0, the high half of
 * Cd × Ca; 1, Ca with its bits reversed; 2, the number of ones in Ca; 3, Cd + Ca, stopping at 0xffff.
 */
export const atlasExampleCoprocessor: Module<AtlasCoprocessorPorts> = defineModule(
  "atlas_example_coprocessor",
  atlasCoprocessorPorts,
  (io) => {
    const registers = memory("registers", { width: 16, depth: 8, init: 0 });
    const [first, second, command] = [io.cmd.slice(8, 6), io.cmd.slice(5, 3), io.cmd.slice(2, 0)];
    const [d, a] = [registers.read(first), registers.read(second)];
    const sum = d.zext(17).add(a.zext(17));
    const ones = a.split(1).map((bit) => bit.zext(5));
    const result = pick(command.slice(1, 0), [
      d.zext(32).mul(a.zext(32)).slice(31, 16),
      a.reverse(),
      ones.reduce((count, bit) => count.add(bit)).zext(16),
      sum.slice(15, 0).or(sum.msb().repeat(16)),
    ]);
    io.dat_r.assign(a);
    clocked({ clock: io.clk }, () =>
      when(io.en, () =>
        when(io.rw, () => registers.write(first, io.dat_w)).elseWhen(io.op.not().and(command.le(3)), () =>
          registers.write(first, result),
        ),
      ),
    );
  },
);
