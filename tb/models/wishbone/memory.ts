import { InputError, type InputPort, type Probe, type Simulation } from "../../../sim/index.ts";
import { levelReader, onBusyEdges, type AnyClock } from "../edges.ts";
import { checkProbability, seededRandom } from "../random.ts";
import { SparseMemory } from "../sparse-memory.ts";
import {
  addressOn,
  continuesBurst,
  geometryOf,
  nextAddress,
  wordOn,
  type WishboneAnswer,
  type WishboneDialect,
  type WishbonePins,
  type WishboneWord,
} from "./pins.ts";

/** The options of `wishboneMemory`. By default it answers one clock after the strobe, and a burst on every clock. */
export interface WishboneMemoryOptions extends WishboneDialect {
  /** The lowest address is the top byte of a word. */
  readonly bigEndian?: boolean;
  /** Storage to share with another model. */
  readonly bytes?: SparseMemory;
  readonly seed?: number;
  /** Further clocks before each answer: a number, or the least and the most. */
  readonly waits?: number | readonly [number, number];
  /** The chance of `stall` in each clock of a pipelined cycle. */
  readonly stalls?: number;
  /** The chances that a transfer ends with `rty` or `err`, and so changes nothing. */
  readonly retries?: number;
  readonly errors?: number;
  /** Decides an answer in place of chance. `"none"` is silence until the master gives up. A burst's beat may be asked about and never come. */
  readonly answer?: (address: number, write: boolean) => WishboneAnswer | "none" | undefined;
}

/** The back door of a `wishboneMemory`. Words are as wide as the bus, and in its byte order. */
export interface WishboneMemory {
  readonly bytes: SparseMemory;
  getWord(address: number): WishboneWord;
  setWord(address: number, word: WishboneWord, sel?: number): void;
}

interface Pending {
  readonly address: number;
  readonly write: boolean;
  readonly answer: WishboneAnswer | "none";
  waits: number;
  sel: number;
  data: WishboneWord;
}

/** Answers a design's master port. A write takes effect on the edge at which the master sees its `ack`. */
export function wishboneMemory(
  sim: Simulation,
  clock: AnyClock,
  pins: WishbonePins<Probe, InputPort>,
  options: WishboneMemoryOptions = {},
): WishboneMemory {
  const { pipelined = false, waits = 0, stalls = 0, retries = 0, errors = 0 } = options;
  const geometry = geometryOf(pins, options);
  const { lanes, allLanes } = geometry;
  const [leastWaits, mostWaits] = typeof waits === "number" ? [waits, waits] : waits;
  if (!Number.isInteger(leastWaits) || !Number.isInteger(mostWaits) || leastWaits < 0 || mostWaits < leastWaits)
    throw new InputError(
      `waits must be a whole number from 0 up, or the least and the most, but is ${JSON.stringify(waits)}.`,
    );
  const pinFor = (name: "stall" | "ack" | "err" | "rty"): InputPort => {
    if (pins[name] !== undefined) return pins[name];
    throw new InputError(`The memory on ${pins.cyc.path} needs the pin ${name} for this.`);
  };
  if (checkProbability("stalls", stalls) > 0 && !pipelined)
    throw new InputError("stalls needs a pipelined bus. Use waits.");
  if (stalls > 0) pinFor("stall");
  if (checkProbability("retries", retries) > 0) pinFor("rty");
  if (checkProbability("errors", errors) > 0) pinFor("err");

  const memory = wordView(options.bytes ?? new SparseMemory(), lanes, options.bigEndian ?? false);
  const random = seededRandom(options.seed);
  const [cyc, stb, we, cti, bte] = [pins.cyc, pins.stb, pins.we, pins.cti, pins.bte].map(levelReader);
  const queue: Pending[] = [];
  /** The pin that is high, for the head of the queue. */
  let raised: InputPort | undefined;
  let stalling = false;

  function enqueue(address: number, write: boolean): Pending {
    const answer =
      options.answer?.(address, write) ?? (random.chance(errors) ? "err" : random.chance(retries) ? "rty" : "ack");
    const pending = {
      address,
      write,
      answer,
      waits: mostWaits === 0 ? 0 : random.between(leastWaits, mostWaits),
      sel: 0,
      data: 0,
    };
    queue.push(pending);
    return pending;
  }

  function takeData(pending: Pending): void {
    if (!pending.write) return;
    pending.sel = pins.sel?.get() ?? allLanes;
    pending.data = wordOn(pins.dat_w, pending.sel);
  }

  function complete(): void {
    const [{ address, write, answer, data, sel }] = queue;
    if (write && answer === "ack") memory.setWord(address, data, sel);
    queue.shift();
  }

  function raise(pin: InputPort | undefined): void {
    if (pin === raised) return;
    raised?.set(0);
    (raised = pin)?.set(1);
  }

  function answerHead(): void {
    const head = queue.at(0);
    if (head === undefined || head.answer === "none" || head.waits-- > 0) return raise(undefined);
    if (!head.write && head.answer === "ack") pins.dat_r?.set(memory.getWord(head.address));
    raise(pinFor(head.answer));
  }

  function classicEdge(): void {
    // While the master pauses in a burst, the answer to the next beat stands.
    if (stb() !== 1) return;
    if (raised !== undefined) {
      const [head] = queue;
      takeData(head);
      complete();
      if (head.answer === "ack" && continuesBurst(cti()))
        enqueue(nextAddress(head.address, cti(), bte(), lanes) % addressSpace, head.write);
    } else if (queue.length === 0) enqueue(addressOn(pins, geometry), we() === 1);
    answerHead();
  }

  function pipelinedEdge(): void {
    if (raised !== undefined) complete();
    if (stb() === 1 && !stalling) takeData(enqueue(addressOn(pins, geometry), we() === 1));
    answerHead();
    if (stalls > 0) pinFor("stall").set((stalling = random.chance(stalls)));
  }

  const addressSpace = 2 ** pins.adr.width * geometry.addressStep;
  const edge = pipelined ? pipelinedEdge : classicEdge;
  onBusyEdges(sim, clock, [pins.cyc], () => {
    const inCycle = cyc() === 1;
    if (inCycle) edge();
    else if (queue.length > 0) {
      queue.length = 0;
      raise(undefined);
    }
    return inCycle;
  });
  return memory;
}

export function wordView(bytes: SparseMemory, lanes: number, bigEndian: boolean): WishboneMemory {
  const placeOf = (address: number, lane: number): number =>
    address - (address % lanes) + (bigEndian ? lanes - 1 - lane : lane);
  return {
    bytes,
    getWord(address) {
      let [word, wide] = [0, 0n];
      for (let lane = lanes - 1; lane >= 0; lane--) {
        const byte = bytes.get(placeOf(address, lane));
        if (lanes <= 4) word = word * 256 + byte;
        else wide = (wide << 8n) | BigInt(byte);
      }
      return lanes <= 4 ? word : wide;
    },
    setWord(address, word, sel = -1) {
      for (let lane = 0; lane < lanes; lane++) {
        if (((sel >>> lane) & 1) === 0) continue;
        const byte =
          typeof word === "number" && lane < 4
            ? word >>> (lane * 8)
            : Number((BigInt(word) >> BigInt(lane * 8)) & 0xffn);
        bytes.set(placeOf(address, lane), byte);
      }
    },
  };
}
