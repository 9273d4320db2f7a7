import { input, output, type Layout, type PortSpec } from "../../sim/index.ts";
import { payloadOutput, type Payload } from "./payload.ts";

/** A stream as its source sees it. `Holds` is `[width]` or a struct. */
export type Stream<Holds> = {
  /** Once high, it and `data` hold until an edge finds `ready` high too. */
  readonly valid: PortSpec<"output", [1]>;
  readonly ready: PortSpec<"input", [1]>;
  readonly data: PortSpec<"output", Holds>;
};

/** The source's ports; `flip` gives the sink's. */
export function stream<W extends number>(width: W): Stream<[W]>;
export function stream<const L extends Layout>(layout: L): Stream<L>;
export function stream(payload: Payload): Stream<unknown> {
  return { valid: output(1), ready: input(1), data: payloadOutput(payload) };
}
