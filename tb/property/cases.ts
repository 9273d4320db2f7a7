import { isDeepStrictEqual } from "node:util";
import type { Arbitrary } from "fast-check";
import { record } from "./values.ts";

/** What makes the cases of a property: an arbitrary, or several by name. */
export type Cases<Case> = Arbitrary<Case> | { readonly [K in keyof Case]: Arbitrary<Case[K]> };

const isArbitrary = (value: object): value is Arbitrary<unknown> =>
  "generate" in value && typeof value.generate === "function";

export function arbitraryOf<Case>(cases: Cases<Case>): Arbitrary<Case>;
export function arbitraryOf(cases: object): Arbitrary<unknown> {
  return isArbitrary(cases) ? cases : record(Object.entries(cases));
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** A copy of the plain data in a case, so that a testbench may use it up, as with `words.shift()`. */
export function copyOf<T>(value: T): T;
export function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map((entry) => copyOf(entry));
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  // What has methods, such as a module, may have an identity too.
  if (!isPlain(value) || Object.values(value).some((field) => typeof field === "function")) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copyOf(field)]));
}

const maxRemembered = 64;

/** Calls `make` only for a case that differs from the earlier ones in a field that `make` read. */
export function byFieldsRead<Case, Made>(make: (values: Case) => Made): (values: Case) => Made {
  const known: { readonly fits: (values: Case) => boolean; readonly made: Made }[] = [];
  return (values) => {
    const found = known.find(({ fits }) => fits(values));
    if (found !== undefined) return found.made;
    const [kept, given] = [copyOf(values), copyOf(values)];
    // A module's body runs later, and may read more then.
    const read = new Set<PropertyKey>();
    const fits = (other: Case): boolean =>
      isPlain(kept) && isPlain(other)
        ? isDeepStrictEqual(Object.keys(kept), Object.keys(other)) &&
          [...read].every((name) => isDeepStrictEqual(Reflect.get(kept, name), Reflect.get(other, name)))
        : isDeepStrictEqual(kept, other);
    const made = make(isPlain(given) ? noting(given, read) : given);
    known.unshift({ fits, made });
    known.splice(maxRemembered);
    return made;
  };
}

const noting = <T extends object>(values: T, read: Set<PropertyKey>): T =>
  new Proxy(values, {
    get(target, name): unknown {
      read.add(name);
      return Reflect.get(target, name);
    },
  });
