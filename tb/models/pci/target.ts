import { InputError } from "../../../sim/index.ts";
import { checkProbability, seededRandom } from "../random.ts";
import { SparseMemory } from "../sparse-memory.ts";
import { wordView } from "../wishbone/memory.ts";
import type { PciBus } from "./bus.ts";
import { commandOf, line } from "./lines.ts";
import { ioEnablesAgree } from "./transaction-rules.ts";
import { drawWaits, type PciWaits } from "./waits.ts";

/** Some bytes of an address space. */
export interface PciRange {
  readonly base: number;
  readonly size: number;
}

/** The options of `pciTarget`. It claims only what they name. */
export interface PciTargetOptions {
  readonly name?: string;
  readonly memory?: PciRange;
  readonly io?: PciRange;
  /** Its IDSEL is AD[11 + `device`]. */
  readonly device?: number;
  /** It claims type 1 cycles for this bus number, as a bridge would. */
  readonly secondaryBus?: number;
  /** Its answer to Interrupt Acknowledge. */
  readonly vector?: number;
  /** `"medium"` by default. */
  readonly decode?: keyof typeof claimEdges;
  readonly waits?: PciWaits;
  /** The chance of Retry for a transaction, and of a disconnect, with or without data, for a word. */
  readonly retries?: number;
  readonly disconnects?: number;
  readonly seed?: number;
  /** Whether it answers a bad word with PERR#; true by default. */
  readonly parityResponse?: boolean;
}

/** What the target does in one transaction, in place of chance. Each number is the index of a word. */
export interface PciTargetPlan {
  /** STOP# in place of this word: Retry if it is 0, and otherwise a disconnect without data. */
  readonly stopBefore?: number;
  /** A disconnect with this word. */
  readonly stopWith?: number;
  readonly abortAt?: number;
  /** A read word with the wrong PAR. */
  readonly badParityAt?: number;
  /** A written word that it answers with PERR#, whatever its parity. */
  readonly perrAt?: number;
}

/** The back door of one address space. Addresses are those of the bus. */
export interface PciSpace {
  readonly bytes: SparseMemory;
  getWord(address: number): number;
  setWord(address: number, word: number, enables?: number): void;
}

/** A PCI target. */
export interface PciTarget {
  readonly memory: PciSpace;
  readonly io: PciSpace;
  /** Plain storage: by AD[10:0] for type 0, and by AD[23:0] for type 1. */
  readonly configuration: PciSpace;
  /** Queues a plan for each of its next transactions. */
  plan(...plans: PciTargetPlan[]): void;
}

const claimEdges = { fast: 2, medium: 3, slow: 4, subtractive: 5 } as const;

function emptySpace(): PciSpace {
  const words = wordView(new SparseMemory(), 4, false);
  return { ...words, getWord: (address) => Number(words.getWord(address)) };
}

const holds = (range: PciRange | undefined, address: number): boolean =>
  range !== undefined && address >= range.base && address < range.base + range.size;

/** Puts a target on the bus. */
export function pciTarget(bus: PciBus, options: PciTargetOptions): PciTarget {
  const { name = "the target model", device, secondaryBus, vector, decode = "medium", parityResponse = true } = options;
  const retries = checkProbability("retries", options.retries ?? 0);
  const disconnects = checkProbability("disconnects", options.disconnects ?? 0);
  if (!Object.hasOwn(claimEdges, decode))
    throw new InputError(`decode must be one of ${Object.keys(claimEdges).join(", ")}, but is "${decode}".`);
  if (device !== undefined && !(Number.isInteger(device) && device >= 0 && device <= 20))
    throw new InputError(`device must be from 0 to 20, but is ${device}.`);
  const random = seededRandom(options.seed);
  const nextWaits = drawWaits(options.waits ?? 0, random);
  const [memory, io, configuration, vectors] = [emptySpace(), emptySpace(), emptySpace(), emptySpace()];
  vectors.setWord(0, vector ?? 0);
  const plans: PciTargetPlan[] = [];
  const isSelected = (address: number): boolean =>
    (address & 3) === 0
      ? device !== undefined && ((address >>> (11 + device)) & 1) === 1
      : (address & 3) === 1 && ((address >>> 16) & 0xff) === secondaryBus;
  const pins = bus.join({ name, isMaster: false, parityResponse, isSelected, run });

  function claim(): readonly [PciSpace, number] | undefined {
    const { ad, cbe } = bus.now;
    const command = commandOf(cbe);
    if (command.startsWith("memory") && holds(options.memory, ad)) return [memory, ad];
    if (command.startsWith("io") && holds(options.io, ad)) return [io, ad];
    if (command.startsWith("config") && isSelected(ad)) return [configuration, ad & (ad % 2 === 0 ? 0x7ff : 0xff_ffff)];
    return command === "interrupt_acknowledge" && vector !== undefined ? [vectors, 0] : undefined;
  }

  function byChance(index: number): PciTargetPlan {
    if (index === 0 && random.chance(retries)) return { stopBefore: 0 };
    if (!random.chance(disconnects)) return {};
    return index > 0 && random.chance(0.5) ? { stopBefore: index } : { stopWith: index };
  }

  function* serve(space: PciSpace, start: number): Generator<void> {
    const isWrite = bus.now.cbe % 2 === 1;
    const scripted = plans.shift();
    for (let edge = 2; edge < claimEdges[decode]; edge++) yield;
    pins.drive("devseln", 0);
    pins.drive("stopn", 1);
    for (let index = 0, address = start; ; index++, address += 4) {
      const plan = scripted ?? byChance(index);
      // AD must turn round, byte enables must be seen, and DEVSEL# must come before an abort.
      const mustWait = index === 0 && (plan.abortAt === 0 || space === io || (decode === "fast" && !isWrite));
      pins.drive("trdyn", 1);
      for (let waits = Math.max(nextWaits(), Number(mustWait)); waits > 0; waits--) yield;
      const aborts = plan.abortAt === index || (space === io && !ioEnablesAgree(address, bus.now.cbe));
      const moves = !aborts && plan.stopBefore !== index;
      const isFinal = space !== memory || start % 4 !== 0 || !holds(options.memory, address + 4);
      const stops = !moves || plan.stopWith === index || (isFinal && bus.now.frame);
      pins.drive("devseln", Number(aborts));
      pins.drive("trdyn", Number(!moves));
      pins.drive("stopn", Number(!stops));
      if (!isWrite) pins.drive("ad", space.getWord(address));
      pins.spoilsParity = plan.badParityAt === index;
      do yield;
      while (!bus.now.irdy);
      if (moves && isWrite) {
        space.setWord(address, bus.now.ad, ~bus.now.cbe);
        pins.receive(plan.perrAt === index);
      }
      if (stops) pins.drive("trdyn", 1);
      if (stops) while (bus.now.frame) yield;
      if (!bus.now.frame) return;
    }
  }

  function* run(): Generator<void> {
    for (;;) {
      pins.release(line.devseln | line.trdyn | line.stopn);
      const claimed = bus.now.frame && !bus.was.frame ? claim() : undefined;
      if (claimed !== undefined) {
        yield* serve(...claimed);
        for (const control of ["devseln", "trdyn", "stopn"] as const) pins.drive(control, 1);
        pins.release(line.ad);
      }
      yield;
    }
  }

  return { memory, io, configuration, plan: (...more) => void plans.push(...more) };
}
