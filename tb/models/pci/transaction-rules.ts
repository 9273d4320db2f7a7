import type { PciCommand } from "../../../rtl/pci/commands.ts";
import { commandOf, completes, line, type PciAgent, type PciEnding, type Sample } from "./lines.ts";

/** A transaction that has ended. */
export interface PciTransaction {
  /** The names of its agents. */
  readonly master: string;
  readonly target: string | undefined;
  readonly command: PciCommand | "reserved";
  readonly address: number;
  /** For each word that moved: its value, its byte enables (active high), and its edge, the address phase being 1. */
  readonly data: readonly number[];
  readonly enables: readonly number[];
  readonly edges: readonly number[];
  readonly claimEdge: number | undefined;
  /** No idle clock came before it. */
  readonly backToBack: boolean;
  readonly ending: PciEnding;
}

export type Broken = (rule: number, problem: string) => void;

/** Whether AD[1:0] names the lowest enabled byte, or no byte is enabled. */
export function ioEnablesAgree(address: number, cbe: number): boolean {
  const enables = ~cbe & 0xf;
  return enables === 0 || (enables & -enables) === 1 << (address & 3);
}

/** Follows one transaction from its address phase, and checks the rules that hold within it. */
export class TransactionRules {
  readonly master: PciAgent;
  readonly address: number;
  target: PciAgent | undefined;
  code: number;
  /** The byte enables and the written word of the first phase, which a repeat must have too. */
  firstPhase = "";
  readonly #agents: readonly PciAgent[];
  readonly #selected: readonly PciAgent[];
  readonly #broken: Broken;
  readonly #backToBack: boolean;
  readonly #moved = { data: new Array<number>(), enables: new Array<number>(), edges: new Array<number>() };
  #edge = 1;
  #phaseStart = 1;
  #claimEdge: number | undefined;
  #stopped = false;
  #overdue = false;

  constructor(now: Sample, was: Sample, master: PciAgent, agents: readonly PciAgent[], broken: Broken) {
    this.master = master;
    this.address = now.ad;
    this.code = now.cbe;
    this.#agents = agents;
    this.#selected = agents.filter((agent) => agent.isSelected(now.ad));
    this.#broken = broken;
    this.#backToBack = was.irdy;
    this.#addressPhase(now);
  }

  get isWrite(): boolean {
    return this.code % 2 === 1;
  }

  /** Whether the last edge was an address phase. */
  get isAtAddress(): boolean {
    return this.#edge === 1;
  }

  /** Returns the record once the transaction is over. */
  edge(now: Sample, was: Sample): PciTransaction | undefined {
    if (this.#edge === 1 && commandOf(this.code) === "dual_address") {
      this.code = now.cbe;
      return void this.#addressPhase(now);
    }
    this.#edge++;
    if (now.devsel && this.#claimEdge === undefined) this.#claim();
    this.#checkMaster(now, was);
    if (!now.frame && !now.irdy) return this.#record("master-abort");
    this.#checkTarget(now, was);
    this.#checkData(now, was);
    if (!completes(now)) return undefined;
    this.#completePhase(now);
    if (now.frame) return undefined;
    const hasMoved = this.#moved.data.length > 0;
    return this.#record(!now.devsel ? "target-abort" : !now.stop ? "complete" : hasMoved ? "disconnect" : "retry");
  }

  #addressPhase(now: Sample): void {
    const lines = line.ad | line.cben;
    if ((this.master.drives & lines) !== lines || now.ad < 0 || now.cbe < 0)
      this.#broken(6, "AD or C/BE# is not driven in the address phase");
    if (now.irdy) this.#broken(7, "IRDY# is low in the address phase");
    if (now.devsel) this.#broken(13, "DEVSEL# is low in the address phase");
  }

