import type { Expr } from "../netlist/expression.ts";
import { cached, entry } from "../netlist/walk.ts";
import { emitOperation, pushBase, type EmitContext } from "./emit-operation.ts";
import { splitFunctions } from "./passes/split-functions.ts";
import { operandsOf } from "./passes/words.ts";
import type { Block, Item, Store } from "./plan.ts";
import { schedule, type Tuning } from "./schedule.ts";
import type { Code, ModuleEncoder } from "./wasm/encoder.ts";
import { i32, typeFor, type IntegerType } from "./wasm/opcodes.ts";

/** Where a computed value lives: in a local, or in memory if more than one function touches it. */
interface Variable {
  readonly owner: unknown;
  shared: boolean;
  /** Reads and writes that are still to be emitted. */
  mentions: number;
  place?: number;
}

export interface Backend extends EmitContext, Tuning {}

/** Appends code that makes the stores, as if all at once. */
export function emitStores(module: ModuleEncoder, into: Code, stores: readonly Store[], backend: Backend): void {
  const { layout, passes } = backend;
  const { body, readsKept } = schedule(stores, backend);
  const parts = passes.splitFunctions ? splitFunctions(body) : new Map<Item, Item[]>();
  const variables = new Map<Expr, Variable>();
  const isVariable = (node: Expr, user: Item): boolean =>
    node.op !== "const" && (node.op !== "signal" || readsKept.get(node)?.has(user) === true);

  function variablesOf(item: Item): Expr[] {
    const operands =
      item.kind === "compute"
        ? operandsOf(item.node)
        : [item.kind === "copy" ? item.from : item.kind === "store" ? item.value : item.condition];
    const read = operands.filter((operand) => isVariable(operand, item));
    return item.kind === "compute" || item.kind === "copy" ? [...read, item.node] : read;
  }

  function survey({ items }: Block, outer: unknown): void {
    let owner = outer;
    for (const item of items) {
      owner = parts.get(item) ?? owner;
      for (const node of variablesOf(item)) {
        const variable = cached(variables, node, () => ({ owner, shared: false, mentions: 0 }));
        variable.shared ||= variable.owner !== owner;
        variable.mentions++;
      }
      if (item.kind === "branch") for (const arm of item.arms) survey(arm, owner);
    }
  }

  /** Emits into one function, and reuses its locals: V8's compile time grows with their number. */
  function emitter(code: Code): { emitItem: (item: Item) => void; emitBlock: (block: Block) => void } {
    const freeLocals = new Map<IntegerType, number[]>();
    const free = (node: Expr): number[] => cached(freeLocals, typeFor(node.width), () => []);
    const variableFor = (node: Expr): Variable => entry(variables, node);
    const placeOf = (node: Expr, variable: Variable): number =>
      (variable.place ??= free(node).pop() ?? code.newLocal(typeFor(node.width)));

    function push(node: Expr, user: Item): void {
      if (!isVariable(node, user)) return emitOperation(code, node, () => {}, backend);
      const variable = variableFor(node);
      if (variable.shared) code.load(typeFor(node.width), placeOf(node, variable));
      else code.get(placeOf(node, variable));
    }

    function define(node: Expr, value: () => void): void {
      const variable = variableFor(node);
      if (variable.shared) code.store(typeFor(node.width), placeOf(node, variable), value);
      else {
        value();
        code.set(placeOf(node, variable));
      }
    }

    function emitItem(item: Item): void {
      if (item.kind === "compute")
        define(item.node, () => emitOperation(code, item.node, (operand) => push(operand, item), backend));
      else if (item.kind === "copy") define(item.node, () => push(item.from, item));
      else if (item.kind === "store") {
        pushBase(code, item.target, backend);
        push(item.value, item);
        code.access(typeFor(item.target.width).store, layout.addressOf(item.target));
      } else push(item.condition, item);
      for (const node of variablesOf(item)) {
        const variable = variableFor(node);
        if (--variable.mentions === 0 && !variable.shared) free(node).push(placeOf(node, variable));
      }
      if (item.kind !== "branch") return;
      const [ifZero, ifOne] = item.arms;
      if (ifOne.items.length === 0) code.op(i32.eqz).if(() => emitBlock(ifZero));
      else code.if(() => emitBlock(ifOne), ifZero.items.length === 0 ? undefined : () => emitBlock(ifZero));
    }

    function emitBlock({ items }: Block): void {
      if (!parts.has(items[0])) return items.forEach(emitItem);
      for (const first of items.filter((item) => parts.has(item))) {
        const { params } = into.signature;
        const part = module.newFunction(`${into.name} (part)`, { params });
        entry(parts, first).forEach(emitter(part).emitItem);
        params?.forEach((_, index) => code.get(index));
        code.call(part);
      }
    }

    return { emitItem, emitBlock };
  }

  survey(body, body);
  const shared = [...variables.values()].filter((variable) => variable.shared);
  const scratch = layout.scratch(8 * shared.length);
  shared.forEach((variable, index) => (variable.place = scratch + 8 * index));
  emitter(into).emitBlock(body);
}
