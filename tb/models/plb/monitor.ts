import { SimulationError, type Probe, type Simulation } from "../../../sim/index.ts";
import { fingerprint, onBusyEdges, type AnyClock } from "../edges.ts";
import { beatsOf, isLine, maskOf, qualifierNames, sizeCode, type PlbPins } from "./pins.ts";

/** The rules that a `plbMonitor` checks. */
export type PlbRule =
  | "request"
  | "unstable"
  | "stray-answer"
  | "promotion"
  | "early-data"
  | "complete"
  | "terminate"
  | "word-address"
  | "not-zero"
  | "busy";

/** A transfer whose address has been acknowledged. */
export interface PlbTransfer {
  readonly master: number;
  readonly address: number;
  readonly write: boolean;
  readonly size: number;
  readonly beats: number;
  readonly secondary: boolean;
}

/** The options of `plbMonitor`. */
export interface PlbMonitorOptions {
  /** Active high. It ends all transfers. */
  readonly reset?: Probe<1>;
  readonly onAddress?: (transfer: PlbTransfer) => void;
}

interface Open extends PlbTransfer {
  /** The first clock that may bring data; infinite until a secondary transfer is promoted. */
  dataFrom: number;
  left: number;
  /** A read has signalled completion. */
  completed: boolean;
  /** The words of a line that have come. */
  seen: number;
}