  #claim(): void {
    const command = commandOf(this.code);
    this.#claimEdge = this.#edge;
    this.target = this.#agents.find(({ drives }) => (drives & line.devseln) !== 0);
    if (this.#edge > 5) this.#broken(13, `DEVSEL# first falls at edge ${this.#edge}`);
    if (command === "special_cycle" || command === "reserved") this.#broken(13, `a ${command} command is claimed`);
    if (command.startsWith("config") && !this.#selected.some((agent) => agent === this.target))
      this.#broken(14, `${this.target?.name} claims a configuration cycle that does not select it`);
  }

  #checkMaster(now: Sample, was: Sample): void {
    const isUnclaimed = this.#claimEdge === undefined;
    if (was.frame && !now.frame && !now.irdy) this.#broken(8, "FRAME# rises while IRDY# is high");
    if (!was.frame && now.frame) this.#broken(8, "FRAME# falls again");
    if (was.irdy && !completes(was)) {
      const changed = !now.irdy || now.frame !== was.frame;
      if (changed && !isUnclaimed) this.#broken(9, "IRDY# or FRAME# changes before the phase completes");
      if (changed && isUnclaimed && this.#edge <= 5) this.#broken(21, "the master gives up before edge 5");
      if (!changed && isUnclaimed && this.#edge > 7) this.#broken(21, "the master goes on without a target");
    }
    if (was.stop && now.irdy && now.frame) this.#broken(18, "FRAME# stays low after STOP#");
    if (now.frame && !now.irdy && this.#edge - this.#phaseStart >= 8) this.#broken(22, "IRDY# takes over 8 clocks");
    if (this.#overdue && now.irdy && now.frame) this.#broken(26, "the burst goes on after its latency time");
  }

  #checkTarget(now: Sample, was: Sample): void {
    if (now.trdy && !now.devsel) this.#broken(15, "TRDY# is low while DEVSEL# is high");
    if (now.stop && this.#claimEdge === undefined) this.#broken(15, "STOP# is low before DEVSEL#");
    const changed = now.devsel !== was.devsel || now.trdy !== was.trdy || now.stop !== was.stop;
    if (changed && (was.trdy || was.stop) && !was.irdy)
      this.#broken(16, "DEVSEL#, TRDY# or STOP# changes before the phase completes");
    if (was.devsel && !now.devsel && !now.stop) this.#broken(17, "DEVSEL# rises before the end, without STOP#");
    if (was.stop && was.frame && !now.stop) this.#broken(18, "STOP# rises before FRAME#");
    if (this.#stopped && (now.trdy || (now.devsel && !was.devsel))) this.#broken(20, "the target goes on after STOP#");
    const limit = this.#phaseStart === 1 ? 16 : 8;
    if (now.devsel && !now.trdy && !now.stop && this.#edge - this.#phaseStart >= limit)
      this.#broken(23, `TRDY# or STOP# takes over ${limit} clocks`);
  }

  #checkData(now: Sample, was: Sample): void {
    const isValid = (sample: Sample): boolean => (this.isWrite ? sample.irdy : sample.trdy);
    const source = this.isWrite ? this.master : this.target;
    if ((this.master.drives & line.cben) === 0 || now.cbe < 0) this.#broken(6, "C/BE# is not driven in a data phase");
    if (this.#edge === 2 && !this.isWrite && (now.trdy || this.#agents.some(({ drives }) => (drives & line.ad) !== 0)))
      this.#broken(12, "a read has no turnaround clock");
    if (isValid(now) && (((source?.drives ?? 0) & line.ad) === 0 || now.ad < 0))
      this.#broken(11, "AD is not driven with valid data");
    const samePhase = this.#edge - this.#phaseStart > 1 && (this.#claimEdge !== undefined || this.#edge <= 5);
    if (samePhase && (now.cbe !== was.cbe || (isValid(was) && now.ad !== was.ad)))
      this.#broken(11, "C/BE# or valid data changes within a phase");
  }

  #completePhase(now: Sample): void {
    if (this.#phaseStart === 1) this.firstPhase = `${now.cbe} ${this.isWrite ? now.ad : ""}`;
    this.#phaseStart = this.#edge;
    this.#stopped ||= now.stop;
    this.#overdue ||= !this.master.granted && this.#edge > this.master.latencyTimer();
    if (!now.trdy) return;
    if (
      commandOf(this.code).startsWith("io") &&
      this.#moved.data.length === 0 &&
      !ioEnablesAgree(this.address, now.cbe)
    )
      this.#broken(30, "an I/O word moves with byte enables that contradict its address");
    this.#moved.data.push(now.ad);
    this.#moved.enables.push(~now.cbe & 0xf);
    this.#moved.edges.push(this.#edge);
  }

  #record(ending: PciEnding): PciTransaction {
    return {
      master: this.master.name,
      target: this.target?.name,
      command: commandOf(this.code),
      address: this.address,
      ...this.#moved,
      claimEdge: this.#claimEdge,
      backToBack: this.#backToBack,
      ending,
    };
  }
}
