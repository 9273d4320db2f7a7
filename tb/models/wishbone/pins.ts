import { cycleType, requestNames, responseNames } from "../../../rtl/lib/wishbone/bundle.ts";
import { InputError, SimulationError, type Probe, type Simulation } from "../../../sim/index.ts";

/** The handles of a bus: a `wishbone` bundle, or an object made from ports of any names. */
export interface WishbonePins<Request extends Probe = Probe, Response extends Probe = Probe> {
  readonly cyc: Request;
  readonly stb: Request;
  readonly adr: Request;
  readonly we?: Request;
  readonly sel?: Request;
  /** At least one of the two data signals is needed. */
  readonly dat_w?: Request;
  readonly cti?: Request;
  readonly bte?: Request;
  readonly lock?: Request;
  readonly dat_r?: Response;
  readonly ack: Response;
  readonly err?: Response;
  readonly rty?: Response;
  readonly stall?: Response;
}

/** What every model must know of its bus. */
export interface WishboneDialect {
  /** B4 pipelined, not B3. */
  readonly pipelined?: boolean;
  /** `adr` counts words. The models' own addresses always count bytes. */
  readonly wordAddressed?: boolean;
}

/** How a slave ends a transfer. */
export type WishboneAnswer = "ack" | "err" | "rty";

/** A number on a bus of up to 32 bits, and a bigint on a wider one. */
export type WishboneWord = number | bigint;

const needed: readonly string[] = ["cyc", "stb", "adr", "ack"];

/** The probes of an inner bundle by its path, such as `"decoder.slaves.ram"`. */
export function wishboneProbes(sim: Simulation, path: string): WishbonePins {
  const probe = (name: string): Probe => sim.probe(`${path}_${name}`);
  const optional = [...requestNames, ...responseNames].flatMap((name) => {
    try {
      return [[name, probe(name)] as const];
    } catch (error) {
      if (error instanceof SimulationError) return [];
      throw error;
    }
  });
  return {
    ...Object.fromEntries(optional),
    cyc: probe("cyc"),
    stb: probe("stb"),
    adr: probe("adr"),
    ack: probe("ack"),
  };
}

/** The sizes that follow from the pins. */
export interface Geometry {
  /** The bytes of a word. */
  readonly lanes: number;
  readonly allLanes: number;
  /** The bytes that one step of `adr` is worth. */
  readonly addressStep: number;
}

export function geometryOf(pins: WishbonePins, { wordAddressed = false }: WishboneDialect): Geometry {
  const missing = needed.find((name) => Reflect.get(pins, name) === undefined);
  const data = pins.dat_r ?? pins.dat_w;
  if (missing !== undefined || data === undefined)
    throw new InputError(`The pins of a Wishbone bus need ${missing ?? "dat_r or dat_w"}.`);
  const lanes = data.width / 8;
  if (![1, 2, 4, 8, 16, 32].includes(lanes))
    throw new InputError(`${data.path} must have 8, 16, 32, 64, 128 or 256 bits, but has ${data.width}.`);
  if (pins.sel !== undefined && pins.sel.width !== lanes)
    throw new InputError(`${pins.sel.path} must have a bit for each of ${lanes} bytes, but has ${pins.sel.width}.`);
  return { lanes, allLanes: 2 ** lanes - 1, addressStep: wordAddressed ? lanes : 1 };
}

/** The byte address on the bus. */
export function addressOn({ adr }: WishbonePins, { addressStep }: Geometry): number {
  const address = (adr.width <= 53 ? adr.get() : Number(adr.getBig())) * addressStep;
  if (address <= Number.MAX_SAFE_INTEGER) return address;
  throw new SimulationError(`${adr.path} is 0x${adr.getBig().toString(16)}, but the models reach only 2^53 bytes.`);
}

/** The word on a data signal. X reads as 0 in a byte that `sel` leaves out, and throws in any other. */
export function wordOn(data: Probe | undefined, sel: number): WishboneWord {
  if (data === undefined) return 0;
  const quick = data.width <= 32 ? data.reader.number() : -1;
  if (quick >= 0) return quick;
  const { bits, unknown } = data.reader.logic();
  for (let lane = 0; unknown !== 0n && lane < data.width / 8; lane++)
    if (((sel >>> lane) & 1) === 1 && ((unknown >> BigInt(lane * 8)) & 0xffn) !== 0n) return data.getBig();
  return data.width <= 32 ? Number(bits & ~unknown) : bits & ~unknown;
}

export const continuesBurst = (cti: number): boolean => cti === cycleType.constant || cti === cycleType.incrementing;

/** The address of the beat after one with this `cti` and `bte`. */
export function nextAddress(address: number, cti: number, bte: number, lanes: number): number {
  if (cti === cycleType.constant) return address;
  if (bte === 0) return address + lanes;
  const span = lanes << (bte + 1);
  return address - (address % span) + ((address + lanes) % span);
}
