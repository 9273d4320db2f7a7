import type {} from "vitest";
import type { MemoryProbe } from "../../sim/index.ts";
import { Probe } from "../../sim/kernel/probe.ts";
import { cellOf } from "./wave-table.ts";

/** What a signal is compared with: a number, a state's name, or bits such as `"10xz_????"`; an object for a bundle. */
export type Expected = number | bigint | boolean | string | readonly Expected[] | { readonly [name: string]: Expected };

declare module "vitest" {
  interface Matchers<T> {
    /** For a signal, or a bundle of which some are named. Needs `expect.extend(matchers)`. */
    toHaveValue(expected: Expected): T;
    /** For `sim.memory(path)`: its entries from `start` on. Needs `expect.extend(matchers)`. */
    toHoldWords(words: ArrayLike<number | bigint>, start?: number): T;
  }
}

interface Verdict {
  readonly pass: boolean;
  readonly message: () => string;
}

const maxListed = 10;

function verdict(differences: readonly string[], ifNone: string): Verdict {
  const more = differences.length > maxListed ? [`and ${differences.length - maxListed} more`] : [];
  const lines = differences.length === 0 ? [ifNone] : [...differences.slice(0, maxListed), ...more];
  return { pass: differences.length === 0, message: () => lines.join("\n") };
}

const isKnown = (bits: string): boolean => !/[xz]/.test(bits);
const numberText = (value: bigint): string => (value < 10n ? `${value}` : `0x${value.toString(16)} (${value})`);
const bitsText = (bits: string): string => (isKnown(bits) ? numberText(BigInt(`0b0${bits}`)) : bits);

/** A value that the signal could never have is an error, so that it cannot pass under `.not`. */
function patternOf({ width, path, signal }: Probe, expected: number | bigint | boolean | string): string {
  const value = typeof expected === "string" ? signal.declaration.labels?.values.get(expected) : BigInt(expected);
  const digits = value === 0n ? "" : value?.toString(2);
  const pattern = digits?.padStart(width, "0") ?? String(expected).replaceAll("_", "").toLowerCase();
  if (pattern.length === width && /^[01xz?]*$/.test(pattern)) return pattern;
  throw new TypeError(`${path} has ${width} bits, so it can never be ${String(expected)}.`);
}

function differences(actual: unknown, expected: Expected, name: string): string[] {
  if (actual instanceof Probe && typeof expected !== "object") {
    const [bits, pattern] = [actual.bits(), patternOf(actual, expected)];
    if (new RegExp(`^${pattern.replaceAll("?", ".")}$`).test(bits)) return [];
    const [found, wanted] =
      typeof expected !== "string"
        ? [bitsText(bits), bitsText(pattern)]
        : [actual.signal.declaration.labels === undefined ? bits : cellOf(actual, bits), expected];
    return [`${actual.path} is ${found}, but should be ${wanted}`];
  }
  if (actual instanceof Probe || typeof actual !== "object" || actual === null || typeof expected !== "object")
    throw new TypeError(
      `toHaveValue compares a signal with a value, or a bundle with an object, and ${name} is neither.`,
    );
  return Object.entries<Expected>(expected).flatMap(([key, value]) =>
    differences(Reflect.get(actual, key), value, `"${key}"`),
  );
}

/** For `expect.extend(matchers)`: `toHaveValue` and `toHoldWords`, whose failures name the signal or the address. */
export const matchers = {
  toHaveValue: (actual: unknown, expected: Expected): Verdict =>
    verdict(
      differences(actual, expected, "this"),
      actual instanceof Probe
        ? `${actual.path} is ${bitsText(actual.bits())}, but should not be`
        : "every signal has that value",
    ),

  toHoldWords: (memory: MemoryProbe, words: ArrayLike<number | bigint>, start = 0): Verdict =>
    verdict(
      Array.from(words).flatMap((word, index) => {
        const [found, wanted] = [bitsText(memory.bits(start + index)), numberText(BigInt(word))];
        return found === wanted ? [] : `entry ${start + index} is ${found}, but should be ${wanted}`;
      }),
      "the memory holds those words, but should not",
    ),
};
