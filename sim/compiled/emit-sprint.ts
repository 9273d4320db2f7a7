import { stepResult } from "./emit-step.ts";
import { clockRecord, tableEntry, type SprintArguments } from "./sprint-arguments.ts";
import type { Code, ModuleEncoder } from "./wasm/encoder.ts";
import { i32, i64, op } from "./wasm/opcodes.ts";

/** The clock loop hands a longer time step to the kernel, which reports oscillation. */
const maxDeltas = 64;

/** Emits the clock loop. It returns within a time step, never between two, so the kernel always closes the last. */
export function emitSprint(
  module: ModuleEncoder,
  at: SprintArguments,
  step: Code,
  endTimeStep: Code | undefined,
  anyFailure: number,
): void {
  const code = module.newExport("sprint");
  const [clock, level, deltasLeft, result, watch, stepped] = Array.from({ length: 6 }, () => code.newLocal(i32));
  const [now, next, edge] = Array.from({ length: 3 }, () => code.newLocal(i64));
  const field = (load: number, offset: number): Code => code.get(clock).access(load, offset);
  const leaveIf = (): Code => code.if(() => code.op(op.return));
  const forEachClock = (body: () => void): void => {
    code.constant(i32, at.clocks).set(clock);
    code.doWhile(() => {
      body();
      code.get(clock).with(i32, i32.add, clockRecord.size).tee(clock).load(i32, at.clocksEnd).op(i32.lt);
    });
  };
  const lowerNext = (): Code => code.get(edge).get(next).get(edge).get(next).op(i64.lt).op(op.select).set(next);

  function toggle(): void {
    field(i32.load, clockRecord.lastLevel).if(
      () => field(i32.load, clockRecord.lastLevel).constant(i32, 0).access(i32.store, 0).constant(i32, 1).set(level),
      () => field(i32.load, clockRecord.input).access(i32.load, 0).op(i32.eqz).set(level),
    );
    field(i32.load, clockRecord.input).get(level).access(i32.store, 0);
    code.get(clock).get(now);
    field(i64.load, clockRecord.highTime);
    field(i64.load, clockRecord.lowTime);
    code.get(level).op(op.select).op(i64.add).tee(edge).access(i64.store, clockRecord.nextEdge);
  }

  function pollWatched(): void {
    const hasMore = (): Code => code.tee(watch).load(i32, at.watchesEnd).op(i32.lt);
    code.constant(i32, at.firstWatch);
    hasMore().if(() =>
      code.doWhile(() => {
        code.get(watch).callTable();
        leaveIf().get(watch).with(i32, i32.add, 1);
        hasMore();
      }),
    );
  }

  code.constant(i64, -1).set(next);
  forEachClock(() => {
    field(i64.load, clockRecord.nextEdge).set(edge);
    lowerNext();
  });
  code.get(next).load(i64, at.before).op(i64.ge);
  leaveIf().doWhile(() => {
    code
      .store(i64, at.now, () => code.get(next).tee(now))
      .constant(i64, -1)
      .set(next);
    forEachClock(() => {
      field(i64.load, clockRecord.nextEdge).tee(edge).get(now).op(i64.eq).if(toggle);
      lowerNext();
    });
    code.constant(i32, maxDeltas).set(deltasLeft).constant(i32, 0).set(stepped);
    code.doWhile(() => {
      code.call(step).tee(result).get(stepped).op(i32.or).set(stepped).get(result).if(pollWatched);
      code.load(i32, anyFailure).get(deltasLeft).with(i32, i32.sub, 1).tee(deltasLeft).op(i32.eqz).op(i32.or);
      leaveIf().get(result).with(i32, i32.and, stepResult.unsettled);
    });
    code.store(i32, at.stepsLeft, () => code.load(i32, at.stepsLeft).with(i32, i32.sub, 1));
    code.get(next).load(i64, at.before).op(i64.ge).load(i32, at.stepsLeft).op(i32.eqz).op(i32.or);
    leaveIf();
    code.load(i32, at.capturing).if(() => {
      code.store(i32, at.stepped, () => code.load(i32, at.capturing).get(stepped).op(i32.or));
      code.constant(i32, tableEntry.capture).callTable();
      leaveIf();
    });
    if (endTimeStep !== undefined) {
      code.call(endTimeStep).load(i32, anyFailure);
      leaveIf();
    }
    code.constant(i32, 1);
  });
}
