import type { EdgeDomain } from "./domains.ts";
import { emitStores, type Backend } from "./emit.ts";
import type { Copy } from "./passes/unify.ts";
import type { Store } from "./plan.ts";
import type { Code, ModuleEncoder } from "./wasm/encoder.ts";
import { i32 } from "./wasm/opcodes.ts";

/** Emits a function that makes stores to a domain's state. Returns what emits a call of it for one of its copies. */
export function emitForCopies(
  module: ModuleEncoder,
  { kind, clock, copies, baseOf }: EdgeDomain,
  stores: readonly Store[],
  backend: Backend,
): (caller: Code, copy: Copy) => Code {
  const name = `${kind} ${clock.op === "signal" ? clock.name : "derived clock"}`;
  const code = module.newFunction(name, { params: copies[0].bases.map(() => i32) });
  emitStores(module, code, stores, { ...backend, baseOf });
  return (caller, { bases }) => {
    for (const base of bases) caller.constant(i32, base);
    return caller.call(code);
  };
}
