import { InputError } from "../../sim/index.ts";
import { hex, quote, type Image } from "../software/images/image.ts";
import { toBinary } from "../software/images/write.ts";

const [signature, headerBytes, nameOffset, mostWords] = [0xcafe, 16, 6, 0x8000];

function checksumOf(program: Buffer): number {
  let sum = 0;
  for (let at = 0; at < program.length; at += 2) sum ^= program.readUInt16BE(at);
  return sum;
}

/** The options of `atlasBootImage`. */
export interface AtlasBootImageOptions {
  /** Up to ten ASCII characters. */
  readonly name?: string;
  /** An EEPROM's header gives the length in bytes, and the file for the UART in words. Default: `"uart"`. */
  readonly medium?: "uart" | "eeprom";
}

/** A program behind the header that the boot ROM wants. */
export function atlasBootImage(image: Image, { name = "", medium = "uart" }: AtlasBootImageOptions = {}): Uint8Array {
  if (!/^[ -~]{0,10}$/.test(name))
    throw new InputError(`The name of a boot image has at most ten ASCII characters, but is ${quote(name)}.`);
  const bytes = toBinary(image);
  const words = Math.ceil(bytes.length / 2);
  const limit = medium === "uart" ? mostWords : mostWords - headerBytes / 2;
  if (words > limit) throw new InputError(`${image.file}: it has ${words} words, and a boot image holds ${limit}.`);
  const file = Buffer.alloc(headerBytes + 2 * words);
  file.set(bytes, headerBytes);
  file.writeUInt16BE(signature, 0);
  file.writeUInt16BE(medium === "uart" ? words : 2 * words, 2);
  file.writeUInt16BE(checksumOf(file.subarray(headerBytes)), 4);
  file.write(name, nameOffset, "ascii");
  return file;
}

/** The program in a boot image. Bytes without the signature are a bare program. */
export function unwrapBootImage(bytes: Uint8Array, file: string): Uint8Array {
  const whole = Buffer.from(bytes);
  if (whole.length < 2 || whole.readUInt16BE(0) !== signature) return bytes;
  if (whole.length < headerBytes) throw new InputError(`${file}: the boot image ends within its 16-byte header.`);
  const [words, stated, program] = [whole.readUInt16BE(2), whole.readUInt16BE(4), whole.subarray(headerBytes)];
  if (program.length !== 2 * words)
    throw new InputError(`${file}: the boot image's header gives ${2 * words} bytes, but ${program.length} follow.`);
  const sum = checksumOf(program);
  if (sum !== stated)
    throw new InputError(
      `${file}: the boot image's checksum is 0x${hex(stated, 4)}, but its words give 0x${hex(sum, 4)}.`,
    );
  return program;
}
