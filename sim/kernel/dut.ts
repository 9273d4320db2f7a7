import { Enumeration } from "../dsl/enumeration.ts";
import { mapPorts, type Bundle, type Direction } from "../dsl/ports.ts";
import type { Shape } from "../dsl/struct.ts";
import type { Kernel } from "./kernel.ts";
import { InoutPort, InputPort, type Dut } from "./probe.ts";

/** The testbench's handles on the top module's ports, in the form in which they were declared. */
export function dutOf<P extends Bundle>(ports: P, kernel: Kernel): Dut<P>;
export function dutOf(ports: Bundle, kernel: Kernel): unknown {
  const { signals } = kernel.design.top;
  let next = 0;
  // An output has `set` too, so that untyped code learns why it cannot be used.
  const handle = (direction: Direction, shape: Shape): unknown => {
    if (typeof shape === "number" || shape instanceof Enumeration)
      return new (direction === "inout" ? InoutPort : InputPort)(kernel, signals[next++]);
    return Object.fromEntries(Object.entries(shape).map(([name, field]) => [name, handle(direction, field)]));
  };
  return mapPorts(ports, ({ direction, shape }) => handle(direction, shape));
}
