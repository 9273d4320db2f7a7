import type { Encoder, InstructionSet } from "../../software/assembler/instruction-set.ts";
import { instructions } from "./instructions.ts";
import { coprocessorRegisterNames, registerNames } from "./names.ts";

const pageBytes = 65_536;

/** These two keep to whole words. */
const directives = new Map<string, Encoder>([
  [".space", (s) => new Uint8Array(2 * s.value(0, pageBytes / 2, "the number of words"))],
  [
    ".stringz",
    (s) => {
      const text = s.string();
      return text.length % 2 === 0 ? [...text, 0, 0] : [...text, 0];
    },
  ],
]);

const byteAt = (place: number) => (value: number) => (value >>> (8 * place)) & 0xff;

/** The Atlas 2k's assembly language, for `assemble` and `assembleFile`. */
export const atlasInstructionSet: InstructionSet = {
  wordBytes: 2,
  byteOrder: "big",
  memoryBytes: pageBytes,
  alignment: 2,
  registers: [...registerNames, ...coprocessorRegisterNames],
  functions: { low: byteAt(0), high: byteAt(1), xlow: byteAt(2), xhigh: byteAt(3) },
  escapes: false,
  encoderFor(mnemonic) {
    const form = instructions.get(mnemonic);
    if (form === undefined) return directives.get(mnemonic);
    return (statement) => {
      const word = form(statement);
      return [word >> 8, word & 0xff];
    };
  },
};
