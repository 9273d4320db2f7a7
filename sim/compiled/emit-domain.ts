import type { SignalNode } from "../netlist/expression.ts";
import { emitStores, type Backend } from "./emit.ts";
import type { Store } from "./plan.ts";
import type { EdgeDomain } from "./runs.ts";
import type { Code, ModuleEncoder } from "./wasm/encoder.ts";
import { i32 } from "./wasm/opcodes.ts";

/** Emits code that makes stores to a domain's state and returns `result`. Gives a function for each of its copies. */
export function emitForCopies(
  module: ModuleEncoder,
  { kind, clock, copies, baseOf }: EdgeDomain,
  stores: readonly Store[],
  backend: Backend,
  result?: SignalNode,
): Code[] {
  const name = `${kind} ${clock.op === "signal" ? clock.name : "derived clock"}`;
  const signature = result === undefined ? {} : { result: i32 };
  const code = module.newFunction(name, { ...signature, params: copies[0].bases.map(() => i32) });
  emitStores(module, code, stores, { ...backend, baseOf });
  if (result !== undefined) code.load(i32, backend.layout.addressOf(result));
  if (copies.length === 1) return [code];
  return copies.map(({ bases }) => {
    const caller = module.newFunction(`${name} (copy)`, signature);
    for (const base of bases) caller.constant(i32, base);
    return caller.call(code);
  });
}
