import { enumeration, struct } from "../../../sim/index.ts";
import { Cause } from "./modes.ts";

/** What a micro-operation does in EX and MA. */
export const Action = enumeration("action", [
  "compute",
  "branch",
  "load",
  "store",
  "readStatus",
  "writeStatus",
  "readCoprocessor",
  "writeCoprocessor",
  "swi",
  "undefined",
  "fetchFault",
  "interrupt",
]);

// prettier-ignore
export const AluOperation = enumeration("alu", [
  "and", "eor", "sub", "rsb", "add", "adc", "sbc", "rsc", "tst", "teq", "cmp", "cmn", "orr", "mov", "bic", "mvn",
]);

/** What MS does to operand b. The first four have the codes of the instruction's field. */
export const Shift = enumeration("shift", ["lsl", "lsr", "asr", "ror", "rrx", "multiply"]);

/** What becomes of the status register: `sign` sets N and Z alone, and `restore` copies the saved status. */
export const Update = enumeration("update", ["none", "flags", "sign", "restore"]);

/** Where an address comes from. The cursor carries one from a micro-operation to the next. */
export const Addressing = enumeration("addressing", ["none", "base", "sum", "cursor"]);

/** `listed` is a word of LDM or STM, which is never rotated. */
export const Size = enumeration("size", ["word", "half", "signedByte", "signedHalf", "byte", "listed"]);

/** The instruction that a stage works on. */
const Slot = struct({ valid: 1, pc: 32, word: 32 });

/** What ID decides for EX. */
const Control = struct({
  /** The last micro-operation of its instruction. */
  last: 1,
  action: Action,
  alu: AluOperation,
  update: Update,
  addressing: Addressing,
  /** The cursor ends a word above the address. */
  steps: 1,
  size: Size,
});

/** One step of an instruction. `ra`, `rb`, `rc` and `rd` are register numbers. */
export const MicroOperation = struct({
  ...Control,
  ra: 5,
  /** With none, operand b is `immediate`. */
  rb: 5,
  /** The data of a store, the multiplier, or a shift's amount. */
  rc: 5,
  rd: 5,
  immediate: 32,
  shift: Shift,
  amount: 6,
  shiftsByRegister: 1,
  /** The register that is loaded or stored is the user mode's. */
  userBank: 1,
});

/** From here on `rd` is an entry of the register file. */
const Destination = struct({ writes: 1, rd: 5, jumps: 1 });

export const InFetch = struct({ valid: 1, pc: 32 });
/** The word is in the instruction cache's output register. */
export const InDecode = struct({ valid: 1, pc: 32, failed: 1 });
export const InOperandFetch = struct({ ...Slot, ...MicroOperation });
export const InShift = struct({ ...Slot, ...Control, ...Destination, a: 32, b: 32, c: 32, shift: Shift, amount: 8 });
/** `carry` is the shifter's, and counts only if it `shifted`. */
export const InExecute = struct({ ...Slot, ...Control, ...Destination, a: 32, b: 32, c: 32, shifted: 1, carry: 1 });

/** In MA and WB `jumps` marks a load to the program counter, and a failed condition has become `compute`. */
const Outcome = struct({ ...Slot, ...Destination, last: 1, action: Action, size: Size, cause: Cause, value: 32 });
export const InMemoryAccess = struct({ ...Outcome, address: 32, data: 32, mode: 5 });
/** `offset` is the low bits of a load's address. If it is `cached`, its word is in the data cache's output register. */
export const InWriteBack = struct({ ...Outcome, offset: 2, cached: 1 });

/** What a later stage will write, for OF. `value` counts once it is `ready`. */
export const Forward = struct({ writes: 1, rd: 5, ready: 1, value: 32 });

/** From EX: the younger instructions are void. With `waits`, the target is yet to be loaded. */
export const Redirect = struct({ valid: 1, waits: 1, target: 32 });

/** From WB: the loaded target. */
export const Resume = struct({ valid: 1, target: 32 });
