import { cached } from "../../netlist/walk.ts";
import type { Run } from "../runs.ts";
import type { State } from "../passes/unify.ts";
import { countdown, tableEntry, type SprintArguments } from "../sprint-arguments.ts";
import type { Code } from "../wasm/encoder.ts";
import { i32, op } from "../wasm/opcodes.ts";

/** The parts of `step` that choose between the variant and the general code. Only the latter can thaw a frozen word. */
export interface VariantUse {
  /** Makes a run with the variant if that holds and takes the edge, and else with `general`. */
  runOr(run: number, general: () => unknown): void;
  /** For when any state may have changed. */
  doubtAll(): void;
  /** Ends the delta cycle: a run that reads what general code has written must ask again whether its variant holds. */
  afterMisses(): void;
}

export function variantUse(code: Code, runs: readonly Run[], at: SprintArguments): VariantUse {
  const missed = runs.map(() => code.newLocal(i32));
  const anyMissed = code.newLocal(i32);
  const count = (run: number): Code => code.load(i32, at.countdowns + 4 * run);
  const setCount = (run: number, value: () => unknown): Code => code.store(i32, at.countdowns + 4 * run, value);
  const doubt = (run: number): Code =>
    count(run)
      .op(i32.eqz)
      .if(() => setCount(run, () => code.constant(i32, countdown.unsure)));

  return {
    runOr(run, general) {
      code.block(() => {
        code.load(i32, at.usesVariant).if(() => {
          count(run).if(() => {
            setCount(run, () => count(run).with(i32, i32.sub, 1));
            count(run).op(op.brIf).op(1);
            code.constant(i32, tableEntry.variantHolds(run)).callTable().op(i32.eqz);
            code.if(() =>
              setCount(run, () => code.constant(i32, countdown.failed))
                .op(op.br)
                .op(2),
            );
          });
          code.constant(i32, tableEntry.variant(run)).callTable().op(op.brIf).op(1);
        });
        general();
        code.constant(i32, 1).tee(missed[run]).set(anyMissed);
      });
    },

    doubtAll() {
      runs.forEach((_, run) => doubt(run));
      code.constant(i32, 1).set(anyMissed);
    },

    afterMisses() {
      const readers = new Map<State, number[]>();
      runs.forEach(({ reads }, run) => reads.forEach((state) => cached(readers, state, () => []).push(run)));
      code.get(anyMissed).if(() => {
        code.store(i32, at.misses, () => code.load(i32, at.misses).with(i32, i32.add, 1));
        code.load(i32, at.usesVariant).if(() =>
          runs.forEach(({ targets }, run) => {
            const affected = new Set([run, ...targets.flatMap((target) => readers.get(target) ?? [])]);
            code.get(missed[run]).if(() => affected.forEach(doubt));
          }),
        );
      });
    },
  };
}
