import { hex } from "../../../rtl/lib/options.ts";
import { cycleType } from "../../../rtl/lib/wishbone/bundle.ts";
import { InputError, SimulationError, type Probe, type Simulation } from "../../../sim/index.ts";
import { fingerprint, levelReader, onBusyEdges, type AnyClock } from "../edges.ts";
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

const rules = [
  "unknown",
  "reset",
  "stb-without-cyc",
  "two-answers",
  "stray-answer",
  "unstable",
  "abort",
  "cti",
  "burst",
  "burst-sel",
  "burst-end",
  "time-out",
] as const;

/** The rules that a `wishboneMonitor` checks. */
export type WishboneRule = (typeof rules)[number];

/** A transfer that has been answered. `data` is 0 for a read that failed. */
export interface WishboneTransfer {
  readonly address: number;
  readonly write: boolean;
  readonly sel: number;
  readonly data: WishboneWord;
  readonly cti: number;
  readonly answer: WishboneAnswer;
}

/** The options of `wishboneMonitor`. */
export interface WishboneMonitorOptions extends WishboneDialect {
  /** Active high. It ends any cycle. */
  readonly reset?: Probe<1>;
  /** Rules not to check, such as `"abort"` for a master with a time-out. */
  readonly waive?: readonly WishboneRule[];
  /** The clocks that a transfer may wait; 100,000 by default. */
  readonly limit?: number;
  readonly onTransfer?: (transfer: WishboneTransfer) => void;
  /** Never sleeps. That is faster where another model needs JavaScript at every edge anyway. */
  readonly staysAwake?: boolean;
}

interface Beat extends Omit<WishboneTransfer, "answer"> {
  readonly bte: number;
}

