import { clocked, defineModule, input, output, when } from "../../../sim/index.ts";
import { readPort } from "../memory/ports.ts";
import { InDecode, InFetch } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  hold: input(1),
  flush: input(1),
  now: input(InFetch),
  cache: readPort,
  word: output(32),
  next: output(InDecode, { init: 0 }),
};

/** IF: looks the address up in the instruction cache, whose output register is ID's instruction register. */
export const instructionFetch = defineModule("storm_instruction_fetch", ports, (io) => {
  const { now, cache, flush } = io;
  const moves = io.run.and(io.hold.not().or(flush));
  cache.request.assign(now.valid);
  cache.address.assign(now.pc);
  cache.take.assign(moves);
  io.word.assign(cache.data);

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(moves, () => io.next.assign({ valid: now.valid.and(flush.not()), pc: now.pc, failed: cache.failed })),
  );
});
