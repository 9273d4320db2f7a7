import { defineModule, input, instance, output, signals } from "../../../sim/index.ts";
import { dataBus, instructionBus } from "../buses.ts";
import type { CpuConfig } from "../options.ts";
import { controlUnit } from "./control.ts";
import { CsrAnswer, csrUnit } from "./csr.ts";
import { decodeStage } from "./decode.ts";
import { executeStage } from "./execute.ts";
import { fetchStage } from "./fetch.ts";
import { interruptController } from "./interrupt-controller.ts";
import { progressMonitor } from "./progress.ts";
import { Decoded, Exception, Fetched, InterruptKinds, Redirect, Step, Trap, WriteBack } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  code: instructionBus,
  data: dataBus,
  /** What the `time` CSRs show. */
  time: input(64, { default: 0 }),
  /** Levels. Bit 0 of `localInterrupts` is interrupt 16. */
  timerInterrupt: input(1, { default: 0 }),
  localInterrupts: input(16, { default: 0 }),
  /** The kinds of interrupt that would be taken now. */
  enabled: output(InterruptKinds),
  /** The program jumps to itself, and no interrupt is waiting. */
  spinning: output(1),
};

/**
 *            ┌──────────────────── redirect ────────────────────┐
 *            v                        ┌────── writeBack ──────┐ │
 *          fetch ───── fetched ───> decode ─── decoded ───> execute <── csr
 *            ^                        ^                        ^
 *            └─────── advance ────────┴─── control ─── step ───┘
 */
export const cpu = (config: CpuConfig, resetAddress: number) =>
  defineModule("rv32_cpu", ports, ({ clk, rst, code, data, enabled, spinning, ...events }) => {
    const { fetched, decoded, writeBack, redirect } = signals({
      fetched: Fetched,
      decoded: Decoded,
      writeBack: WriteBack,
      redirect: Redirect,
    });
    const { step, advance, done } = signals({ step: Step, advance: 1, done: 1 });
    const { answer, requests, exception, trap } = signals({
      answer: CsrAnswer,
      requests: 32,
      exception: Exception,
      trap: Trap,
    });

    instance("fetch", fetchStage(resetAddress), { clk, rst, advance, redirect, bus: code, fetched });
    instance("decode", decodeStage(config), { clk, advance, fetched, writeBack, decoded });
    instance("execute", executeStage(config), {
      clk,
      decoded,
      step,
      csr: answer,
      bus: data,
      exception,
      done,
      writeBack,
      redirect,
    });

    instance("csr", csrUnit(config), { clk, rst, decoded, step, trap, ...events, answer, requests, enabled });
    instance("interrupts", interruptController, { requests, exception, trap });
    instance("control", controlUnit, {
      clk,
      rst,
      action: decoded.action,
      exception: exception.valid,
      interrupt: trap.interrupt,
      jump: redirect.valid,
      done,
      step,
      advance,
    });
    instance("progress", progressMonitor, { clk, rst, decoded, step, redirect, interrupt: trap.interrupt, spinning });
  });
