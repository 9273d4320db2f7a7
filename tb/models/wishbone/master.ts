import { hex } from "../../../rtl/lib/options.ts";
import { cycleType } from "../../../rtl/lib/wishbone/bundle.ts";
import { InputError, SimulationError, type InputPort, type Simulation } from "../../../sim/index.ts";
import type { AnyClock } from "../edges.ts";
import { oneAtATime } from "../mailbox.ts";
import { cycleRunner, type CycleOptions, type WishboneRequest, type WishboneResponse } from "./master-cycle.ts";
import { geometryOf, nextAddress, type WishbonePins, type WishboneWord } from "./pins.ts";

/** The options of `wishboneMaster`. */
export interface WishboneMasterOptions extends CycleOptions {
  /** How often in a row a transfer is tried again after `rty`; 1,000 by default. */
  readonly retries?: number;
}

/** The form of a burst: incrementing and linear by default. */
export interface WishboneBurst {
  readonly wrap?: 4 | 8 | 16;
  /** Every beat has the same address. */
  readonly constant?: boolean;
  readonly sel?: number;
}

/** A bus master. Addresses count bytes. Calls that overlap take turns, and all but `cycle` reject without an `ack`. */
export interface WishboneMaster {
  read(address: number, options?: { readonly sel?: number }): Promise<number>;
  /** For a bus of over 32 bits. */
  readBig(address: number, options?: { readonly sel?: number }): Promise<bigint>;
  write(address: number, data: WishboneWord, options?: { readonly sel?: number }): Promise<void>;
  readBurst(address: number, count: number, burst?: WishboneBurst): Promise<number[]>;
  readBurstBig(address: number, count: number, burst?: WishboneBurst): Promise<bigint[]>;
  writeBurst(address: number, words: readonly WishboneWord[], burst?: WishboneBurst): Promise<void>;
  /** Any transfers under one `cyc`. The responses end early with an `err`, or an `rty` that has used up the retries. */
  cycle(requests: readonly WishboneRequest[]): Promise<WishboneResponse[]>;
}

/** Drives a design's slave port. Between two cycles `cyc` is low for at least one edge. */
export function wishboneMaster(
  sim: Simulation,
  clock: AnyClock,
  pins: WishbonePins<InputPort>,
  options: WishboneMasterOptions = {},
): WishboneMaster {
  const { retries = 1000 } = options;
  if (!(retries >= 0)) throw new InputError(`retries must be 0 or more, but is ${retries}.`);
  const { lanes } = geometryOf(pins, options);
  const runCycle = cycleRunner(sim, clock, pins, options);
  const inTurn = oneAtATime();

  async function withRetries(requests: readonly WishboneRequest[]): Promise<WishboneResponse[]> {
    const responses: WishboneResponse[] = [];
    for (let tries = 0; responses.length < requests.length; tries++) {
      const more = await runCycle(requests.slice(responses.length));
      if (more.length > 1) tries = 0;
      for (const response of more) responses.push(response);
      if (more[more.length - 1].answer !== "rty" || tries >= retries) break;
      responses.pop();
    }
    return responses;
  }
  const cycle = (requests: readonly WishboneRequest[]): Promise<WishboneResponse[]> =>
    inTurn(() => withRetries(requests));

  async function acknowledged(requests: readonly WishboneRequest[]): Promise<WishboneWord[]> {
    return (await cycle(requests)).map(({ answer, data }, index) => {
      if (answer === "ack") return data;
      const { address, data: written } = requests[index];
      throw new SimulationError(
        `At ${sim.now / 1000} ns, the ${written === undefined ? "read" : "write"} at ${hex(address)} on ${pins.cyc.path} ended with ${answer}${answer === "rty" ? ` after ${retries} retries` : ""}.`,
      );
    });
  }

  function beats(
    start: number,
    count: number,
    { wrap, constant = false, sel }: WishboneBurst = {},
    words: readonly WishboneWord[] = [],
  ): WishboneRequest[] {
    const bte = [undefined, 4, 8, 16].indexOf(wrap);
    if (bte < 0) throw new InputError(`A burst wraps at 4, 8 or 16 words, but wrap is ${wrap}.`);
    if (!Number.isInteger(count) || count < 0)
      throw new InputError(`A burst needs a whole number of words, but got ${count}.`);
    // A slave that sees no bte would take a wrapping burst for a linear one.
    const tagged = bte === 0 || pins.bte !== undefined;
    const cti = constant ? cycleType.constant : cycleType.incrementing;
    let address = start;
    return Array.from({ length: count }, (_, index) => {
      if (index > 0) address = nextAddress(address, cti, bte, lanes);
      return {
        address,
        data: words.at(index),
        sel,
        bte,
        cti: !tagged ? cycleType.classic : index === count - 1 ? cycleType.end : cti,
      };
    });
  }

  function narrow(word: WishboneWord): number {
    if (typeof word === "number") return word;
    throw new SimulationError(`The bus of ${pins.cyc.path} has ${lanes * 8} bits. Use readBig() or readBurstBig().`);
  }

  return {
    cycle,
    read: async (address, { sel } = {}) => narrow((await acknowledged([{ address, sel }]))[0]),
    readBig: async (address, { sel } = {}) => BigInt((await acknowledged([{ address, sel }]))[0]),
    write: async (address, data, { sel } = {}) => void (await acknowledged([{ address, data, sel }])),
    readBurst: async (address, count, burst) => (await acknowledged(beats(address, count, burst))).map(narrow),
    readBurstBig: async (address, count, burst) => (await acknowledged(beats(address, count, burst))).map(BigInt),
    writeBurst: async (address, words, burst) => void (await acknowledged(beats(address, words.length, burst, words))),
  };
}
