import { closeSync, openSync, readSync, statSync, writeSync } from "node:fs";
import { fileError } from "../../../sim/files/read.ts";
import { InputError } from "../../../sim/index.ts";

/** What a card holds. */
export interface SdStorage {
  readonly size: number;
  read(address: number, length: number): Uint8Array;
  write(address: number, bytes: Uint8Array): void;
}

export const bufferStorage = (buffer: Uint8Array): SdStorage => ({
  size: buffer.length,
  read: (address, length) => Uint8Array.from(buffer.subarray(address, address + length)),
  write: (address, bytes) => buffer.set(bytes, address),
});

const sectorSize = 512;

/** A disk image of any size, read as needed. Writes stay in memory and leave the file alone, unless `writeThrough`. */
export function sdDiskImage(path: string, { writeThrough = false } = {}): SdStorage {
  function withFile<T>(action: "read" | "write", use: (file: number) => T): T {
    let file: number | undefined;
    try {
      file = openSync(path, action === "read" ? "r" : "r+");
      return use(file);
    } catch (error) {
      throw fileError(path, action, error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  const size = withFile(writeThrough ? "write" : "read", (file) => {
    // A folder opens, but cannot be read.
    readSync(file, new Uint8Array(1), 0, 1, 0);
    return statSync(path).size;
  });
  if (size === 0 || size % sectorSize !== 0)
    throw new InputError(
      `${path}: a disk image is made of sectors of ${sectorSize} bytes, but this has ${size} bytes.`,
    );

  const changed = new Map<number, Uint8Array>();
  function eachSector(address: number, length: number, use: (part: Uint8Array, done: number) => void, keep: boolean) {
    for (let done = 0; done < length;) {
      const within = (address + done) % sectorSize;
      const start = address + done - within;
      const sector = changed.get(start) ?? new Uint8Array(sectorSize);
      if (!changed.has(start)) withFile("read", (file) => readSync(file, sector, 0, sectorSize, start));
      if (keep) changed.set(start, sector);
      const part = sector.subarray(within, within + length - done);
      use(part, done);
      done += part.length;
    }
  }

  return {
    size,
    read(address, length) {
      const bytes = new Uint8Array(length);
      eachSector(address, length, (part, done) => bytes.set(part, done), false);
      return bytes;
    },
    write(address, bytes) {
      if (writeThrough) withFile("write", (file) => writeSync(file, bytes, 0, bytes.length, address));
      else eachSector(address, bytes.length, (part, done) => part.set(bytes.subarray(done, done + part.length)), true);
    },
  };
}
