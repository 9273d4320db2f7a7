import { InputError } from "../../../sim/index.ts";
import { bytesOfWords, quote, type ImageParts, type Segment, type WordFormat } from "./image.ts";

/** Keeps the line ends, so that line numbers stay true. A comment that is never closed runs to the end. */
export const withoutComments = (text: string, onUnclosed?: (index: number) => void): string =>
  text.replaceAll(/\/\/[^\n]*|\/\*[^]*?(\*\/|$)/g, (comment, close: string | undefined, index: number) => {
    if (close === "") onUnclosed?.(index);
    return comment.replaceAll(/[^\n]+/g, " ");
  });

/** `objcopy -O verilog` writes bytes at byte addresses, whatever the processor's word is. */
const isByteDump = (text: string): boolean =>
  /^\s*@[0-9a-f]{8}\s/i.test(text) && !/(?:^|\s)(?:[^@\s]\S\S|\S(?:\s|$))/.test(text);

/** The text that Verilog's `$readmemh` reads: words, and `@` with the number of a word. */
export function readHexWords(source: string, file: string, target: WordFormat): ImageParts {
  const text = withoutComments(source, (index) => {
    throw new InputError(`${file}:${source.slice(0, index).split("\n").length}: the comment is never closed.`);
  });
  const format: WordFormat = isByteDump(text) ? { ...target, wordBytes: 1 } : target;
  const bits = 8 * format.wordBytes;
  const segments: Segment[] = [];
  let next = 0;
  for (const [index, line] of text.split("\n").entries()) {
    const place = `${file}:${index + 1}`;
    const words: number[] = [];
    const endSegment = (): void => {
      if (words.length === 0) return;
      const address = next * format.wordBytes;
      next += words.length;
      segments.push({ address, bytes: bytesOfWords(words.splice(0), format), place });
    };
    for (const token of line.match(/\S+/g) ?? []) {
      const [, at, digits] = /^(@?)(?:0x)?([0-9a-f][0-9a-f_]*)$/i.exec(token) ?? [];
      if (digits === undefined) {
        const isFirst = segments.length === 0 && words.length === 0;
        const formats = isFirst ? " An image is ELF, S-records, Intel HEX, hexadecimal words or raw binary." : "";
        throw new InputError(`${place}: ${quote(token)} is not a hexadecimal word.${formats}`);
      }
      const value = Number.parseInt(digits.replaceAll("_", ""), 16);
      if (at === "@") {
        endSegment();
        if (value * format.wordBytes >= 2 ** 32) throw new InputError(`${place}: ${quote(token)} is past 4 GiB.`);
        next = value;
      } else if (value < 2 ** bits) words.push(value);
      else throw new InputError(`${place}: ${quote(token)} does not fit a word of ${bits} bits.`);
    }
    endSegment();
  }
  return { segments };
}
