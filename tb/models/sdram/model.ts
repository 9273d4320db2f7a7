import { mt48lc2m32b2, type SdramPart } from "../../../rtl/sdram/part.ts";
import { InputError, SimulationError, type Probe, type Simulation } from "../../../sim/index.ts";
import { formatTime } from "../../../sim/kernel/time.ts";
import type { AnyClock } from "../edges.ts";
import { SparseMemory } from "../sparse-memory.ts";
import { DataPath } from "./data-path.ts";
import { burstColumn, decodeMode, type SdramMode } from "./mode.ts";
import { checkPins, type SdramPins } from "./pins.ts";
import { BankRules, type Fail } from "./rules.ts";

/** By RAS#, CAS# and WE#. */
const names = ["LOAD MODE", "AUTO REFRESH", "PRECHARGE", "ACTIVE", "WRITE", "READ", "BURST TERMINATE"] as const;

/** A command as the device took it. `time` is in picoseconds. */
export interface SdramCommand {
  readonly name: (typeof names)[number];
  readonly bank: number;
  readonly address: number;
  readonly time: number;
}

/** How an SDRAM model is set up. */
export interface SdramModelOptions {
  /** `mt48lc2m32b2` by default. */
  readonly part?: SdramPart;
  /** How many refreshes may be owed: 8 by default. */
  readonly postponedRefreshes?: number;
  /** Starts initialised, with this mode register and all banks closed: for a run from a snapshot. */
  readonly mode?: number;
  readonly bytes?: SparseMemory;
  readonly onCommand?: (command: SdramCommand) => void;
}

/** A running SDRAM model. */
export interface SdramModel {
  /** The back door. From the top, an address is row, bank, column and byte lane. */
  readonly bytes: SparseMemory;
  /** How often each command has come. */
  readonly counts: Readonly<Record<SdramCommand["name"], number>>;
}

interface Burst {
  readonly isWrite: boolean;
  readonly bank: number;
  readonly page: number;
  readonly start: number;
  readonly length: number;
  readonly closes: boolean;
  readonly mode: SdramMode;
  step: number;
}

/** A single-data-rate SDRAM with four banks. It fails the simulation at the first edge that breaks a rule. */
export function sdramModel(
  sim: Simulation,
  clock: AnyClock,
  pins: SdramPins,
  options: SdramModelOptions = {},
): SdramModel {
  const { part = mt48lc2m32b2, postponedRefreshes = 8, bytes = new SparseMemory(), onCommand } = options;
  checkPins(pins, part);
  if (!Number.isInteger(postponedRefreshes) || postponedRefreshes < 0)
    throw new InputError(`The SDRAM's postponedRefreshes must be a whole number, but is ${postponedRefreshes}.`);
  const fail: Fail = (rule, cause) => {
    throw new SimulationError(`At ${formatTime(sim.now)}, the SDRAM on ${pins.dq.path} reports ${rule}: ${cause}.`);
  };
  const rules = new BankRules(part, postponedRefreshes, fail);
  const data = new DataPath(pins.dq, bytes, part, fail);
  const columns = 2 ** part.columnBits;
  const counts = {
    "LOAD MODE": 0,
    "AUTO REFRESH": 0,
    PRECHARGE: 0,
    ACTIVE: 0,
    WRITE: 0,
    READ: 0,
    "BURST TERMINATE": 0,
  };
  let mode: SdramMode | undefined;
  let burst: Burst | undefined;
  let sinceMode = Infinity;
  let isAwake = true;
  let refreshesItself = false;

  function level(pin: Probe | undefined, absent: number): number {
    if (pin === undefined) return absent;
    const value = pin.reader.number();
    if (value >= 0) return value;
    // Until its reset, a controller's pins may be anything.
    return counts.PRECHARGE === 0 && mode === undefined ? 1 : fail("unknown", `${pin.path} is ${pin.bits()}`);
  }

  function setMode(value: number): void {
    const decoded = decodeMode(value);
    mode = typeof decoded === "string" ? fail("mode", `in 0x${value.toString(16)}, ${decoded}`) : decoded;
  }

  function endBurst(): void {
    if (burst?.closes === true) rules.autoPrecharge(burst.bank);
    burst = undefined;
  }

  function startBurst({ name, bank, address }: SdramCommand): void {
    endBurst();
    if (mode === undefined) return fail("start-up", `${name} comes before LOAD MODE`);
    const isWrite = name === "WRITE";
    const page = rules.access(name, bank) * 4 + bank;
    const start = ((address & 0x3ff) | ((address >> 1) & 0x400)) % columns;
    const length = isWrite && mode.singleWrites ? 1 : mode.burstLength;
    burst = { isWrite, bank, page, start, length, closes: (address & 0x400) !== 0 && length < Infinity, mode, step: 0 };
  }

  function execute(command: SdramCommand): void {
    const { name, bank, address } = command;
    rules.anyCommand(name);
    if (sinceMode < 2) fail("tMRD", `${name} comes 1 clock after LOAD MODE, and needs 2`);
    if (name === "READ" || name === "WRITE") startBurst(command);
    else if (name === "BURST TERMINATE") endBurst();
    else if (name === "ACTIVE") rules.activate(bank, address % 2 ** part.rowBits);
    else if (name === "AUTO REFRESH") rules.refresh();
    else if (name === "PRECHARGE") {
      for (const each of (address & 0x400) === 0 ? [bank] : [0, 1, 2, 3]) {
        if (burst?.bank === each) endBurst();
        rules.precharge(each);
      }
    } else {
      rules.loadMode();
      setMode(address);
      sinceMode = 0;
    }
    counts[name]++;
    onCommand?.(command);
  }

  function moveWord(current: Burst, mask: number): void {
    const column = burstColumn(current.mode, columns, current.start, current.step++);
    const address = ((current.page * columns + column) * part.dataWidth) / 8;
    if (!current.isWrite) data.read(address, current.mode.casLatency);
    else if (data.write(address, mask)) rules.wrote(current.bank);
  }

  if (options.mode !== undefined) {
    setMode(options.mode);
    rules.skipStartUp(sim.now);
  }
  sim.onEdge(clock, () => {
    rules.advance(sim.now, refreshesItself);
    sinceMode++;
    const code =
      level(pins.cs_n, 0) === 1 ? 7 : level(pins.ras_n, 1) * 4 + level(pins.cas_n, 1) * 2 + level(pins.we_n, 1);
    const name = names.at(code);
    const wasAwake = isAwake;
    isAwake = level(pins.cke, 1) === 1;
    if (!wasAwake) {
      // In a burst, a low CKE only suspends the clock.
      if (isAwake && name !== undefined && burst === undefined && !data.isReading)
        fail("cke", `${name} comes at the edge that ends a power-down, and is lost`);
      refreshesItself &&= !isAwake;
      return;
    }
    if (burst !== undefined && burst.step === burst.length) endBurst();
    if (name !== undefined) execute({ name, bank: level(pins.ba, 0), address: level(pins.addr, 0), time: sim.now });
    refreshesItself = name === "AUTO REFRESH" && !isAwake;
    if (burst === undefined && !data.isReading) return;
    const mask = level(pins.dqm, 0);
    if (burst !== undefined) moveWord(burst, mask);
    data.drive(mask);
  });
  return { bytes, counts };
}