/** Watches the port of a 32-bit slave, and fails the simulation at the first edge that breaks a rule. Returns live counts. */
export function plbMonitor(
  sim: Simulation,
  clock: AnyClock,
  pins: PlbPins,
  { reset, onAddress }: PlbMonitorOptions = {},
): Readonly<Record<"primary" | "secondary" | "waits" | "beats", number>> {
  const counts = { primary: 0, secondary: 0, waits: 0, beats: 0 };
  const qualifiers = qualifierNames.map((name) => pins[name]);
  const [reads, writes]: Open[][] = [[], []];
  let shown: readonly (number | string)[] | undefined;
  let [now, unanswered] = [0, 0];
  const high = (pin: Probe): boolean => pin.get() === 1;

  function demand(holds: boolean, rule: PlbRule, problem: string): void {
    if (!holds)
      throw new SimulationError(
        `At ${sim.now / 1000} ns, the PLB of ${pins.plb_pavalid.path} breaks the rule "${rule}": ${problem}.`,
      );
  }

  function addressPhase(): void {
    const [primary, secondary, acknowledged, wait] = [
      pins.plb_pavalid,
      pins.plb_savalid,
      pins.sl_addrack,
      pins.sl_wait,
    ].map(high);
    demand(!(primary && secondary), "request", "PAValid and SAValid are both high");
    if (!primary && !secondary) {
      demand(!acknowledged && !wait, "stray-answer", "addrAck or wait is high without a request");
      demand(shown === undefined, "unstable", "a request was withdrawn before its answer or its time-out");
      return;
    }
    const showing = qualifiers.map(fingerprint);
    const changed = qualifiers.find((_, place) => shown !== undefined && shown[place] !== showing[place]);
    demand(changed === undefined, "unstable", `${changed?.path} changed while its request waited`);
    if (wait) counts.waits++;
    else if (primary) unanswered++;
    shown = acknowledged || unanswered === 16 ? undefined : showing;
    if (shown === undefined) unanswered = 0;
    if (!acknowledged) return;

    const [write, size] = [!high(pins.plb_rnw), pins.plb_size.get()];
    const queue = write ? writes : reads;
    demand(
      secondary || queue.every(({ completed }) => completed),
      "request",
      "a primary request was taken while its data bus is in use",
    );
    const beats = beatsOf(size, pins.plb_be.get() >>> (pins.plb_be.width - 4));
    const transfer = { master: pins.plb_masterid.get(), address: pins.plb_abus.get(), write, size, beats, secondary };
    queue.push({
      ...transfer,
      dataFrom: secondary ? Infinity : now + (write ? 0 : 2),
      left: beats,
      completed: false,
      seen: 0,
    });
    counts[secondary ? "secondary" : "primary"]++;
    onAddress?.(transfer);
  }

  /** Checks an acknowledge and its error flags, and returns the transfer that it belongs to. */
  function beat(queue: Open[], acknowledge: Probe, errors: Probe): Open | undefined {
    const open = high(acknowledge) ? queue.at(0) : undefined;
    demand(open !== undefined || !high(acknowledge), "stray-answer", `${acknowledge.path} is high without a transfer`);
    const allowed = open === undefined ? 0 : maskOf(pins, open.master);
    demand((errors.get() & ~allowed) === 0, "not-zero", `${errors.path} flags a master that gets no acknowledge`);
    if (open === undefined) return undefined;
    demand(now >= open.dataFrom, "early-data", `${acknowledge.path} is high before the data phase may begin`);
    counts.beats++;
    if (--open.left === 0) queue.shift();
    return open;
  }

  const endsBurst = (open?: Open): boolean => open?.size === sizeCode.wordBurst && open.left === 1;

  function writePhase(): void {
    const open = beat(writes, pins.sl_wrdack, pins.sl_mwrerr);
    demand(
      high(pins.sl_wrcomp) === (open?.left === 0),
      "complete",
      "wrComp must come with the last word, and only then",
    );
    demand(
      high(pins.sl_wrbterm) === endsBurst(open),
      "terminate",
      "wrBTerm must come with a burst's last word but one",
    );
  }

  function readPhase(): void {
    const due = reads.at(0)?.completed === true;
    const open = beat(reads, pins.sl_rddack, pins.sl_mrderr);
    demand(due === (open?.left === 0), "complete", "the last word must come in the clock after rdComp");
    demand(
      high(pins.sl_rdbterm) === endsBurst(open),
      "terminate",
      "rdBTerm must come with a burst's last word but one",
    );
    if (high(pins.sl_rdcomp)) {
      const ending = reads.at(0);
      demand(ending?.left === 1, "complete", "rdComp is high, but the next word is not a read's last");
      reads[0].completed = true;
    }
    const index = pins.sl_rdwdaddr.get();
    if (open === undefined)
      demand(index === 0 && pins.sl_rddbus.getBig() === 0n, "not-zero", "rdDBus or rdWdAddr is driven without rdDAck");
    else if (isLine(open.size)) {
      const bit = 1 << (index % open.beats);
      demand((open.seen & bit) === 0, "word-address", "a word of a line came twice");
      open.seen |= bit;
    }
  }

  function promotion(queue: readonly Open[], prim: Probe, delay: number): void {
    const waiting = high(prim) ? queue.find(({ dataFrom }) => dataFrom === Infinity) : undefined;
    if (waiting === undefined) return;
    const earlier = queue.slice(0, queue.indexOf(waiting));
    demand(
      earlier.every(({ completed }) => completed),
      "promotion",
      `${prim.path} is high before the primary transfer completes`,
    );
    waiting.dataFrom = now + delay;
  }

  const outputs = Object.entries(pins).flatMap(([name, pin]) => (name.startsWith("sl_") ? [pin] : []));
  onBusyEdges(sim, clock, [pins.plb_pavalid, pins.plb_savalid, ...outputs], () => {
    now++;
    if (reset !== undefined && reset.bits() !== "0") {
      reads.length = writes.length = unanswered = 0;
      shown = undefined;
      return true;
    }
    const busy = [...reads, ...writes].reduce((mask, { master }) => mask | maskOf(pins, master), 0);
    demand(pins.sl_mbusy.get() === busy, "busy", "MBusy must mark the masters with an open transfer, and no others");
    addressPhase();
    writePhase();
    readPhase();
    promotion(writes, pins.plb_wrprim, 1);
    promotion(reads, pins.plb_rdprim, 2);
    return busy !== 0 || high(pins.plb_pavalid) || high(pins.plb_savalid);
  });
  return counts;
}
