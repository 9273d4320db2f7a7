import {
  comb,
  defineModule,
  input,
  instance,
  lit,
  mux,
  output,
  when,
  wire,
  type Bits,
  type FieldValues,
  type Inside,
} from "../../../sim/index.ts";
import { dataBus } from "../buses.ts";
import type { CpuConfig } from "../options.ts";
import { branchTaken, compute } from "./alu.ts";
import { CsrAnswer } from "./csr.ts";
import { divider } from "./divider.ts";
import { loadStoreUnit } from "./load-store.ts";
import { multiplier } from "./multiplier.ts";
import { Decoded, Exception, Redirect, Step, WriteBack } from "./stages.ts";

const ports = {
  clk: input(1),
  decoded: input(Decoded),
  step: input(Step),
  csr: input(CsrAnswer),
  bus: dataBus,
  exception: output(Exception),
  /** The multiplier or the divider has its result. */
  done: output(1),
  writeBack: output(WriteBack),
  redirect: output(Redirect),
};

function multiplyDivideUnit({ clk, decoded, step }: Inside<typeof ports>, radix: 2 | 4) {
  const { action, funct3, a, b } = decoded;
  const operands = { clk, funct3, a, b };
  const multiply = instance("multiplier", multiplier, { ...operands, start: step.start.and(action.is("multiply")) });
  const divide = instance("divider", divider(radix), { ...operands, start: step.start.and(action.is("divide")) });
  return {
    done: mux(action.is("divide"), divide.done, multiply.done),
    results: { multiply: multiply.result, divide: divide.result },
  };
}

/** Stage 3: works out the instruction's result, where it jumps to, and whether it raises an exception. */
export const executeStage = ({ multiplyDivide, dividerRadix }: CpuConfig) =>
  defineModule("rv32_execute", ports, (io) => {
    const { decoded, step, csr, bus } = io;
    const { action, pc, rd, a, immediate } = decoded;

    const memory = instance("loadStore", loadStoreUnit, { decoded, start: step.start, bus });
    const arithmetic = multiplyDivide ? multiplyDivideUnit(io, dividerRadix) : { done: lit(1, 1), results: {} };
    io.done.assign(arithmetic.done);

    const link = pc.add(4);
    const results = { compute: compute(decoded), load: memory.value, csr: csr.value, ...arithmetic.results };
    io.writeBack.assign({ enable: step.retire.and(rd.any()), rd, value: action.select(results, link) });

    const jumps = wire(
      "jumps",
      action.select({ branch: branchTaken(decoded) }, action.is("jump", "jumpToRegister", "mret")),
    );
    const target = wire(
      "target",
      action.select({ jumpToRegister: a.add(immediate).and(0xffff_fffe), mret: csr.returnAddress }, pc.add(immediate)),
    );
    io.redirect.assign({ valid: step.start.and(jumps).or(step.vector), target: mux(step.vector, csr.handler, target) });

    type Cause = FieldValues<typeof Exception>["cause"];
    const raise = (cause: Cause, value?: Bits<32>) => (): void => io.exception.assign({ valid: 1, cause, value });
    const checkAccess = (fault: Cause, misaligned: Cause) => (): void => {
      when(bus.unmapped, raise(fault, bus.address)).elseWhen(memory.misaligned, raise(misaligned, bus.address));
    };
    comb(() => {
      io.exception.assign(0);
      action.match(
        {
          load: checkAccess("loadFault", "misalignedLoad"),
          store: checkAccess("storeFault", "misalignedStore"),
          ecall: raise("environmentCall"),
          ebreak: raise("breakpoint"),
          illegal: raise("illegalInstruction"),
          fetchFault: raise("fetchFault", pc),
        },
        () => when(jumps.and(target.bit(1)), raise("misalignedFetch", target)),
      );
    });
  });
