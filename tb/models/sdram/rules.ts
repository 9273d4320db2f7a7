import type { SdramPart } from "../../../rtl/sdram/part.ts";
import { picoseconds } from "../../../sim/index.ts";
import { formatTime } from "../../../sim/kernel/time.ts";

const gaps = ["tRCD", "tRP", "tRAS", "tRC", "tRRD", "tRFC", "tWR"] as const;
type Gap = (typeof gaps)[number];

/** What the SDRAM model checks. A failure's message has the name. */
export type SdramRule =
  | Gap
  | "tMRD"
  | "tRASMax"
  | "start-up"
  | "late-refresh"
  | "closed-bank"
  | "open-bank"
  | "mode"
  | "cke"
  | "unknown"
  | "contention";

export type Fail = (rule: SdramRule, cause: string) => never;

class Bank {
  row: number | undefined;
  activated = -Infinity;
  precharged = -Infinity;
  written = -Infinity;
  /** At power-up a bank may be in any state. */
  isKnown = false;
}

/** The state of the banks, and every rule on the order of commands and the time between them. */
export class BankRules {
  readonly #banks = [new Bank(), new Bank(), new Bank(), new Bank()];
  readonly #part: SdramPart;
  readonly #least: ReadonlyMap<Gap, number>;
  readonly #postponed: number;
  readonly #fail: Fail;
  #refreshed = -Infinity;
  #refreshes = 0;
  #isInitialised = false;
  #refreshDeadline = Infinity;
  #rowDeadline = Infinity;
  #now = 0;

  constructor(part: SdramPart, postponed: number, fail: Fail) {
    this.#part = part;
    this.#least = new Map(gaps.map((gap) => [gap, picoseconds(part[gap])]));
    this.#postponed = postponed;
    this.#fail = fail;
  }

  /** As if the start-up sequence had just ended. */
  skipStartUp(now: number): void {
    this.#now = now;
    for (const bank of this.#banks) bank.isKnown = true;
    this.#isInitialised = true;
    this.catchUp();
  }

  /** No refresh is owed. */
  catchUp(): void {
    this.#refreshDeadline = this.#now + (this.#postponed + 1) * picoseconds(this.#part.tREFI);
  }

  advance(now: number, refreshesItself: boolean): void {
    this.#now = now;
    if (refreshesItself) this.catchUp();
    if (now > this.#refreshDeadline)
      this.#fail("late-refresh", `more than ${this.#postponed} refreshes are owed, at one in ${this.#part.tREFI}`);
    if (now > this.#rowDeadline) this.#fail("tRASMax", `a row has been open for more than ${this.#part.tRASMax}`);
  }

  anyCommand(name: string): void {
    if (!this.#isInitialised && this.#now < picoseconds(this.#part.powerUp))
      this.#fail("start-up", `${name} comes within ${this.#part.powerUp} of power-up`);
    this.#gap("tRFC", this.#refreshed, name, "AUTO REFRESH");
  }

  activate(index: number, row: number): void {
    const bank = this.#banks[index];
    const name = `ACTIVE of bank ${index}`;
    if (!this.#isInitialised) this.#fail("start-up", `${name} comes before LOAD MODE`);
    if (bank.row !== undefined) this.#fail("open-bank", `${name} finds row ${bank.row} open`);
    this.#gap("tRP", bank.precharged, name, "its PRECHARGE");
    this.#gap("tRC", bank.activated, name, "its last ACTIVE");
    for (const other of this.#banks) if (other !== bank) this.#gap("tRRD", other.activated, name, "that of another");
    bank.row = row;
    bank.activated = this.#now;
    this.#watchRows();
  }

  /** Returns the open row. */
  access(name: string, index: number): number {
    const { row, activated } = this.#banks[index];
    if (row === undefined) return this.#fail("closed-bank", `${name} goes to bank ${index}, which has no open row`);
    this.#gap("tRCD", activated, name, `the ACTIVE of bank ${index}`);
    return row;
  }

  wrote(index: number): void {
    this.#banks[index].written = this.#now;
  }

  precharge(index: number): void {
    const bank = this.#banks[index];
    if (bank.isKnown && bank.row === undefined) return;
    this.#gap("tRAS", bank.activated, `PRECHARGE of bank ${index}`, "its ACTIVE");
    this.#gap("tWR", bank.written, `PRECHARGE of bank ${index}`, "its last word was written");
    this.#close(bank, this.#now);
  }

  /** The device begins it by itself, as soon as tRAS and tWR allow. */
  autoPrecharge(index: number): void {
    const bank = this.#banks[index];
    const { tRAS, tWR } = this.#part;
    this.#close(bank, Math.max(this.#now, bank.activated + picoseconds(tRAS), bank.written + picoseconds(tWR)));
  }

  refresh(): void {
    this.#allIdle("AUTO REFRESH");
    for (const { activated } of this.#banks) this.#gap("tRC", activated, "AUTO REFRESH", "an ACTIVE");
    this.#refreshed = this.#now;
    this.#refreshes++;
    // Early refreshes count too, but no more of them than may be late.
    const interval = picoseconds(this.#part.tREFI);
    const furthest = this.#now + (2 * this.#postponed + 1) * interval;
    if (this.#isInitialised) this.#refreshDeadline = Math.min(this.#refreshDeadline + interval, furthest);
  }

  loadMode(): void {
    this.#allIdle("LOAD MODE");
    if (this.#isInitialised) return;
    if (this.#refreshes < 2) this.#fail("start-up", `LOAD MODE comes after ${this.#refreshes} of 2 AUTO REFRESH`);
    this.skipStartUp(this.#now);
  }

  #allIdle(name: string): void {
    this.#banks.forEach(({ isKnown, row, precharged }, index) => {
      if (!isKnown) this.#fail("start-up", `${name} comes before bank ${index} has been precharged`);
      if (row !== undefined) this.#fail("open-bank", `${name} finds row ${row} of bank ${index} open`);
      this.#gap("tRP", precharged, name, `the PRECHARGE of bank ${index}`);
    });
  }

  #close(bank: Bank, time: number): void {
    bank.row = undefined;
    bank.isKnown = true;
    bank.precharged = time;
    this.#watchRows();
  }

  #watchRows(): void {
    const opened = this.#banks.map(({ row, activated }) => (row === undefined ? Infinity : activated));
    this.#rowDeadline = Math.min(...opened) + picoseconds(this.#part.tRASMax);
  }

  #gap(rule: Gap, since: number, later: string, earlier: string): void {
    const least = this.#least.get(rule) ?? 0;
    const gap = this.#now - since;
    if (gap >= least) return;
    const distance = gap < 0 ? "before" : `${formatTime(gap)} after`;
    this.#fail(rule, `${later} comes ${distance} ${earlier}, and needs ${formatTime(least)}`);
  }
}
