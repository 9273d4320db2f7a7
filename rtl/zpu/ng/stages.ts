import { struct } from "../../../sim/index.ts";

/** The instruction whose word is on the code bus. */
export const Fetched = struct({ valid: 1, pc: 16 });

/** What the execute stage tells the two before it. With `jump`, `advance` is high too. */
export const Flow = struct({ advance: 1, jump: 1, target: 16 });
