import { hex } from "../../../rtl/lib/options.ts";
import { pciCommands, type PciCommand } from "../../../rtl/pci/commands.ts";
import { InputError, SimulationError } from "../../../sim/index.ts";
import { seededRandom } from "../random.ts";
import type { PciBus } from "./bus.ts";
import { isIdle, line, type PciEnding } from "./lines.ts";
import { drawWaits, type PciWaits } from "./waits.ts";

/** The options of `pciMaster`. */
export interface PciMasterOptions {
  readonly name?: string;
  readonly waits?: PciWaits;
  readonly seed?: number;
  /** In clocks. Without it a burst goes on when GNT# is taken away. */
  readonly latencyTimer?: number;
  /** Whether it answers a bad word with PERR#; true by default. */
  readonly parityResponse?: boolean;
  /** How often in a row `transfer` takes a Retry; 10,000 by default. */
  readonly retries?: number;
}

/** One transaction. */
export interface PciRequest {
  /** A name, or any code from 0 to 15. */
  readonly command: PciCommand | number;
  readonly address: number;
  /** Makes it a Dual Address Cycle. */
  readonly highAddress?: number;
  /** The words of a write. */
  readonly data?: readonly number[];
  /** The words of a read; 1 by default. */
  readonly count?: number;
  /** Active high, for all words or for each; all bytes by default. */
  readonly enables?: number | readonly number[];
  /** Follows this master's last write with no idle clock, if it is queued by then and still has the bus. */
  readonly backToBack?: boolean;
  /** The phases that get the wrong PAR: addresses, or written words by their index. */
  readonly badParity?: readonly ("address" | "high-address" | number)[];
  /** The read word that it answers with PERR#, whatever its parity. */
  readonly perrAt?: number;
}

/** How a request ended, and the words that moved. */
export interface PciResult {
  readonly ending: PciEnding;
  readonly data: number[];
}

/** A PCI master. Calls that overlap are queued. */
export interface PciMaster {
  /** One transaction, however it ends. */
  attempt(request: PciRequest): Promise<PciResult>;
  /** Repeats after Retry and goes on after a disconnect, until all words have moved or an abort ends it. */
  transfer(request: PciRequest): Promise<PciResult>;
  /** Like `transfer`, with a memory command by default, but they reject on an abort. */
  read(address: number, options?: Partial<PciRequest>): Promise<number>;
  readBurst(address: number, count: number, options?: Partial<PciRequest>): Promise<number[]>;
  write(address: number, data: number | readonly number[], options?: Partial<PciRequest>): Promise<void>;
}

const codeOf = ({ command }: PciRequest): number => (typeof command === "number" ? command : pciCommands[command]);
const lengthOf = ({ data, count = 1 }: PciRequest): number => data?.length ?? count;

function check(request: PciRequest): void {
  const { command, address, highAddress = 0, data, enables = 0xf } = request;
  const fits = (value: number, limit: number): boolean => Number.isInteger(value) && value >= 0 && value < limit;
  if (!fits(codeOf(request), 16)) throw new InputError(`${JSON.stringify(command)} is not a PCI command.`);
  if ((codeOf(request) % 2 === 1) !== (data !== undefined))
    throw new InputError(`The PCI command ${command} ${data === undefined ? "needs" : "cannot have"} data.`);
  const length = lengthOf(request);
  if (!fits(length - 1, 2 ** 30)) throw new InputError(`A PCI transaction needs a word or more, but has ${length}.`);
  const wide = [address, highAddress, ...(data ?? [])].find((word) => !fits(word, 2 ** 32));
  if (wide !== undefined) throw new InputError(`AD cannot carry ${wide}. JavaScript's << and | need >>> 0.`);
  if (![enables].flat().every((one) => fits(one, 16)) || (typeof enables !== "number" && enables.length !== length))
    throw new InputError(`enables must be from 0 to 15, once or for each word, but is ${JSON.stringify(enables)}.`);
}

