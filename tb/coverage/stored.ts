import { readText } from "../../sim/files/read.ts";
import { InputError } from "../../sim/index.ts";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isCount = (value: unknown): value is number =>
  typeof value === "number" && Number.isSafeInteger(value) && value >= 0;

export const isListOf = <T>(value: unknown, isItem: (item: unknown) => item is T): value is T[] =>
  Array.isArray(value) && value.every(isItem);

/** Reads a JSON file of ours, and checks its format and version. */
export function readStored(path: string, format: string, version: number): Record<string, unknown> {
  const text = readText(path);
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path}: not a whole JSON file: ${error instanceof Error ? error.message : String(error)}.`);
  }
  if (!isRecord(stored) || stored.format !== format) throw new InputError(`${path}: not a ${format} file.`);
  if (stored.version !== version) {
    throw new InputError(
      `${path}: has version ${JSON.stringify(stored.version)} of its format, but this deltawire reads version ${version}.`,
    );
  }
  return stored;
}
