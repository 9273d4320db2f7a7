import { hex } from "../../../rtl/lib/options.ts";
import { InputError, SimulationError, type Simulation } from "../../../sim/index.ts";
import { isIdle, line, namesOf, parityOf, type PciAgent, type Sample } from "./lines.ts";
import { TransactionRules, type Broken, type PciTransaction } from "./transaction-rules.ts";

/** What the monitor of a `pciBus` can be told. */
export interface PciMonitorOptions {
  /** The numbers of rules not to check, from 1 to 31. */
  readonly waive?: readonly number[];
  readonly onTransaction?: (transaction: PciTransaction) => void;
}

/** What AD carried at one edge, for the parity rules of the next two. */
interface Carried {
  readonly kind: "address" | "data" | "moved";
  readonly receiver?: PciAgent;
  wrong?: boolean;
}

const sustained = line.framen | line.irdyn | line.trdyn | line.stopn | line.devseln | line.perrn;
const lowLines = ({ frame, irdy, trdy, stop, devsel, perr }: Sample): number =>
  (frame ? line.framen : 0) |
  (irdy ? line.irdyn : 0) |
  (trdy ? line.trdyn : 0) |
  (stop ? line.stopn : 0) |
  (devsel ? line.devseln : 0) |
  (perr ? line.perrn : 0);

/** The rules that span transactions: ownership of the lines, arbitration, repeats and parity. */
export class Monitor {
  readonly #agents: readonly PciAgent[];
  readonly #broken: Broken;
  readonly #onTransaction: PciMonitorOptions["onTransaction"];
  /** Each agent at the edge before, and for how many edges it has owned an idle bus. */
  readonly #before: { drives: number; granted: boolean; parked: number }[] = [];
  /** The first phases of the transactions that got Retry. */
  readonly #retried = new Map<string, string>();
  #current: TransactionRules | undefined;
  /** The transaction whose last phase completed at the edge before. */
  #ended: TransactionRules | undefined;
  #backingOff: { readonly master: PciAgent; readonly neededEdges: number; edges: number } | undefined;
  #carried: Carried | undefined;
  #carriedEarlier: Carried | undefined;

