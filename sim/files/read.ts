import { readFileSync, statSync } from "node:fs";
import { InputError } from "../netlist/errors.ts";

/** The largest input file, in bytes. */
export const maxFileBytes = 256 * 2 ** 20;

const causes: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a part of the path is not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** A failure of the file system, as one line with the path. */
export function fileError(path: string, action: "read" | "write", error: unknown): InputError {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  const cause = causes[code] ?? (error instanceof Error ? error.message : String(error));
  return new InputError(`${path}: cannot ${action}: ${cause}.`, { cause: error });
}

export function readBytes(path: string): Uint8Array {
  try {
    if (statSync(path).size <= maxFileBytes) return readFileSync(path);
  } catch (error) {
    throw fileError(path, "read", error);
  }
  throw new InputError(`${path}: larger than the limit of ${maxFileBytes / 2 ** 20} MiB.`);
}

/** UTF-16 by its byte-order mark, or by the zero in every other byte of mostly ASCII text. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const start = bytes.subarray(0, 512);
  const [even, odd] = [0, 1].map((side) => start.filter((byte, index) => byte === 0 && index % 2 === side).length);
  if (bytes.length % 2 !== 0 || Math.max(even, odd) * 3 <= start.length || Math.min(even, odd) > 0) return undefined;
  return odd > 0 ? "utf-16le" : "utf-16be";
}

/** Text as people save it: UTF-8, UTF-16 or Latin-1, with any line ends. The result has `\n` and no byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  let text: string;
  try {
    text = new TextDecoder(order ?? "utf-8", { fatal: order === undefined }).decode(bytes);
  } catch {
    text = Buffer.from(bytes)
      .toString("latin1")
      .replace(/^\xef\xbb\xbf/, "");
  }
  const endOfFileMark = "\x1a";
  return (text.endsWith(endOfFileMark) ? text.slice(0, -1) : text).replaceAll(/\r\n?/g, "\n");
}

export const readText = (path: string): string => decodeText(readBytes(path));
