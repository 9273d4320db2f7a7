import { DesignError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import { SourceLocation } from "../netlist/location.ts";
import type { Arm, BitPattern, Check, LevelProcess } from "../netlist/module.ts";
import { conditionFor, type Bits } from "./bits.ts";
import { currentBuilder, type ModuleBuilder } from "./builder.ts";
import { coverEverything, matchCondition, parsePatterns, type Pattern } from "./literals.ts";

/** The clock and resets of a process. Resets are active high, and restore each register's `init`. */
export interface Clocking {
  readonly clock: Bits<1>;
  readonly edge?: "rising" | "falling";
  readonly reset?: Bits<1>;
  readonly asyncReset?: Bits<1>;
  /** For flip-flops with an asynchronous set or load: while `enable` is high, `body` assigns in place of the clock. */
  readonly asyncLoad?: { readonly enable: Bits<1>; readonly body: () => void };
}

function outsideProcesses(name: string): ModuleBuilder {
  const builder = currentBuilder(`${name}()`);
  if (builder.process === undefined) return builder;
  throw new DesignError(`${name}() cannot stand inside ${builder.process}().\nMove it to the body of the module.`);
}

function levelProcess(kind: LevelProcess["kind"], body: () => void): void {
  const builder = outsideProcesses(kind);
  builder.processes.push({ kind, at: new SourceLocation(), body: builder.collect(kind, body) });
}

/** A combinational process: every path must assign. A read gives the signal's final value. */
export const comb = (body: () => void): void => levelProcess("comb", body);

/** Level-sensitive storage: a signal keeps its value on the paths that do not assign it. */
export const latch = (body: () => void): void => levelProcess("latch", body);

/** A clocked process. Reads see the values from before the edge. */
export function clocked({ clock, edge = "rising", reset, asyncReset, asyncLoad }: Clocking, body: () => void): void {
  const builder = outsideProcesses("clocked");
  if (edge !== "rising" && edge !== "falling")
    throw new DesignError(`edge must be "rising" or "falling", but is ${JSON.stringify(edge)}.`);
  builder.processes.push({
    kind: "clocked",
    clock: conditionFor("the clock", clock),
    edge,
    reset: reset === undefined ? undefined : conditionFor("the reset", reset),
    asyncReset: asyncReset === undefined ? undefined : conditionFor("the asynchronous reset", asyncReset),
    asyncLoad:
      asyncLoad === undefined
        ? undefined
        : {
            enable: conditionFor("the enable of asyncLoad", asyncLoad.enable),
            body: builder.collect("latch", asyncLoad.body),
          },
    at: new SourceLocation(),
    body: builder.collect("clocked", body),
  });
}

/** The arms of one `when` or `match`, added call by call. */
export class Arms {
  readonly #builder: ModuleBuilder;
  readonly #process: ModuleBuilder["process"];
  readonly #arms: Arm[] = [];

  constructor(
    name: string,
    private readonly subject?: Expr,
  ) {
    this.#builder = currentBuilder(`${name}()`);
    this.#process = this.#builder.process;
    if (this.#process === undefined)
      throw new DesignError(`${name}() belongs inside comb() or clocked().\nFor a value, use mux() or select().`);
  }

  add(condition: Expr | undefined, body: () => void, patterns?: readonly BitPattern[]): void {
    const at = new SourceLocation();
    if (this.#arms.length === 0) this.#builder.emit({ kind: "branch", arms: this.#arms, subject: this.subject }, at);
    else if (this.#arms[this.#arms.length - 1].condition === undefined)
      throw new DesignError("nothing can follow .otherwise().");
    this.#arms.push({ condition, patterns, body: this.#builder.collect(this.#process, body), at });
  }

  /** If the patterns leave no value out, the last arm needs no test, and `comb` no default. */
  closeIfComplete(isComplete: (patterns: BitPattern[]) => boolean): void {
    this.#builder.finishers.push(() => {
      const last = this.#arms.at(-1);
      if (last?.condition === undefined || !isComplete(this.#arms.flatMap((arm) => arm.patterns ?? []))) return;
      this.#arms[this.#arms.length - 1] = { ...last, condition: undefined };
    });
  }
}

/** A `when` that may go on. */
export interface WhenChain {
  elseWhen(condition: Bits<1>, body: () => void): WhenChain;
  otherwise(body: () => void): void;
}

/** The hardware's `if`. */
export function when(condition: Bits<1>, body: () => void): WhenChain {
  const arms = new Arms("when");
  const chain: WhenChain = {
    elseWhen(next, nextBody) {
      arms.add(conditionFor("the condition of when()", next), nextBody);
      return chain;
    },
    otherwise: (lastBody) => arms.add(undefined, lastBody),
  };
  return chain.elseWhen(condition, body);
}

/** A `match` that may go on. */
export interface MatchChain {
  case(pattern: Pattern, body: () => void): MatchChain;
  otherwise(body: () => void): void;
}

/** The hardware's `switch`: the first case that matches runs. */
export function match(subject: Bits): MatchChain {
  const arms = new Arms("match", subject.node);
  arms.closeIfComplete(coverEverything);
  const chain: MatchChain = {
    case(pattern, body) {
      const patterns = parsePatterns(pattern, subject.node);
      arms.add(matchCondition(subject.node, patterns), body, patterns);
      return chain;
    },
    otherwise: (body) => arms.add(undefined, body),
  };
  return chain;
}

function check(kind: Check["kind"], condition: Bits<1>, message: string): void {
  const at = new SourceLocation();
  currentBuilder(`${kind}()`).emit(
    { kind, condition: conditionFor(`the condition of ${kind}()`, condition), message, at },
    at,
  );
}

/**
 * Fails the simulation if the condition is low: in `clocked`, on an edge out of reset that reaches it; elsewhere,
 * once a time step has settled.
 */
export const assert = (condition: Bits<1>, message: string): void => check("assert", condition, message);

/** A situation that tests should reach. It is sampled like `assert`, and counted when coverage is on. */
export const cover = (condition: Bits<1>, name: string): void => check("cover", condition, name);
