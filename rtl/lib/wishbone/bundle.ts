import {
  DesignError,
  flip,
  input,
  type Bits,
  type Flipped,
  type Inside,
  type Operand,
  type PortSpec,
} from "../../../sim/index.ts";
import { checkRange, isPowerOfTwo } from "../options.ts";

/** The size of a Wishbone bus. Both widths are 32 by default. */
export interface WishboneOptions<A extends number = number, D extends number = number> {
  /** `adr` counts bytes; its bits below a word are ignored. */
  readonly addressWidth?: A;
  /** 8, 16, 32 and so on. */
  readonly dataWidth?: D;
}

/** A Wishbone bus as its master sees it. */
export type Wishbone<A extends number = number, D extends number = number> = {
  readonly cyc: PortSpec<"output", [1]>;
  readonly stb: PortSpec<"output", [1]>;
  readonly we: PortSpec<"output", [1]>;
  readonly adr: PortSpec<"output", [A]>;
  readonly sel: PortSpec<"output", [number]>;
  readonly dat_w: PortSpec<"output", [D]>;
  readonly cti: PortSpec<"output", [3]>;
  readonly bte: PortSpec<"output", [2]>;
  readonly lock: PortSpec<"output", [1]>;
  readonly dat_r: PortSpec<"input", [D]>;
  readonly ack: PortSpec<"input", [1]>;
  readonly err: PortSpec<"input", [1]>;
  readonly rty: PortSpec<"input", [1]>;
  readonly stall: PortSpec<"input", [1]>;
};

/** The codes of `cti`. */
export const cycleType = { classic: 0, constant: 1, incrementing: 2, end: 7 } as const;

/** The master's ports; `flip` gives the slave's. On an instance, `sel` defaults to all bytes and other optional inputs to 0. */
export function wishbone<A extends number = 32, D extends number = 32>(
  options?: WishboneOptions<A, D>,
): Wishbone<NoInfer<A>, NoInfer<D>>;
export function wishbone({ addressWidth = 32, dataWidth = 32 }: WishboneOptions = {}): Wishbone {
  if (!isPowerOfTwo(dataWidth / 8) || dataWidth > 256)
    throw new DesignError(`the dataWidth of a Wishbone bus must be 8, 16, 32, 64, 128 or 256, but is ${dataWidth}.`);
  const lanes = dataWidth / 8;
  checkRange("the addressWidth of a Wishbone bus", addressWidth, Math.log2(lanes), 64);
  const optional = { default: 0 };
  // Declared from the slave's side, since only an input can state a default.
  const request = flip({
    cyc: input(1),
    stb: input(1),
    we: input(1, optional),
    adr: input(addressWidth),
    sel: input(lanes, { default: 2 ** lanes - 1 }),
    dat_w: input(dataWidth, optional),
    cti: input(3, optional),
    bte: input(2, optional),
    lock: input(1, optional),
  });
  const response = {
    dat_r: input(dataWidth, optional),
    ack: input(1),
    err: input(1, optional),
    rty: input(1, optional),
    stall: input(1, optional),
  };
  return { ...request, ...response };
}

/** A bus on which this module drives the requests, and one on which it drives the responses. */
export type WishboneMasterSide = Inside<Wishbone>;
export type WishboneSlaveSide = Inside<Flipped<Wishbone>>;

export const requestNames = ["cyc", "stb", "we", "adr", "sel", "dat_w", "cti", "bte", "lock"] as const;
export const responseNames = ["dat_r", "ack", "err", "rty", "stall"] as const;

type Values<Name extends string, Needed extends Name> = { readonly [N in Name]?: Operand } & {
  readonly [N in Needed]: Operand;
};

/** Assigns all of a master's outputs: `sel` is all bytes by default, and the other optional ones 0. */
export function driveRequest(
  bus: WishboneMasterSide,
  values: Values<(typeof requestNames)[number], "cyc" | "stb" | "adr">,
): void {
  for (const name of requestNames) bus[name].assign(values[name] ?? (name === "sel" ? 2 ** bus.sel.width - 1 : 0));
}

/** Assigns all of a slave's outputs: those left out are 0. */
export function driveResponse(bus: WishboneSlaveSide, values: Values<(typeof responseNames)[number], "ack">): void {
  for (const name of responseNames) bus[name].assign(values[name] ?? 0);
}

/** Whether the slave ends a transfer, in any way. */
export const isAnswered = ({ ack, err, rty }: Record<"ack" | "err" | "rty", Bits<1>>): Bits<1> => ack.or(err, rty);

/** The ports of a part that has one clock. `rst` is synchronous. */
export const clockPorts = () => ({ clk: input(1), rst: input(1) });
