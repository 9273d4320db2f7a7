import { hex } from "../../../rtl/lib/options.ts";
import { InputError, SimulationError, type InputPort, type Simulation } from "../../../sim/index.ts";
import { onBusyEdges, type AnyClock } from "../edges.ts";
import { checkProbability, seededRandom } from "../random.ts";
import { beatsOf, isLine, maskOf, sizeCode, type PlbPins } from "./pins.ts";

/** The options of `plbBus`. */
export interface PlbBusOptions {
  /** Offers a request as a secondary one while its data bus is in use: true. */
  readonly pipelining?: boolean;
  /** The chance of each idle clock before a request. */
  readonly pauses?: number;
  readonly seed?: number;
  /** The simulation fails after this many clocks without an acknowledge: 100,000. */
  readonly limit?: number;
}

/** One request, in the bus's own codes. */
export interface PlbRequest {
  readonly address: number;
  /** `plb_size` and `plb_type`: 0 by default. */
  readonly size?: number;
  readonly type?: number;
  /** `plb_be`, as wide as the bus. */
  readonly enables: number;
  /** The words of a write; a read has none. */
  readonly data?: readonly number[];
}

/** How a request ended. */
export interface PlbResponse {
  /** The time of the address acknowledge, in picoseconds. It is absent if no slave answered within 16 clocks. */
  readonly acknowledgedAt?: number;
  /** The words of a read, and the error flag of each beat, in the order of their addresses. */
  readonly data: readonly number[];
  readonly errors: readonly boolean[];
}

/** A master's number, and its width in bits. */
export interface Requester {
  readonly id: number;
  readonly width: number;
}

interface Transfer extends Requester {
  readonly request: PlbRequest;
  readonly size: number;
  readonly beats: number;
  readonly response: { acknowledgedAt?: number; data: number[]; errors: boolean[] };
  readonly finish: () => void;
  beat: number;
}

/** A data bus. Its primary transfer has it until the slave signals completion. */
interface DataBus {
  primary?: Transfer;
  secondary?: Transfer;
}

const addressTimeout = 16;