/** Puts a master on the bus. It needs a `pciArbiter`. */
export function pciMaster(bus: PciBus, options: PciMasterOptions = {}): PciMaster {
  const { name = "the master model", latencyTimer = Infinity, parityResponse = true, retries = 10_000 } = options;
  const nextWaits = drawWaits(options.waits ?? 0, seededRandom(options.seed));
  const queue: { readonly request: PciRequest; readonly done: (result: PciResult) => void }[] = [];
  const pins = bus.join({ name, isMaster: true, parityResponse, latencyTimer, run });

  function* addressPhase(address: number, code: number, spoiled: boolean): Generator<void> {
    pins.drive("framen", 0);
    pins.drive("ad", address);
    pins.drive("cben", code);
    pins.spoilsParity = spoiled;
    yield;
  }

  function* transaction(request: PciRequest): Generator<void, PciResult> {
    const { address, highAddress, data: written, enables = 0xf, badParity = [], perrAt } = request;
    const first = highAddress === undefined ? codeOf(request) : pciCommands.dual_address;
    yield* addressPhase(address, first, badParity.includes("address"));
    if (highAddress !== undefined)
      yield* addressPhase(highAddress, codeOf(request), badParity.includes("high-address"));
    if (written === undefined) pins.release(line.ad);

    const data: number[] = [];
    let [edge, claimed, stopped, timedOut] = [1, false, false, false];
    const unclaimed = (): boolean => !claimed && edge >= 5;
    function* clock(): Generator<void> {
      yield;
      edge++;
      claimed ||= bus.now.devsel;
      stopped ||= bus.now.stop;
    }
    for (;;) {
      const index = data.length;
      pins.drive("cben", ~(typeof enables === "number" ? enables : enables[index]) & 0xf);
      if (written !== undefined) pins.drive("ad", written[index]);
      pins.spoilsParity = badParity.includes(index);
      pins.drive("irdyn", 1);
      timedOut ||= edge >= latencyTimer && !pins.granted;
      for (let waits = nextWaits(); waits > 0 && !stopped && !unclaimed(); waits--) yield* clock();
      const isLast = index === lengthOf(request) - 1 || stopped || timedOut || unclaimed();
      pins.drive("irdyn", 0);
      pins.drive("framen", Number(isLast));
      do yield* clock();
      while (!bus.now.trdy && !bus.now.stop && !unclaimed());
      if (bus.now.trdy) data.push(bus.now.ad);
      if (bus.now.trdy && written === undefined) pins.receive(index === perrAt);
      if (isLast) break;
    }
    if (!claimed) return { ending: "master-abort", data };
    if (!bus.now.devsel) return { ending: "target-abort", data };
    return { ending: data.length === 0 ? "retry" : stopped ? "disconnect" : "complete", data };
  }

  function park(): boolean {
    const owns = pins.granted && isIdle(bus.now);
    pins.spoilsParity = false;
    if (owns) for (const lines of ["ad", "cben"] as const) pins.drive(lines, 0);
    else pins.release(line.ad | line.cben);
    return owns;
  }

  function* run(): Generator<void> {
    for (;;) {
      while (!park() || queue.length === 0) {
        pins.next.requests = queue.length > 0;
        yield;
      }
      for (let goesOn = true; goesOn;) {
        const [{ request, done }] = queue;
        const follows = (): boolean => request.data !== undefined && queue.at(1)?.request.backToBack === true;
        pins.next.requests = follows();
        const result = yield* transaction(request);
        goesOn = follows() && result.ending === "complete" && pins.granted;
        pins.drive("irdyn", 1);
        queue.shift();
        done(result);
      }
      // REQ# stays high for the idle clock and the next, as a Retry or a disconnect demands.
      pins.next.requests = false;
      pins.release(line.ad | line.cben | line.framen);
      yield;
      pins.release(line.irdyn);
      park();
      yield;
    }
  }

  async function attempt(request: PciRequest): Promise<PciResult> {
    check(request);
    if (bus.arbitrate === undefined) throw new InputError("A PCI master needs a pciArbiter on its bus.");
    const ended = bus.sim.event<PciResult>(`a transaction of ${name}`);
    queue.push({ request, done: (result) => ended.fire(result) });
    return ended.wait();
  }

  const failure = ({ command, address }: PciRequest, how: string): SimulationError =>
    new SimulationError(`At ${bus.sim.now / 1000} ns, the ${command} of ${name} at ${hex(address)} ended with ${how}.`);

  async function transfer(request: PciRequest): Promise<PciResult> {
    const { enables, badParity, perrAt } = request;
    const data: number[] = [];
    check(request);
    for (let tries = 0; data.length < lengthOf(request);) {
      const done = data.length;
      const { ending, data: more } = await attempt({
        ...request,
        address: request.address + 4 * done,
        data: request.data?.slice(done),
        count: lengthOf(request) - done,
        enables: typeof enables === "object" ? enables.slice(done) : enables,
        badParity: badParity?.map((phase) => (typeof phase === "number" ? phase - done : phase)),
        perrAt: perrAt === undefined ? undefined : perrAt - done,
      });
      for (const word of more) data.push(word);
      if (ending === "master-abort" || ending === "target-abort") return { ending, data };
      tries = ending === "retry" ? tries + 1 : 0;
      if (tries > retries) throw failure(request, `Retry ${tries} times`);
    }
    return { ending: "complete", data };
  }

  async function completed(request: PciRequest): Promise<number[]> {
    const { ending, data } = await transfer(request);
    if (ending !== "complete") throw failure(request, ending);
    return data;
  }
  const readBurst: PciMaster["readBurst"] = (address, count, rest) =>
    completed({ command: "memory_read", address, count, ...rest });
  return {
    attempt,
    transfer,
    readBurst,
    read: async (address, rest) => (await readBurst(address, 1, rest))[0],
    write: async (address, data, rest) =>
      void (await completed({ command: "memory_write", address, data: [data].flat(), ...rest })),
  };
}
