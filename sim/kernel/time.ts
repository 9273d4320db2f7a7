import { SimulationError } from "../netlist/errors.ts";

const picosecondsPer = { s: 1e12, ms: 1e9, us: 1e6, µs: 1e6, ns: 1e3, ps: 1 };
const hertzPer = { GHz: 1e9, MHz: 1e6, kHz: 1e3, Hz: 1 };

/** A span of time: text such as `"10ns"`, or a number of picoseconds. */
export type Duration = `${number}${keyof typeof picosecondsPer}` | number;
/** Text such as `"33MHz"`. */
export type Frequency = `${number}${keyof typeof hertzPer}`;

function scaled(text: string, units: Readonly<Record<string, number>>): number {
  const [, amount, unit] = /^\s*([\d.]+(?:e[+-]?\d+)?)\s*(\p{L}+)\s*$/u.exec(text) ?? [];
  return Number(amount) * units[unit];
}

/** A duration as a whole number of picoseconds. */
export function picoseconds(duration: Duration): number {
  const exact = typeof duration === "number" ? duration : scaled(duration, picosecondsPer);
  const whole = Math.round(exact);
  if (Number.isSafeInteger(whole) && whole >= 0 && Math.abs(exact - whole) <= exact * 1e-12) return whole;
  throw new SimulationError(
    `${JSON.stringify(duration)} is not a duration. Write a whole number of picoseconds with its unit: ps, ns, us, ms or s, as in "2.5ns".`,
  );
}

/** The period of a frequency, to the nearest picosecond. */
export function periodOf(frequency: Frequency): number {
  const period = Math.round(1e12 / scaled(frequency, hertzPer));
  if (Number.isSafeInteger(period)) return period;
  throw new SimulationError(
    `${JSON.stringify(frequency)} is not a frequency. Write it with Hz, kHz, MHz or GHz, as in "33MHz".`,
  );
}

/** A time for people: `"45 ns"`, `"45.5 ns"`. */
export const formatTime = (time: number): string => `${time / 1000} ns`;
