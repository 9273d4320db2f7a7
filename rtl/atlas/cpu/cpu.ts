import { defineModule, input, instance, output, signals } from "../../../sim/index.ts";
import { contextBus, coprocessorRequest, coprocessorSelect, dataBus, instructionBus } from "../buses.ts";
import { executeStage } from "./execute.ts";
import { fetchStage } from "./fetch.ts";
import { memoryAccessStage } from "./memory-access.ts";
import { operandFetchStage } from "./operand-fetch.ts";
import { progressMonitor } from "./progress.ts";
import { Accessed, Decoded, Executed, Fetched, Flags, Msr, Redirect, timing, Trap, WriteBack } from "./stages.ts";
import { statusRegister } from "./status.ts";
import { trapUnit } from "./traps.ts";
import { writeBackStage } from "./write-back.ts";

const ports = {
  ...timing,
  code: instructionBus,
  data: dataBus,
  request: coprocessorRequest,
  userCoprocessor: coprocessorSelect,
  systemCoprocessor: coprocessorSelect,
  context: contextBus,
  criticalIrq: input(1),
  controllerIrq: input(1),
  waiting: output(1),
  wakeable: output(1),
};

/**
 *     ┌──────────── redirect ─────────────┐
 *     v                                   │
 *    IF ── fetched ──> OF ── decoded ──> EX ── executed ──> MA ── accessed ──> WB
 *     ^───── hold ─────┘^                ^^─────┘            ^                  │
 *                       └────────────────┴──── writeBack ────┴──────────────────┘
 */
export const cpu = defineModule("atlas_cpu", ports, (io) => {
  const { request, userCoprocessor, systemCoprocessor, context, criticalIrq, controllerIrq, waiting, wakeable } = io;
  const timed = { clk: io.clk, rst: io.rst, ce: io.ce };
  const { readData, ...access } = io.data;
  const { fetched, decoded, executed, accessed, writeBack, redirect } = signals({
    fetched: Fetched,
    decoded: Decoded,
    executed: Executed,
    accessed: Accessed,
    writeBack: WriteBack,
    redirect: Redirect,
  });
  const { hold, wake, sleeping, trap, commits } = signals({ hold: 1, wake: 1, sleeping: 1, trap: Trap, commits: 1 });
  const { msr, flags, nextFlags, view, source } = signals({
    msr: Msr,
    flags: Flags,
    nextFlags: Flags,
    view: 16,
    source: 16,
  });

  instance("fetch", fetchStage, { ...timed, hold, redirect, bus: io.code, fetched });
  instance("operands", operandFetchStage, {
    ...timed,
    fetched,
    system: msr.m,
    flush: redirect.valid,
    wake,
    writeBack,
    hold,
    sleeping,
    decoded,
  });
  instance("execute", executeStage, {
    ...timed,
    decoded,
    writeBack,
    trap,
    commits,
    flags,
    msrView: view,
    msrSource: source,
    nextFlags,
    request,
    userCoprocessor,
    systemCoprocessor,
    redirect,
    executed,
  });
  instance("access", memoryAccessStage, { ...timed, executed, writeBack, bus: access, accessed });
  instance("finish", writeBackStage, { accessed, readData, writeBack });

  instance("traps", trapUnit, { ...timed, criticalIrq, controllerIrq, decoded, msr, trap, commits, wake });
  instance("status", statusRegister, {
    ...timed,
    decoded,
    trap,
    commits,
    nextFlags,
    source,
    msr,
    flags,
    view,
    context,
  });
  instance("progress", progressMonitor, { ...timed, decoded, commits, redirect, msr, sleeping, waiting, wakeable });
});
