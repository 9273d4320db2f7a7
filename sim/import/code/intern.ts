import { cached } from "../../netlist/walk.ts";
import { bottomUp } from "../bottom-up.ts";
import { childrenOf, mapChildren, type Code, type ModuleCode } from "./code.ts";

/** The same code with equal parts as one object, which makes it much quicker to store and to load. */
export function intern(modules: readonly ModuleCode[]): ModuleCode[] {
  const ids = new Map<unknown, number>();
  const idOf = (thing: unknown): number => cached(ids, thing, () => ids.size);
  const detailOf = (code: Code): unknown[] => {
    if (code.kind === "constant") return [code.value];
    if (code.kind === "name" || code.kind === "member") return [code.name];
    if (code.kind === "call") return [code.at];
    if (code.kind === "object") return code.entries.map(([key]) => key);
    return code.kind === "function" ? [code.parameter, ...code.body.map(({ name }) => name)] : [];
  };
  const known = new Map<string, Code>();
  const shared = bottomUp<Code, Code>(childrenOf, (code, resultOf) => {
    const key = [code.kind, ...detailOf(code), ...childrenOf(code).map(resultOf)].map(idOf).join();
    return cached(known, key, () => mapChildren(code, resultOf));
  });
  return modules.map((module) => ({ ...module, definition: shared(module.definition) }));
}
