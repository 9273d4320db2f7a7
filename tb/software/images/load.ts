import { decodeText, readBytes } from "../../../sim/files/read.ts";
import { InputError } from "../../../sim/index.ts";
import { isElf, readElf } from "./elf.ts";
import { readHexWords, withoutComments } from "./hex-words.ts";
import { makeImage, type Image, type ImageParts, type ImageTarget } from "./image.ts";
import { commentLine, readIntelHex, readSrecords } from "./records.ts";

const maxTextBytes = 32 * 2 ** 20;

/** Reads an ELF, S-record, Intel HEX, `$readmemh` or raw binary file, told apart by content. */
export const loadImage = (path: string, target: ImageTarget): Image => parseImage(readBytes(path), path, target);

/** The same for bytes in hand. `file` names them in errors. */
export function parseImage(bytes: Uint8Array, file: string, target: ImageTarget): Image {
  return makeImage(
    file,
    target.byteOrder,
    isElf(bytes) ? readElf(bytes, file, target) : readOther(bytes, file, target),
  );
}

function readOther(bytes: Uint8Array, file: string, target: ImageTarget): ImageParts {
  const read = textReader(decodeText(bytes.subarray(0, 8192)), file);
  if (read === undefined)
    return { segments: [{ address: 0, bytes: target.unwrap?.(bytes, file) ?? bytes, place: file }] };
  if (bytes.length > maxTextBytes)
    throw new InputError(`${file}: larger than the limit of ${maxTextBytes / 2 ** 20} MiB for an image in text.`);
  return read(decodeText(bytes), file, target);
}

/** Judges by the start alone, so that damage further on is reported, and not run as machine code. */
function textReader(start: string, file: string): typeof readHexWords | undefined {
  const lines = start.split("\n").map((line) => line.trim());
  const first = lines.find((line) => line !== "" && !commentLine.test(line)) ?? "";
  if (/^S\d[0-9a-f]{6}/i.test(first)) return readSrecords;
  if (/^:[0-9a-f]{8}/i.test(first)) return readIntelHex;
  const code = withoutComments(start).trimStart();
  if (/^(?:@?[0-9a-f_]{2,}\s+){4}/i.test(code)) return readHexWords;
  const hasControls = /[^\P{Cc}\t\n\f]/u.test(start);
  const foreign = code.replaceAll(/[ -~\s]/g, "").length;
  if (hasControls || foreign * 16 > code.length) return undefined;
  // A very short program can be all printable. Only then does the name count.
  if (/\.bin$/i.test(file) && !/^[0-9a-f_@\s]*\n\s*$/i.test(code)) return undefined;
  return /^S\d/i.test(first) ? readSrecords : first.startsWith(":") ? readIntelHex : readHexWords;
}