/** The arbiter, and the data phases of all masters. Returns the function that submits a request. */
export function arbiter(
  sim: Simulation,
  clock: AnyClock,
  pins: PlbPins<InputPort>,
  { pipelining = true, pauses = 0, seed, limit = 100_000 }: PlbBusOptions,
): (master: Requester, request: PlbRequest) => Promise<PlbResponse> {
  checkProbability("pauses", pauses);
  if (!(limit >= 1)) throw new InputError(`limit must be at least 1, but is ${limit}.`);
  const random = seededRandom(seed);
  const lanes = pins.plb_wrdbus.width / 32;
  const queues = Array.from({ length: pins.sl_mbusy.width }, (): Transfer[] => []);
  const [reading, writing]: DataBus[] = [{}, {}];
  /** Reads that await data. The last word comes after the bus has passed to the next read. */
  const reads: Transfer[] = [];
  let offered: Transfer | undefined;
  let [granted, unanswered, quiet] = [0, 0, 0];

  const busOf = ({ request }: Transfer): DataBus => (request.data === undefined ? reading : writing);
  const canOffer = (transfer?: Transfer): boolean =>
    transfer !== undefined && busOf(transfer)[pipelining ? "secondary" : "primary"] === undefined;
  const laneOf = ({ request, width, beat }: Transfer): number => ((request.address >>> 2) + beat) % (width / 32);
  const inBurst = (transfer?: Transfer): boolean =>
    transfer?.size === sizeCode.wordBurst && transfer.beat < transfer.beats - 1;

  function addressPhase(transfer: Transfer): void {
    const isPrimary = pins.plb_pavalid.get() === 1;
    if (pins.sl_addrack.get() === 1) {
      if (pins.sl_ssize.get() !== 0)
        throw new SimulationError(`${pins.sl_ssize.path} must be 0: the model serves 32-bit slaves.`);
      transfer.response.acknowledgedAt = sim.now;
      busOf(transfer)[isPrimary ? "primary" : "secondary"] = transfer;
      if (busOf(transfer) === reading) reads.push(transfer);
    } else if (!isPrimary || pins.sl_wait.get() === 1 || ++unanswered < addressTimeout) return;
    else transfer.finish();
    offered = undefined;
    unanswered = quiet = 0;
  }

  function beat(transfer: Transfer, place: number, errors: number): boolean {
    transfer.response.errors[place] = (errors & maskOf(pins, transfer.id)) !== 0;
    quiet = 0;
    if (++transfer.beat === transfer.beats) transfer.finish();
    return transfer.beat === transfer.beats;
  }

  function dataPhases(): void {
    if (writing.primary !== undefined && pins.sl_wrdack.get() === 1)
      beat(writing.primary, writing.primary.beat, pins.sl_mwrerr.get());
    if (reads.length > 0 && pins.sl_rddack.get() === 1) {
      const [read] = reads;
      const place = isLine(read.size) ? pins.sl_rdwdaddr.get() % read.beats : read.beat;
      read.response.data[place] = Number(
        BigInt.asUintN(32, pins.sl_rddbus.getBig() >> BigInt(32 * (lanes - 1 - laneOf(read)))),
      );
      if (beat(read, place, pins.sl_mrderr.get())) reads.shift();
    }
    for (const [bus, complete] of [
      [writing, pins.sl_wrcomp],
      [reading, pins.sl_rdcomp],
    ] as const)
      if (complete.get() === 1) [bus.primary, bus.secondary] = [bus.secondary, undefined];
  }

  function grant(): void {
    for (let step = 1; step <= queues.length && offered === undefined; step++) {
      const id = (granted + step) % queues.length;
      if (canOffer(queues[id].at(0))) [offered, granted] = [queues[id].shift(), id];
    }
    if (offered === undefined) return;
    const { request, id, width, size } = offered;
    pins.plb_abus.set(request.address);
    pins.plb_masterid.set(id);
    pins.plb_rnw.set(request.data === undefined);
    pins.plb_be.set(request.enables);
    pins.plb_size.set(size);
    pins.plb_type.set(request.type ?? 0);
    pins.plb_msize.set(Math.log2(width / 32));
  }

  /** A word goes on its own lane and, for a 32-bit slave, on the first. The others get its inverse, so that a slave which reads them fails. */
  function writeData(transfer: Transfer): bigint {
    const word = transfer.request.data?.at(transfer.beat) ?? 0;
    let bus = 0n;
    for (let lane = 0; lane < lanes; lane++)
      bus = (bus << 32n) | BigInt(lane === 0 || lane === laneOf(transfer) ? word : ~word >>> 0);
    return bus;
  }

  /** As in a real arbiter, the promotion follows the slave's completion within the clock. */
  function promote(): void {
    const joining =
      offered !== undefined && pins.plb_savalid.bits() === "1" && pins.sl_addrack.bits() === "1"
        ? busOf(offered)
        : undefined;
    const waits = (bus: DataBus): boolean => bus.secondary !== undefined || bus === joining;
    pins.plb_rdprim.set(waits(reading) && pins.sl_rdcomp.bits() === "1");
    pins.plb_wrprim.set(waits(writing) && pins.sl_wrcomp.bits() === "1");
  }
  sim.process([pins.sl_rdcomp, pins.sl_wrcomp, pins.sl_addrack, pins.plb_savalid], promote);

  const oldest = (): Transfer | undefined =>
    reads.at(0) ?? writing.primary ?? offered ?? queues.find((queue) => queue.length > 0)?.[0];

  const wake = onBusyEdges(sim, clock, [], () => {
    const waiting = oldest();
    if (waiting === undefined) return false;
    if (++quiet > limit)
      throw new SimulationError(
        `At ${sim.now / 1000} ns, the PLB transfer of master ${waiting.id} at ${hex(waiting.request.address)} has waited for ${limit} clocks.`,
      );
    if (offered !== undefined) addressPhase(offered);
    dataPhases();
    if (offered === undefined && !random.chance(pauses)) grant();
    const isPrimary = offered !== undefined && busOf(offered).primary === undefined;
    pins.plb_pavalid.set(isPrimary);
    pins.plb_savalid.set(offered !== undefined && !isPrimary);
    const writer = writing.primary ?? (offered?.request.data === undefined ? undefined : offered);
    if (writer !== undefined) pins.plb_wrdbus.set(writeData(writer));
    pins.plb_wrburst.set(inBurst(writer));
    pins.plb_rdburst.set(inBurst(reads.at(0)));
    promote();
    return true;
  });

  return async (master, request) => {
    const done = sim.event("plb transfer");
    const { size = sizeCode.single, enables } = request;
    const beats = beatsOf(size, enables >>> (4 * lanes - 4));
    if (request.data !== undefined && request.data.length !== beats)
      throw new InputError(`This size and these enables need ${beats} words, but data has ${request.data.length}.`);
    const response: Transfer["response"] = { data: [], errors: [] };
    queues[master.id].push({ ...master, request, size, beats, response, beat: 0, finish: () => done.fire() });
    wake();
    await done.wait();
    return response;
  };
}