/** Fails the simulation at the first edge that breaks a rule. Returns live counts of the cycles and answers. */
export function wishboneMonitor(
  sim: Simulation,
  clock: AnyClock,
  pins: WishbonePins,
  options: WishboneMonitorOptions = {},
): Readonly<Record<WishboneAnswer | "cycles", number>> {
  const { pipelined = false, waive = [], limit = 100_000, onTransfer } = options;
  const stray = waive.find((rule) => !rules.includes(rule));
  if (stray !== undefined) throw new InputError(`"${stray}" is not a Wishbone rule. They are ${rules.join(", ")}.`);
  if (!(limit >= 1)) throw new InputError(`limit must be at least 1, but is ${limit}.`);
  const geometry = geometryOf(pins, options);
  const controls = [pins.cyc, pins.stb, pins.ack, pins.err, pins.rty];
  const [readCyc, readStb, readAck, readErr, readRty] = controls.map(levelReader);
  const [readReset, readStall] = [options.reset, pipelined ? pins.stall : undefined].map(levelReader);
  const qualifiers = [pins.adr, pins.we, pins.sel, pins.cti, pins.bte].filter((pin) => pin !== undefined);
  const writeQualifiers = pins.dat_w === undefined ? qualifiers : [...qualifiers, pins.dat_w];
  const counts = { cycles: 0, ack: 0, err: 0, rty: 0 };

  /** The request that is on the bus and not yet taken, with what it showed at first. */
  let held: { readonly beat: Beat; readonly shown: readonly (number | string)[] } | undefined;
  /** The last beat, if it promised another. */
  let promised: Beat | undefined;
  const unanswered: Beat[] = [];
  let [inCycle, failed, wasReset, waited] = [false, false, false, 0];

  function broken(rule: WishboneRule, problem: string): void {
    if (!waive.includes(rule))
      throw new SimulationError(
        `At ${sim.now / 1000} ns, the Wishbone bus of ${pins.cyc.path} breaks the rule "${rule}": ${problem}.`,
      );
  }

  function unknown(probes: readonly (Probe | undefined)[]): void {
    const probe = probes.find((one) => one?.bits().includes("x"));
    broken("unknown", `${probe?.path} is ${probe?.bits()}`);
  }

  function readBeat(): Beat | undefined {
    if (qualifiers.some((pin) => pin.width <= 53 && pin.reader.number() < 0)) return void unknown(qualifiers);
    const [write, sel] = [pins.we?.get() === 1, pins.sel?.get() ?? geometry.allLanes];
    const data = write && onTransfer !== undefined ? wordOn(pins.dat_w, sel) : 0;
    const beat = {
      address: addressOn(pins, geometry),
      write,
      sel,
      data,
      cti: pins.cti?.get() ?? 0,
      bte: pins.bte?.get() ?? 0,
    };
    if (beat.cti > cycleType.incrementing && beat.cti !== cycleType.end)
      broken("cti", `cti is ${beat.cti}, which is reserved`);
    if (promised !== undefined) checkBurst(promised, beat);
    return beat;
  }

  function checkBurst(last: Beat, beat: Beat): void {
    const { lanes, addressStep } = geometry;
    const due = nextAddress(last.address, last.cti, last.bte, lanes) % (2 ** pins.adr.width * addressStep);
    if (Math.floor(beat.address / lanes) !== Math.floor(due / lanes))
      broken("burst", `the beat after ${hex(last.address)} is at ${hex(beat.address)}, not ${hex(due)}`);
    if (beat.write !== last.write || beat.bte !== last.bte) broken("burst", "we or bte changed within a burst");
    if (beat.sel !== last.sel) broken("burst-sel", "sel changed within a burst");
    if (beat.cti !== last.cti && beat.cti !== cycleType.end)
      broken("burst-end", `cti went from ${last.cti} to ${beat.cti} without an end of burst`);
  }

  function request(taken: boolean): void {
    const beat = held?.beat ?? readBeat();
    if (beat === undefined) return;
    const watched = beat.write ? writeQualifiers : qualifiers;
    for (let place = 0; held !== undefined && place < watched.length; place++)
      if (fingerprint(watched[place]) !== held.shown[place])
        broken("unstable", `${watched[place].path} changed while its request waited`);
    if (taken) {
      unanswered.push(beat);
      held = undefined;
      promised = continuesBurst(beat.cti) ? beat : undefined;
    } else held ??= { beat, shown: watched.map(fingerprint) };
  }

  function answered(answer: WishboneAnswer): void {
    const beat = unanswered.shift();
    // In a classic burst the slave may hold its answer ready while the master pauses.
    if (beat === undefined)
      return pipelined || promised === undefined
        ? broken("stray-answer", `${answer} is high with no request to answer`)
        : undefined;
    counts[answer]++;
    waited = 0;
    failed = answer !== "ack";
    if (failed) promised = undefined;
    if (onTransfer === undefined) return;
    const { address, write, sel, cti } = beat;
    onTransfer({ address, write, sel, data: write || failed ? beat.data : wordOn(pins.dat_r, sel), cti, answer });
  }

  function outsideCycle(answer: WishboneAnswer | undefined): void {
    const cutShort = held !== undefined || unanswered.length > 0;
    if (cutShort && !failed) broken("abort", "cyc fell before an answer");
    if (promised !== undefined && !cutShort && !failed) broken("burst-end", "cyc fell without an end of burst");
    // A slave's registers learn one edge late that the master has left.
    if (answer !== undefined && !cutShort && promised === undefined)
      broken("stray-answer", `${answer} is high outside a cycle`);
    forget();
  }

  function forget(): void {
    held = promised = undefined;
    inCycle = failed = false;
    if (unanswered.length > 0) unanswered.length = 0;
    waited = 0;
  }

  function edge(): boolean {
    const [cyc, stb, ack, err, rty, reset] = [readCyc(), readStb(), readAck(), readErr(), readRty(), readReset()];
    if (wasReset && (cyc === 1 || stb === 1)) broken("reset", "cyc or stb is high on the edge after one in reset");
    wasReset = reset === 1;
    if (reset !== 0) {
      forget();
      return true;
    }
    const stall = stb === 1 ? readStall() : 0;
    if (Math.min(cyc, stb, ack, err, rty, stall) < 0) unknown([...controls, pins.stall]);
    if (ack + err + rty > 1) broken("two-answers", "more than one of ack, err and rty is high");
    const answer = err === 1 ? "err" : rty === 1 ? "rty" : ack === 1 ? "ack" : undefined;
    if (cyc !== 1) {
      if (stb === 1) broken("stb-without-cyc", "stb is high while cyc is low");
      outsideCycle(answer);
      return false;
    }
    if (!inCycle) counts.cycles++;
    inCycle = true;
    if (stb === 1) request(pipelined ? stall === 0 : answer !== undefined);
    else if (held !== undefined) {
      if (!failed || !pipelined) broken("unstable", "stb fell while its request waited");
      held = undefined;
    }
    if (answer !== undefined) answered(answer);
    else if ((held !== undefined || unanswered.length > 0) && ++waited > limit)
      broken("time-out", `a request has had no answer for ${limit} clocks`);
    return true;
  }

  const wakeOn = [...controls, options.reset].filter((pin) => pin !== undefined);
  if (options.staysAwake === true) sim.onEdge(clock, () => void edge());
  else onBusyEdges(sim, clock, wakeOn, edge);
  return counts;
}
