import { randomInt } from "node:crypto";
import { InputError } from "../../sim/index.ts";
import type { CurrentTest } from "../../sim/waves/current-test.ts";

/** How a property is searched. */
export interface SearchOptions {
  /** The number of cases: 100, or `DELTAWIRE_RUNS`. */
  readonly runs?: number;
  /** Chooses the cases: 1, or `DELTAWIRE_SEED`. */
  readonly seed?: number;
  /** The most simulations that shrinking may take: 2,000, or `DELTAWIRE_SHRINKS`. */
  readonly shrinks?: number;
}

export interface Settings extends Required<SearchOptions> {
  /** Counts the properties of one test, from 1. */
  readonly ordinal: number;
  /** fast-check's way to the one case to replay. */
  readonly path?: string;
  /** Under `npm run mutate` a failure is good news: it is not shrunk, run again or traced. */
  readonly verdictOnly?: boolean;
}

const outsideTests = {};
const ordinals = new WeakMap<object, number>();

function setting(option: string, given: number, least: number): number {
  const variable = `DELTAWIRE_${option.toUpperCase()}`;
  const text = process.env[variable]?.trim() ?? "";
  if (option === "seed" && text === "random") return randomInt(2 ** 31);
  const value = text === "" ? given : Number(text);
  if (Number.isSafeInteger(value) && value >= least) return value;
  const [name, found] = text === "" ? [option, given] : [variable, `"${text}"`];
  throw new InputError(`${name} must be a whole number from ${least} up, but is ${found}.`);
}

/** The settings of the test's next property. The environment overrides the options. */
export function settingsFor(
  { runs = 100, seed = 1, shrinks = 2000 }: SearchOptions,
  test: CurrentTest | undefined,
): Settings {
  const ordinal = (ordinals.get(test ?? outsideTests) ?? 0) + 1;
  ordinals.set(test ?? outsideTests, ordinal);
  const settings = {
    ordinal,
    runs: setting("runs", runs, 1),
    seed: setting("seed", seed, 0),
    shrinks: setting("shrinks", shrinks, 0),
  };
  if ((process.env.DELTAWIRE_MUTATE ?? "") !== "") return { ...settings, seed, shrinks: 0, verdictOnly: true };
  const replay = process.env.DELTAWIRE_REPLAY?.trim() ?? "";
  if (replay === "") return settings;
  const parts = /^(\d+)\/(\d+)\/(\d+(?::\d+)*)$/.exec(replay);
  if (parts === null)
    throw new InputError(`DELTAWIRE_REPLAY must be as a failure printed it, like 1/1/4:0:2, but is "${replay}".`);
  // Among concurrent tests the count is not repeatable, so 0 stands for every property.
  if (![0, ordinal].includes(Number(parts[1]))) return settings;
  return { ordinal, runs: 1, seed: Number(parts[2]), shrinks: 0, path: parts[3] };
}

/** One word of a POSIX shell's command. */
export const shellWord = (text: string): string =>
  /^[\w./:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

/** The command that runs one case again. */
export function replayCommand({ ordinal, seed }: Settings, path: string, test: CurrentTest | undefined): string {
  if (test === undefined) return `set DELTAWIRE_REPLAY=0/${seed}/${path} and run this property alone`;
  const pattern = test.names.join(" ").replaceAll(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return `DELTAWIRE_REPLAY=${ordinal}/${seed}/${path} npx vitest run ${shellWord(test.file)} -t ${shellWord(`^${pattern}$`)}`;
}
