import {
  cat,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  struct,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import type { CpuConfig } from "../options.ts";
import { csrTable, declareCsrs } from "./csr-table.ts";
import { Cause, Decoded, InterruptKinds, Step, Trap } from "./stages.ts";

/** What execute needs from the CSRs. */
export const CsrAnswer = struct({
  /** The register that the instruction names. */
  value: 32,
  /** Where the trap in `mcause` leads. */
  handler: 32,
  /** Where MRET leads. */
  returnAddress: 32,
});

const ports = {
  clk: input(1),
  rst: input(1),
  decoded: input(Decoded),
  step: input(Step),
  trap: input(Trap),
  time: input(64),
  timerInterrupt: input(1),
  localInterrupts: input(16),
  answer: output(CsrAnswer),
  /** The bits of `mip` that are enabled. */
  requests: output(32),
  enabled: output(InterruptKinds),
};

/** The control and status registers: CSR instructions, the counters, and entering and leaving a trap. */
export const csrUnit = (config: CpuConfig) =>
  defineModule("rv32_csr", ports, (io) => {
    const { step, trap, answer } = io;
    const { action, csr, writesCsr, funct3, pc, a } = io.decoded;
    const csrs = declareCsrs();
    const { mstatus, mie, mtvec, mepc, mcause, mtval, mcountinhibit, mcycle, minstret } = csrs;

    const pending = (timer: Bits<1>): Bits<32> => cat(io.localInterrupts, lit(8, 0), timer, lit(7, 0));
    // A local interrupt has no bit in mie: its peripheral enables it.
    io.enabled.assign({ local: mstatus.mie, timer: mstatus.mie.and(mie.mtie) });
    io.requests.assign(mux(mstatus.mie, pending(io.timerInterrupt.and(io.enabled.timer)), 0));

    const { reads, writes } = csrTable(config, csrs, { mip: pending(io.timerInterrupt), time: io.time });
    const [set, cleared] = [answer.value.or(a), answer.value.and(a.not())];
    const written = wire("written", mux(funct3.bit(1), mux(funct3.bit(0), cleared, set), a));

    const tableEntry = mux(mtvec.vectored.and(mcause.interrupt), mcause.code.zext(30), 0);
    const stepsOver = mcause.pack().matches(Cause.code("breakpoint"), Cause.code("environmentCall"));
    answer.assign({
      value: csr.select(reads, 0),
      handler: cat(mtvec.base.add(tableEntry), lit(2, 0)),
      returnAddress: cat(config.originalMret ? mepc.word.add(stepsOver.zext(30)) : mepc.word, lit(2, 0)),
    });

    clocked({ clock: io.clk, reset: io.rst }, () => {
      when(mcountinhibit.cy.not(), () => mcycle.assign(mcycle.add(1)));
      when(step.retire.and(mcountinhibit.ir.not()), () => minstret.assign(minstret.add(1)));

      when(step.trap, () => {
        mstatus.assign({ mie: 0, mpie: mstatus.mie });
        mepc.word.assign(pc.slice(31, 2));
        mcause.assign({ interrupt: trap.interrupt, code: trap.code });
        mtval.assign(trap.value);
      })
        .elseWhen(step.start.and(action.is("mret")), () => {
          mstatus.assign({ mie: mstatus.mpie, mpie: 1 });
          if (config.originalMret) for (const register of [mepc, mcause, mtval]) register.assign(0);
        })
        .elseWhen(step.start.and(action.is("csr"), writesCsr), () => csr.match(writes(written)));
    });
  });