  constructor(sim: Simulation, agents: readonly PciAgent[], { waive = [], onTransaction }: PciMonitorOptions) {
    const stray = waive.find((rule) => !Number.isInteger(rule) || rule < 1 || rule > 31);
    if (stray !== undefined) throw new InputError(`The PCI rules are numbered from 1 to 31, but waive has ${stray}.`);
    this.#agents = agents;
    this.#onTransaction = onTransaction;
    this.#broken = (rule, problem) => {
      if (!waive.includes(rule))
        throw new SimulationError(`At ${sim.now / 1000} ns, the PCI bus breaks rule ${rule}: ${problem}.`);
    };
  }

  edge(now: Sample, was: Sample): void {
    while (this.#before.length < this.#agents.length) this.#before.push({ drives: 0, granted: false, parked: 0 });
    if (now.reset) this.#inReset(was);
    else {
      this.#checkOwners(was);
      this.#checkGrants(now, was);
      this.#checkParity(now, was);
      this.#follow(now, was);
    }
    this.#agents.forEach(({ drives, granted }, index) => {
      const before = this.#before[index];
      before.drives = now.reset ? 0 : drives;
      before.granted = granted;
      before.parked = granted && isIdle(now) ? before.parked + 1 : 0;
    });
  }

  finish(): void {
    for (const which of this.#retried.keys()) this.#broken(25, `${which} got Retry and was never repeated`);
  }

  #inReset(was: Sample): void {
    this.#current = this.#ended = this.#backingOff = this.#carried = this.#carriedEarlier = undefined;
    this.#retried.clear();
    // Models learn of a reset at an edge.
    const active = was.reset ? this.#agents.find(({ drives, granted }) => drives !== 0 || granted) : undefined;
    if (active !== undefined) this.#broken(1, `${active.name} drives a line or has GNT# during RST#`);
  }

  #driverOf(lines: number): PciAgent | undefined {
    return this.#agents.find(({ drives }) => (drives & lines) !== 0);
  }

  #checkOwners(was: Sample): void {
    let [taken, takenBefore] = [0, 0];
    for (const { drives } of this.#before) takenBefore |= drives;
    this.#agents.forEach(({ name, drives: all }, index) => {
      const [drives, drove] = [all & ~line.serrn, this.#before[index].drives];
      if ((drives & taken) !== 0)
        this.#broken(2, `${this.#driverOf(drives & taken)?.name} and ${name} both drive ${namesOf(drives & taken)}`);
      const seized = drives & ~drove & takenBefore;
      if (seized !== 0) this.#broken(2, `${name} takes ${namesOf(seized)} with no turnaround clock`);
      const dropped = drove & ~drives & sustained & lowLines(was);
      if (dropped !== 0) this.#broken(3, `${name} lets go of ${namesOf(dropped)} without driving it high`);
      taken |= drives;
    });
  }

  #checkGrants(now: Sample, was: Sample): void {
    let holders = 0;
    this.#agents.forEach(({ name, granted, drives }, index) => {
      const before = this.#before[index];
      if (granted && ++holders > 1) this.#broken(4, "two GNT# are low");
      if (granted && !before.granted && isIdle(was) && this.#before.some((other) => other.granted))
        this.#broken(4, `GNT# passes to ${name} on an idle bus with no clock between`);
      const parking = drives & (line.ad | line.cben);
      if (before.parked > 8 && parking !== (line.ad | line.cben))
        this.#broken(31, `${name} leaves AD or C/BE# floating on an idle bus that it owns`);
      if (parking !== 0 && !before.granted && isIdle(was) && isIdle(now))
        this.#broken(31, `${name} drives an idle bus without GNT#`);
    });
    const backingOff = this.#backingOff;
    if (backingOff === undefined) return;
    if (backingOff.master.requests) this.#broken(24, `${backingOff.master.name} asks again too soon after STOP#`);
    if (++backingOff.edges === backingOff.neededEdges) this.#backingOff = undefined;
  }

  #checkParity(now: Sample, was: Sample): void {
    this.#agents.forEach(({ name, drives }, index) => {
      if (((drives & line.par) !== 0) !== ((this.#before[index].drives & line.ad) !== 0))
        this.#broken(27, `the PAR of ${name} does not follow its AD by one clock`);
    });
    const [carried, earlier] = [this.#carried, this.#carriedEarlier];
    if (carried !== undefined) carried.wrong = now.par !== parityOf(was);
    if (carried?.wrong === true && this.#driverOf(line.par)?.feigns !== true)
      this.#broken(27, `PAR is wrong for ${hex(was.ad)}`);
    if (now.perr) {
      const agent = this.#driverOf(line.perrn);
      if (earlier?.kind !== "moved" || agent === undefined || agent !== earlier.receiver)
        this.#broken(28, "PERR# is not from the receiver of a word, two clocks after it");
      else if (!agent.feigns && !(earlier.wrong === true && agent.respondsToParity()))
        this.#broken(28, `${agent.name} drives PERR# for a good word, or with its parity response off`);
    }
    if (!now.serr && this.#driverOf(line.serrn) !== undefined) this.#broken(29, "SERR# is driven high");
    if (now.serr && was.serr && !(earlier?.kind === "address" && earlier.wrong === true))
      this.#broken(29, "SERR# is low for more than a clock");
    [this.#carried, this.#carriedEarlier] = [undefined, carried];
  }

  #follow(now: Sample, was: Sample): void {
    const [current, ended] = [this.#current, this.#ended];
    this.#ended = undefined;
    if (ended !== undefined && now.irdy) this.#broken(10, "IRDY# is still low after the last phase");
    if (ended !== undefined && (now.trdy || now.stop || now.devsel))
      this.#broken(19, "TRDY#, STOP# or DEVSEL# is still low after the last phase");
    if (current !== undefined) return this.#continue(current, now, was);
    if (now.frame) return this.#begin(now, was, ended);
    if (now.irdy) this.#broken(7, "IRDY# is low outside a transaction");
    if (now.devsel) this.#broken(13, "DEVSEL# is low outside a transaction");
    if (now.trdy || now.stop) this.#broken(15, "TRDY# or STOP# is low outside a transaction");
  }

  #begin(now: Sample, was: Sample, ended: TransactionRules | undefined): void {
    const master = this.#driverOf(line.framen);
    if (master === undefined) return this.#broken(5, "FRAME# comes from a device that is not among the bus's devices");
    if (!this.#before[this.#agents.indexOf(master)].granted) this.#broken(5, `${master.name} starts without GNT#`);
    if (!isIdle(was) && !(ended?.master === master && ended.isWrite))
      this.#broken(5, `${master.name} starts with no idle clock, and not after its own write`);
    this.#current = new TransactionRules(now, was, master, this.#agents, this.#broken);
    this.#carried = { kind: "address" };
  }

  #continue(current: TransactionRules, now: Sample, was: Sample): void {
    const record = current.edge(now, was);
    const { master, target, isWrite } = current;
    if (current.isAtAddress) this.#carried = { kind: "address" };
    else if (isWrite ? now.irdy : now.trdy)
      this.#carried = { kind: now.irdy && now.trdy ? "moved" : "data", receiver: isWrite ? target : master };
    if (record === undefined) return;
    this.#current = undefined;
    const { ending, command, address } = record;
    if (ending !== "master-abort") this.#ended = current;
    if (ending === "retry" || ending === "disconnect")
      this.#backingOff = { master, neededEdges: master.requests ? 2 : 1, edges: 0 };
    const which = `the ${command} of ${master.name} at ${hex(address)}`;
    if (ending !== "master-abort" && (this.#retried.get(which) ?? current.firstPhase) !== current.firstPhase)
      this.#broken(25, `${which} is repeated with other byte enables or data`);
    if (ending === "retry") this.#retried.set(which, current.firstPhase);
    else this.#retried.delete(which);
    this.#onTransaction?.(record);
  }
}
