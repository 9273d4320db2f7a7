import { decode, enumeration, signal, struct, type Bits, type Struct } from "../../../sim/index.ts";

/** What an instruction does. `interrupt` has no opcode: it takes the place of the instruction that it holds off. */
export const Action = enumeration("action", [
  "nop",
  "breakpoint",
  "pushsp",
  "poppc",
  "popint",
  "add",
  "and",
  "or",
  "load",
  "not",
  "flip",
  "store",
  "popsp",
  "addsp",
  "emulate",
  "storesp",
  "loadsp",
  "im",
  "interrupt",
]);

/** `slot` counts cells down from the top of the stack: the one that the instruction names, or else the second. */
const Control = struct({ action: Action, slot: 5 });

/** An instruction on its way to being executed. */
export const Decoded = struct({ valid: 1, pc: 16, opcode: 8, ...Control });

/** Picks the instruction at `pc` out of its big-endian word, and decodes it. Only ZPUng has POPINT. */
export function decodeInstruction(
  word: Bits<32>,
  pc: Bits<16>,
  hasPopint: boolean,
): Struct<typeof Control> & { readonly opcode: Bits<8> } {
  const opcode = signal("opcode", 8);
  opcode.assign(word.shr(pc.slice(1, 0).not().zext(5).shl(3)).slice(7, 0));
  const control = signal("control", Control);
  const farSlot = opcode.slice(4, 0).xor(16);
  decode(opcode, control, { action: "nop", slot: 1 }, [
    ["1???_????", { action: "im" }],
    ["011?_????", { action: "loadsp", slot: farSlot }],
    ["010?_????", { action: "storesp", slot: farSlot }],
    ["001?_????", { action: "emulate" }],
    ["0001_????", { action: "addsp", slot: opcode.slice(3, 0).zext(5) }],
    [0x00, { action: "breakpoint" }],
    [0x02, { action: "pushsp" }],
    [0x04, { action: "poppc" }],
    [0x05, { action: "add" }],
    [0x06, { action: "and" }],
    [0x07, { action: "or" }],
    [0x08, { action: "load" }],
    [0x09, { action: "not" }],
    [0x0a, { action: "flip" }],
    [0x0c, { action: "store" }],
    [0x0d, { action: "popsp" }],
    [0x0f, { action: hasPopint ? "popint" : "nop" }],
  ]);
  return { ...control, opcode };
}

/** Where an optional instruction traps to. */
export const emulationVector = (opcode: Bits<8>): Bits<16> => opcode.slice(4, 0).zext(16).shl(5);

export const interruptEntry = 0x20;

/** The byte address of a cell. */
export const cellAddress = (index: Bits): Bits<16> => index.zext(16).shl(2);
