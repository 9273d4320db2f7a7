import {
  cat,
  clocked,
  defineModule,
  input,
  lit,
  match,
  mux,
  output,
  pick,
  select,
  struct,
  when,
  wire,
} from "../../../sim/index.ts";
import type { CpuConfig } from "../options.ts";
import { csrTable, declareCsrs } from "./csr-table.ts";
import { Cause, Decoded, InterruptKinds, Step, Trap } from "./stages.ts";

/** What execute needs from the CSRs. */
export const CsrAnswer = struct({
  /** The register that the instruction names. */
  value: 32,
  /** There is no such register, or the instruction would write one that is read-only. */
  refused: 1,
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
    const { action, instruction, funct3, pc, a } = io.decoded;
    const csrs = declareCsrs();
    const { mstatus, mie, mtvec, mepc, mcause, mtval, mcountinhibit, mcycle, minstret } = csrs;

    const pending = (timer = io.timerInterrupt) => cat(io.localInterrupts, lit(8, 0), timer, lit(7, 0));
    // A local interrupt has no bit in mie: its peripheral enables it.
    io.enabled.assign({ local: mstatus.mie, timer: mstatus.mie.and(mie.mtie) });
    io.requests.assign(mux(mstatus.mie, pending(io.timerInterrupt.and(mie.mtie)), 0));

    const table = Object.values(csrTable(config, csrs, { mip: pending(), time: io.time }));
    const address = instruction.slice(31, 20);
    const operation = funct3.slice(1, 0);
    // CSRRS and CSRRC with x0, or with a constant 0, only read.
    const writes = operation.eq(0b01).or(instruction.slice(19, 15).any());
    const written = wire("written", pick(operation.sub(1), [a, answer.value.or(a), answer.value.and(a.not())]));
    const exists = address.matches(...table.map((csr) => csr.address));
    const readOnly = address.slice(11, 10).all();

    const tableEntry = mux(mtvec.vectored.and(mcause.interrupt), mcause.code.zext(30), 0);
    const stepsOver = mcause.pack().matches(Cause.code("breakpoint"), Cause.code("environmentCall"));
    answer.assign({
      value: select(
        address,
        table.map((csr) => [csr.address, csr.read]),
        lit(32, 0),
      ),
      refused: exists.not().or(writes.and(readOnly)),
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
        .elseWhen(step.start.and(action.is("csr"), writes), () => {
          const addressed = match(address);
          for (const { address, write } of table)
            if (write !== undefined) addressed.case(address, () => write(written));
        });
    });
  });
