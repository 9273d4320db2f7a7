/** The mode register, taken apart. */
export interface SdramMode {
  /** `Infinity` for a full page. */
  readonly burstLength: number;
  readonly interleaved: boolean;
  readonly casLatency: number;
  readonly singleWrites: boolean;
}

const burstLengths = [1, 2, 4, 8, undefined, undefined, undefined, Infinity];

/** The mode, or what is wrong with it. */
export function decodeMode(value: number): SdramMode | string {
  const burstLength = burstLengths[value & 7];
  const interleaved = (value & 8) !== 0;
  const casLatency = (value >> 4) & 7;
  if (burstLength === undefined) return `the burst length code ${value & 7} is reserved`;
  if (burstLength === Infinity && interleaved) return "a full-page burst cannot be interleaved";
  if (casLatency !== 2 && casLatency !== 3) return `the CAS latency must be 2 or 3, but is ${casLatency}`;
  if ((value & ~0x27f) !== 0) return "bits 7, 8 and those from 10 up must be 0";
  return { burstLength, interleaved, casLatency, singleWrites: (value & 0x200) !== 0 };
}

/** The column of a burst's word number `step`. */
export function burstColumn(mode: SdramMode, columns: number, start: number, step: number): number {
  const within = Math.min(mode.burstLength, columns) - 1;
  return (start & ~within) | ((mode.interleaved ? start ^ step : start + step) & within);
}
