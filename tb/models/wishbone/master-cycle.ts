import { hex } from "../../../rtl/lib/options.ts";
import { InputError, SimulationError, type InputPort, type Simulation } from "../../../sim/index.ts";
import { levelReader, onBusyEdges, type AnyClock } from "../edges.ts";
import { checkProbability, seededRandom } from "../random.ts";
import {
  geometryOf,
  wordOn,
  type WishboneAnswer,
  type WishboneDialect,
  type WishbonePins,
  type WishboneWord,
} from "./pins.ts";

/** One transfer: a write if it has `data`. */
export interface WishboneRequest {
  readonly address: number;
  readonly data?: WishboneWord;
  /** All bytes by default. */
  readonly sel?: number;
  readonly cti?: number;
  readonly bte?: number;
  readonly lock?: boolean;
}

/** How a transfer ended. `data` is 0 unless it was an acknowledged read. */
export interface WishboneResponse {
  readonly answer: WishboneAnswer;
  readonly data: WishboneWord;
}

export interface CycleOptions extends WishboneDialect {
  /** The chance of each further clock with `stb` low between the transfers of a cycle. */
  readonly pauses?: number;
  readonly seed?: number;
  /** After this many clocks without an answer it ends the cycle and rejects; 100,000 by default. */
  readonly limit?: number;
}

/** Returns a function that runs one bus cycle, up to its first `err` or `rty`. */
export function cycleRunner(
  sim: Simulation,
  clock: AnyClock,
  pins: WishbonePins<InputPort>,
  options: CycleOptions,
): (requests: readonly WishboneRequest[]) => Promise<WishboneResponse[]> {
  const { pipelined = false, pauses = 0, limit = 100_000 } = options;
  checkProbability("pauses", pauses);
  if (!(limit >= 1)) throw new InputError(`limit must be at least 1, but is ${limit}.`);
  const { allLanes, addressStep } = geometryOf(pins, options);
  const random = seededRandom(options.seed);
  const [ack, err, rty, stall] = [pins.ack, pins.err, pins.rty, pins.stall].map(levelReader);
  const ended = sim.event<WishboneResponse[] | "silence">(`a cycle on ${pins.cyc.path}`);
  let requests: readonly WishboneRequest[] = [];
  let responses: WishboneResponse[] = [];
  /** `resting` lasts until an edge has seen `cyc` low. */
  let state: "idle" | "active" | "resting" = "idle";
  let [issued, waited, strobing] = [0, 0, false];

  function present(): void {
    const { address, data, sel = allLanes, cti = 0, bte = 0, lock = false } = requests[issued];
    pins.adr.set(address / addressStep);
    pins.we?.set(data === undefined ? 0 : 1);
    if (data !== undefined) pins.dat_w?.set(data);
    pins.sel?.set(sel);
    pins.cti?.set(cti);
    pins.bte?.set(bte);
    pins.lock?.set(lock ? 1 : 0);
    pins.stb.set(1);
    strobing = true;
  }

  function begin(): void {
    state = "active";
    issued = waited = 0;
    present();
    pins.cyc.set(1);
  }

  function end(result: WishboneResponse[] | "silence"): void {
    pins.cyc.set(0);
    pins.stb.set(0);
    pins.lock?.set(0);
    [state, requests, responses] = ["resting", [], []];
    ended.fire(result);
  }

  function activeEdge(): void {
    const answer = err() === 1 ? "err" : rty() === 1 ? "rty" : ack() === 1 ? "ack" : undefined;
    const taken = strobing && (pipelined ? stall() !== 1 : answer !== undefined);
    if (taken) issued++;
    if (answer !== undefined && responses.length < issued) {
      const { data, sel = allLanes } = requests[responses.length];
      responses.push({ answer, data: answer === "ack" && data === undefined ? wordOn(pins.dat_r, sel) : 0 });
      if (answer !== "ack" || responses.length === requests.length) return end(responses);
      waited = 0;
    } else if (++waited >= limit) return end("silence");
    if (strobing && !taken) return;
    if (issued < requests.length && !random.chance(pauses)) return present();
    if (strobing) pins.stb.set(0);
    strobing = false;
  }

  const wake = onBusyEdges(sim, clock, [], () => {
    if (state === "active") activeEdge();
    else if (requests.length > 0) begin();
    else state = "idle";
    return state !== "idle";
  });

  function check({ address, data }: WishboneRequest): void {
    if (!Number.isInteger(address / addressStep) || address < 0 || address / addressStep >= 2 ** pins.adr.width)
      throw new SimulationError(`${pins.adr.path} cannot carry the byte address ${hex(address)}.`);
    if (data !== undefined && (pins.we === undefined || pins.dat_w === undefined))
      throw new SimulationError(`A write on ${pins.cyc.path} needs the pins we and dat_w.`);
  }

  return async (given) => {
    given.forEach(check);
    requests = given;
    wake();
    if (state === "idle") begin();
    const result = await ended.wait();
    if (result !== "silence") return result;
    throw new SimulationError(
      `At ${sim.now / 1000} ns, the cycle at ${hex(given[0].address)} on ${pins.cyc.path} has had no answer for ${limit} clocks.`,
    );
  };
}
