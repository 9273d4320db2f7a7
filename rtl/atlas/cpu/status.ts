import { cat, clocked, defineModule, input, lit, mux, output, pick, when } from "../../../sim/index.ts";
import { contextBus } from "../buses.ts";
import { Decoded, Flags, Msr, timing, Trap } from "./stages.ts";

const ports = {
  ...timing,
  decoded: input(Decoded),
  trap: input(Trap),
  commits: input(1),
  nextFlags: input(Flags),
  /** The register that STSR stores. */
  source: input(16),
  msr: output(Msr, { init: { m: 1, s: 1 } }),
  /** Those of the current mode. */
  flags: output(Flags),
  /** The part of the MSR that the instruction names. */
  view: output(16),
  context: contextBus,
};

/** The whole MSR, alu_flags, sys_flags, usr_flags. */
const views = [0xffff, 0x03ff, 0x03e0, 0x001f];

/** The machine status register, which changes in EX. */
export const statusRegister = defineModule("atlas_status", ports, (io) => {
  const { msr, decoded } = io;
  const { operation, word } = decoded;
  const traps = io.trap.is("none").not();
  const ofMode = (name: keyof typeof Flags) => mux(msr.m, msr.system[name], msr.user[name]);
  io.flags.assign({ t: ofMode("t"), n: ofMode("n"), o: ofMode("o"), c: ofMode("c"), z: ofMode("z") });

  const masks = views.map((view) => lit(16, view));
  const mask = pick(word.slice(6, 5), masks);
  const constant = cat(word.slice(8, 7), word.slice(2, 0)).repeat(2).zext(16);
  const written = mux(word.bit(4), constant, io.source).and(mask).or(msr.pack().and(mask.not()));
  io.view.assign(msr.pack().and(mask));

  io.context.system.assign(msr.m);
  io.context.fetchesSystem.assign(mux(io.commits.and(operation.is("writeMsr")), written.msb(), msr.m));
  io.context.trap.assign(traps.and(io.ce));

  const setFlags = (values: Partial<typeof io.nextFlags>): void =>
    void when(msr.m, () => msr.system.assign(values)).otherwise(() => msr.user.assign(values));
  const { t, n, o, c, z } = io.nextFlags;
  const [toUser, enablesInterrupts, toPrevious] = [word.bit(0), word.bit(1), word.bit(7)];

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.ce, () =>
      when(io.commits, () => {
        when(decoded.setsFlags, () => setFlags({ n, o, c, z }));
        operation.match({
          storeBit: () => setFlags({ t }),
          writeMsr: () => msr.assign(written),
          jump: () => {
            when(toUser.or(toPrevious), () => msr.assign({ m: msr.s.and(toUser.not()), s: msr.m }));
            when(enablesInterrupts, () => msr.gx.assign(1));
          },
        });
      }).elseWhen(traps, () => msr.assign({ m: 1, s: msr.m, gx: 0 })),
    ),
  );
});
