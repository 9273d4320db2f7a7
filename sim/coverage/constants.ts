import type { Logic } from "../kernel/engine.ts";
import type { Design } from "../netlist/design.ts";
import type { Expr } from "../netlist/expression.ts";
import { rewriter } from "../netlist/walk.ts";
import { allUnknown, evaluate, known, mux, same } from "../reference/logic.ts";

/** Gives the bits of a value that can never change. The others are `unknown`. */
export type FixedBits = (node: Expr) => Logic;

/** Past this many rounds, as in a long shift register, no register is taken to be constant. */
const maxRounds = 100;

const either = (a: Logic, b: Logic): Logic => mux(allUnknown(1), a, b);

/** Follows the fixed bits of signals through logic. A memory may hold anything, since testbenches can write to it. */
export const fixedBitsGiven = (ofSignal: (signal: Expr) => Logic | undefined): FixedBits =>
  rewriter<Logic>((node, args) => {
    switch (node.op) {
      case "const":
        return node.unknown ? allUnknown(node.width) : known(node.value);
      case "signal":
        return ofSignal(node) ?? allUnknown(node.width);
      case "read":
        return allUnknown(node.width);
      default:
        return evaluate(node, args);
    }
  });

/** Proves bits constant: it runs the design from power-up on unknown inputs, until no more bits become unknown. */
export function fixedBitsOf(design: Design): FixedBits {
  const states = new Map<Expr, Logic>();
  for (const { state } of design.registers) if (state.init !== undefined) states.set(state, known(state.init));
  for (let round = 0; round < maxRounds; round++) {
    const fixed = fixedBitsGiven((signal) => states.get(signal));
    let stable = true;
    for (const { state, clocked, load } of design.registers) {
      const before = states.get(state);
      if (before === undefined || same(before, allUnknown(state.width))) continue;
      let after = clocked === undefined ? before : either(before, fixed(clocked.next));
      if (load !== undefined) after = either(after, mux(fixed(load.enable), fixed(load.value), after));
      stable &&= same(before, after);
      states.set(state, after);
    }
    if (stable) return fixed;
  }
  return fixedBitsGiven(() => undefined);
}
