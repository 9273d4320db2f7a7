import { enumeration, struct } from "../../../sim/index.ts";
import { Csr } from "./csr-addresses.ts";
import { Action, AluOperation, Mnemonic } from "./instructions.ts";

/** From fetch to decode. */
export const Fetched = struct({ pc: 32, instruction: 32, unmapped: 1 });

/** From decode to execute. */
export const Decoded = struct({
  pc: 32,
  instruction: 32,
  mnemonic: Mnemonic,
  action: Action,
  alu: AluOperation,
  funct3: 3,
  /** 0 if the instruction has no result. */
  rd: 5,
  /** rs1, or the constant of a CSR instruction. */
  a: 32,
  /** rs2, or the immediate if the instruction has no rs2. */
  b: 32,
  immediate: 32,
  /** These two mean something for a CSR instruction only. */
  csr: Csr,
  writesCsr: 1,
});

/** From execute back to the registers. */
export const WriteBack = struct({ enable: 1, rd: 5, value: 32 });

/** From execute back to fetch. */
export const Redirect = struct({ valid: 1, target: 32 });

/** What the control unit does with the instruction in execute, in this cycle. */
export const Step = struct({
  /** Its first cycle, and it does not trap: it may have effects. */
  start: 1,
  /** Its last cycle. */
  retire: 1,
  /** It is discarded, for an exception or an interrupt. */
  trap: 1,
  /** The cycle after a trap: the program counter takes the handler's address. */
  vector: 1,
});

/** The exception codes of `mcause`. */
export const Cause = enumeration(
  "cause",
  {
    misalignedFetch: 0,
    fetchFault: 1,
    illegalInstruction: 2,
    breakpoint: 3,
    misalignedLoad: 4,
    loadFault: 5,
    misalignedStore: 6,
    storeFault: 7,
    environmentCall: 11,
  },
  { width: 5 },
);

/** Why the instruction in execute cannot run. `value` is for `mtval`. */
export const Exception = struct({ valid: 1, cause: Cause, value: 32 });

/** The trap that would be taken now. */
export const Trap = struct({ interrupt: 1, code: 5, value: 32 });

/** A bit for the system timer's interrupt, and one for all the local ones. */
export const InterruptKinds = struct({ timer: 1, local: 1 });
