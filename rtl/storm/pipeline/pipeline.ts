import { anyOf, defineModule, input, instance, output, signal, signals } from "../../../sim/index.ts";
import { coprocessorPort, devicePort, readPort, Store } from "../memory/ports.ts";
import type { StormConfig } from "../options.ts";
import { execute } from "./execute.ts";
import { instructionAccess } from "./instruction-access.ts";
import { instructionDecode } from "./instruction-decode.ts";
import { instructionFetch } from "./instruction-fetch.ts";
import { memoryAccess } from "./memory-access.ts";
import { Status } from "./modes.ts";
import { multiplyShift } from "./multiply-shift.ts";
import { operandFetch } from "./operand-fetch.ts";
import { progressMonitor } from "./progress.ts";
import * as stages from "./stages.ts";
import { writeBack } from "./write-back.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  /** While it is low, every stage is frozen. */
  run: input(1),
  irq: input(1),
  fiq: input(1),
  writeBackFailed: input(1),
  cachesIo: input(1),
  protectsIo: input(1),
  code: readPort,
  cache: readPort,
  device: devicePort,
  store: output(Store),
  coprocessor: coprocessorPort,
  /** The current mode, and that of the access in MA. */
  mode: output(5),
  accessMode: output(5),
};

/**
 *    ┌────────────────── resume ──────────────────┐
 *    ├─────────── redirect ───────────┐           │
 *    v                                │           │
 *    IA ──> IF ──> ID ──> OF ──> MS ──> EX ──> MA ──> WB
 *                         ^           │     │     │
 *                         └─ forward ─┴─────┴─────┘
 *
 * Each struct is named for the stage that works on it, and is a register of the stage before.
 */
export const pipeline = (config: StormConfig) =>
  defineModule("storm_pipeline", ports, (io) => {
    const { clk, rst, run, irq, fiq, cachesIo, protectsIo, cache, device, store, coprocessor } = io;
    const fetch = signal("if", stages.InFetch);
    const { id, of, ms, ex, ma, wb } = signals({
      id: stages.InDecode,
      of: stages.InOperandFetch,
      ms: stages.InShift,
      ex: stages.InExecute,
      ma: stages.InMemoryAccess,
      wb: stages.InWriteBack,
    });
    const { fromEx, fromMa, fromWb } = signals({
      fromEx: stages.Forward,
      fromMa: stages.Forward,
      fromWb: stages.Forward,
    });
    const { redirect, resume, status } = signals({ redirect: stages.Redirect, resume: stages.Resume, status: Status });
    const { hold, interlock, interrupt, fault } = signals({ hold: 1, interlock: 1, interrupt: 1, fault: 1 });
    const [word, cachedWord] = [signal("id_word", 32), signal("cachedWord", 32)];
    const timing = { clk, rst, run };
    const flushed = { ...timing, flush: redirect.valid };
    const drained = anyOf([of.valid, ms.valid, ex.valid, ma.valid, wb.valid]).not();
    const requests = { irq, fiq, dataFault: fault.or(io.writeBackFailed) };
    const memory = { cachesIo, protectsIo, cache, device, store, coprocessor, fault, cachedWord };

    instance("access", instructionAccess(config.bootVector), { ...timing, hold, redirect, resume, next: fetch });
    instance("fetch", instructionFetch, { ...flushed, hold, cache: io.code, word, now: fetch, next: id });
    instance("decode", instructionDecode, { ...flushed, interlock, interrupt, drained, word, hold, now: id, next: of });
    instance("operands", operandFetch, {
      ...flushed,
      mode: status.mode,
      fromEx,
      fromMa,
      fromWb,
      interlock,
      now: of,
      next: ms,
    });
    instance("shift", multiplyShift, { ...flushed, carry: status.flags.bit(1), now: ms, next: ex });
    instance("execute", execute, {
      ...timing,
      ...requests,
      status,
      interrupt,
      redirect,
      forward: fromEx,
      now: ex,
      next: ma,
    });
    instance("memory", memoryAccess(config), { ...timing, ...memory, forward: fromMa, now: ma, next: wb });
    instance("writeBack", writeBack(config), { cachedWord, forward: fromWb, resume, now: wb });
    instance("progress", progressMonitor, { ...timing, interrupt, now: wb });
    io.mode.assign(status.mode);
    io.accessMode.assign(ma.mode);
  });
