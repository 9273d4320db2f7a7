import { allOnes, and, compare, constant, mux } from "../../netlist/build.ts";
import type { Expr, SignalNode } from "../../netlist/expression.ts";
import { rewriter } from "../../netlist/walk.ts";
import { stateReadBy, type EdgeDomain } from "../runs.ts";
import { emitForCopies } from "../emit-domain.ts";
import { tabulate } from "../passes/tabulate.ts";
import type { Store } from "../plan.ts";
import type { Program } from "../program.ts";
import { ModuleEncoder } from "../wasm/encoder.ts";
import type { Samples } from "./samples.ts";
import { sufficientFor, type Expectation } from "./wake.ts";

/** With measured odds, a branch that often goes either way must skip this many operations, or it becomes a select. */
const missCost = 35;

/**
 * The domains compiled again for a state in which some words are frozen at given values, which folds idle logic away.
 * The export `holds<N>` says whether that is so for what run N uses. Then `run<N>` either does all that the general
 * function would, leaving those words as they are, and returns 1; or it does nothing and returns 0.
 */
export function compileVariant(
  program: Program,
  frozen: ReadonlyMap<SignalNode, bigint>,
  samples: Samples,
): WebAssembly.Module {
  const module = new ModuleEncoder();
  const backend = { ...program.backend, likelihood: samples.likelihood.bind(samples), missCost };
  const result = program.layout.newSlot(1);
  const withFrozen = assuming(program, frozen);
  const { edges } = program.domains;
  const emit = (name: string, storesOf: (domain: EdgeDomain) => Store[]): void =>
    edges
      .flatMap((domain) => emitForCopies(module, domain, storesOf(domain), backend, result))
      .forEach((code, run) => module.export(`${name}${run}`, code));
  emit("holds", ({ stores }) => {
    const used = new Set([...stateReadBy(stores), ...stores.map(({ target }) => target)]);
    return [{ target: result, value: program.simplify(allHold([...frozen].filter(([word]) => used.has(word)))) }];
  });
  emit("run", (domain) => {
    const stores = guardedStores(program, domain, frozen, withFrozen, samples, result);
    return program.passes.tabulate ? tabulate(stores, program.layout) : stores;
  });
  return module.compile();
}

const allHold = (expectations: readonly Expectation[]): Expr =>
  expectations.map(([node, value]) => compare("eq", node, constant(node.width, value))).reduce(and, allOnes(1));

/** Returns a function that puts constants in the place of some nodes, and simplifies. */
function assuming(program: Program, values: ReadonlyMap<Expr, bigint>): (node: Expr) => Expr {
  const replaced = rewriter<Expr>((node, args) => {
    const value = values.get(node);
    if (value !== undefined) return constant(node.width, value);
    return args.every((arg, index) => arg === node.args[index]) ? node : { ...node, args };
  });
  return (node) => program.simplify(replaced(node));
}

function guardedStores(
  program: Program,
  { stores }: EdgeDomain,
  frozen: ReadonlyMap<Expr, bigint>,
  withFrozen: (node: Expr) => Expr,
  samples: Samples,
  result: SignalNode,
): Store[] {
  const stayFrozen = stores.flatMap(({ target, value }): Expectation[] => {
    const kept = frozen.get(target);
    return kept === undefined ? [] : [[withFrozen(value), kept]];
  });
  const expected = sufficientFor(stayFrozen, samples);
  const isCalm = program.simplify(allHold(expected));
  const whenCalm = assuming(program, new Map(expected));
  const live = stores.filter(({ target }) => !frozen.has(target));
  return [
    { target: result, value: isCalm },
    ...live.map(({ target, value }) => ({ target, value: mux(isCalm, whenCalm(withFrozen(value)), target) })),
  ];
}
