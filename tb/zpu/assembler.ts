import { fileURLToPath } from "node:url";
import { InputError } from "../../sim/index.ts";
import { optionalOpcodes } from "../models/zpu/opcodes.ts";
import { assemble, assembleFile } from "../software/assembler/assemble.ts";
import type { InstructionSet } from "../software/assembler/instruction-set.ts";
import { endOf, hex, makeImage, type Image } from "../software/images/image.ts";
import { zpuInstructionSet } from "./instruction-set.ts";

export const firmwarePath = (name: string): string => fileURLToPath(new URL(`firmware/${name}`, import.meta.url));

const routineArea = { start: 0x40, end: 0x400 };
const vectors = new Map(Object.entries(optionalOpcodes).map(([name, opcode]) => [name, 32 * (opcode % 32)]));

let routines: Image | undefined;

/** The routines for the optional instructions, from 0x40 to 0x3ff. */
export const zpuEmulation = (): Image => (routines ??= assembleFile(firmwarePath("emulation.asm"), zpuInstructionSet));

/** Assembles ZPU source text, with the emulation routines if it needs them and leaves them room. */
export const assembleZpu = (source: string, file?: string): Image => linked((set) => assemble(source, set, file));

/** The same for a file. */
export const assembleZpuFile = (path: string): Image => linked((set) => assembleFile(path, set));

function linked(build: (set: InstructionSet) => Image): Image {
  const used = new Set<string>();
  const encoderFor: InstructionSet["encoderFor"] = (mnemonic) => {
    used.add(mnemonic);
    return zpuInstructionSet.encoderFor(mnemonic);
  };
  const image = build({ ...zpuInstructionSet, encoderFor });
  const needed = [...vectors].filter(([name]) => used.has(name));
  if (needed.length === 0) return image;

  const inTheWay = image.segments.find((one) => one.address < routineArea.end && endOf(one) > routineArea.start);
  if (inTheWay === undefined) {
    const { segments, symbols } = zpuEmulation();
    const parts = { segments: [...image.segments, ...segments], symbols: [...image.symbols, ...symbols] };
    return makeImage(image.file, image.byteOrder, parts);
  }
  const missing = needed.find(([, vector]) => !startsRoutine(image, vector));
  if (missing === undefined) return image;
  throw new InputError(
    `${inTheWay.place}: this lies where the emulation routines go, from 0x40 to 0x3ff, and the program uses ${missing[0]}.\n` +
      `Put .org 0x400 before the code and jump there, or write and label a routine of your own at 0x${hex(missing[1], 1)}.`,
  );
}

/** Code that only runs through a vector is no routine: one has a label, or a gap before it. */
function startsRoutine({ segments, symbols }: Image, vector: number): boolean {
  if (!segments.some(({ address }) => address === vector)) return false;
  return symbols.some(({ address }) => address === vector) || !segments.some((one) => endOf(one) === vector);
}
