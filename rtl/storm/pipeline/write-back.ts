import { defineModule, input, mux, output } from "../../../sim/index.ts";
import type { StormConfig } from "../options.ts";
import { loadedValue } from "./byte-lanes.ts";
import { Forward, InWriteBack, Resume } from "./stages.ts";

const ports = {
  now: input(InWriteBack),
  cachedWord: input(32),
  /** Also the register file's write port. */
  forward: output(Forward),
  resume: output(Resume),
};

/** WB: aligns loaded data, and hands the result to the registers or to the program counter. */
export const writeBack = ({ byteOrder }: StormConfig) =>
  defineModule("storm_write_back", ports, ({ now, cachedWord, forward, resume }) => {
    const load = loadedValue(mux(now.cached, cachedWord, now.value), now.size, now.offset, byteOrder);
    forward.assign({ writes: now.writes, rd: now.rd, ready: 1, value: now.action.select({ load }, now.value) });
    resume.assign({ valid: now.jumps, target: forward.value });
  });
