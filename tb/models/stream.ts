import { Probe } from "../../sim/kernel/probe.ts";
import { InputError, SimulationError, type InputPort, type Simulation } from "../../sim/index.ts";
import { fingerprint, levelReader, onBusyEdges, type AnyClock } from "./edges.ts";
import { mailbox } from "./mailbox.ts";
import { checkProbability, seededRandom } from "./random.ts";

type Payload<P> = P | { readonly [field: string]: Payload<P> };

/** The handles of a stream: a `stream` bundle, or an object made from ports of any names. */
export interface StreamPins<Data, Valid = Probe<1>, Ready = Probe<1>> {
  readonly valid: Valid;
  readonly ready: Ready;
  /** One signal or a struct, of at most 53 bits a field. */
  readonly data: Data;
}

/** One word of a stream: a number, or numbers by field. */
export type StreamWord<Data> = Data extends Probe ? number : { [F in keyof Data]: StreamWord<Data[F]> };

/** How often a source or a sink holds back. */
export interface StreamOptions {
  /** The chance, in each clock, that a source offers no new word or that a sink is not ready. */
  readonly pauses?: number;
  readonly seed?: number;
}

function wordOf<Data extends Payload<Probe>>(data: Data): StreamWord<Data>;
function wordOf(data: Payload<Probe>): unknown {
  return data instanceof Probe
    ? data.get()
    : Object.fromEntries(Object.entries(data).map(([name, field]) => [name, wordOf(field)]));
}

function setWord(data: Payload<InputPort>, word: unknown): void {
  if (!(data instanceof Probe))
    return Object.entries(data).forEach(([name, field]) => setWord(field, Reflect.get(Object(word), name)));
  if (typeof word !== "number") throw new InputError(`${data.path} needs a number, but got ${String(word)}.`);
  data.set(word);
}

const leavesOf = (data: Payload<Probe>): Probe[] =>
  data instanceof Probe ? [data] : Object.values(data).flatMap(leavesOf);

function pauser({ pauses = 0, seed }: StreamOptions): () => boolean {
  const random = seededRandom(seed);
  checkProbability("pauses", pauses);
  return () => random.chance(pauses);
}

/** Feeds a stream. */
export interface StreamSource<Word> {
  /** Queues the words, and resumes once the last has been taken. */
  send(words: Iterable<Word>): Promise<void>;
}

/** Drives `valid` and `data` of a design's input stream. */
export function streamSource<Data extends Payload<InputPort>>(
  sim: Simulation,
  clock: AnyClock,
  pins: StreamPins<Data, InputPort<1>>,
  options: StreamOptions = {},
): StreamSource<StreamWord<Data>> {
  const [pause, ready] = [pauser(options), levelReader(pins.ready)];
  const progress = sim.event(`a word to be taken from ${pins.valid.path}`);
  const queue = new Map<number, StreamWord<Data>>();
  let [taken, offering] = [0, false];

  function offer(): void {
    offering = queue.size > 0 && !pause();
    if (offering) setWord(pins.data, queue.get(taken));
    pins.valid.set(offering);
  }

  const wake = onBusyEdges(sim, clock, [], () => {
    if (offering && ready() !== 1) return true;
    if (offering) {
      queue.delete(taken++);
      progress.fire();
    }
    offer();
    return queue.size > 0;
  });

  return {
    async send(words) {
      const wasEmpty = queue.size === 0;
      for (const word of words) queue.set(taken + queue.size, word);
      const end = taken + queue.size;
      wake();
      if (wasEmpty) offer();
      while (taken < end) await progress.wait();
    },
  };
}

/** Drains a stream. */
export interface StreamSink<Word> {
  /** The oldest `count` words not yet returned; waits for those that have not arrived. */
  receive(count: number): Promise<Word[]>;
}

/** Drives `ready` of a design's output stream, and takes words whether or not a task waits for them. */
export function streamSink<Data extends Payload<Probe>>(
  sim: Simulation,
  clock: AnyClock,
  pins: StreamPins<Data, Probe<1>, InputPort<1>>,
  options: StreamOptions = {},
): StreamSink<StreamWord<Data>> {
  const [pause, valid] = [pauser(options), levelReader(pins.valid)];
  const arrived = mailbox<StreamWord<Data>>(sim, `a word on ${pins.valid.path}`);
  let ready = !pause();
  pins.ready.set(ready);
  onBusyEdges(sim, clock, [pins.valid], () => {
    if (ready && valid() === 1) arrived.put(wordOf(pins.data));
    pins.ready.set((ready = !pause()));
    return valid() === 1 || !ready;
  });
  return {
    async receive(count) {
      const words = [];
      while (words.length < count) words.push(await arrived.take());
      return words;
    },
  };
}

/** The options of `streamMonitor`. */
export interface StreamMonitorOptions<Word> {
  /** Active high. It may take back a word that was on offer. */
  readonly reset?: Probe<1>;
  readonly onTransfer?: (word: Word) => void;
}

/** Fails the simulation if `valid` or `data` changes before a word is taken, or a handshake is X. Counts the words. */
export function streamMonitor<Data extends Payload<Probe>>(
  sim: Simulation,
  clock: AnyClock,
  pins: StreamPins<Data>,
  options: StreamMonitorOptions<StreamWord<Data>> = {},
): { readonly transfers: number } {
  const [valid, ready, reset] = [pins.valid, pins.ready, options.reset].map(levelReader);
  const fields = leavesOf(pins.data);
  const counts = { transfers: 0 };
  let offered: (number | string)[] | undefined;
  const broken = (probe: Probe, problem: string): never => {
    throw new SimulationError(`At ${sim.now / 1000} ns, ${probe.path} ${problem}.`);
  };

  onBusyEdges(sim, clock, [pins.valid], () => {
    const before = offered;
    offered = undefined;
    if (reset() !== 0) return true;
    if (valid() < 0) broken(pins.valid, "is X");
    if (valid() === 0) return before === undefined ? false : broken(pins.valid, "fell before its word was taken");
    if (ready() < 0) broken(pins.ready, "is X");
    const changed =
      before === undefined ? undefined : fields.find((field, place) => fingerprint(field) !== before[place]);
    if (changed !== undefined) broken(changed, "changed before its word was taken");
    if (ready() === 0) offered = before ?? fields.map(fingerprint);
    else {
      counts.transfers++;
      options.onTransfer?.(wordOf(pins.data));
    }
    return true;
  });
  return counts;
}
