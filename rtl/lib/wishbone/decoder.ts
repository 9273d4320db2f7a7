import {
  bitsFor,
  clocked,
  defineModule,
  DesignError,
  flip,
  lit,
  mux,
  pick,
  priority,
  signal,
  when,
  wire,
  type Bits,
  type Flipped,
  type Module,
} from "../../../sim/index.ts";
import { hex, isPowerOfTwo } from "../options.ts";
import {
  clockPorts,
  driveRequest,
  isAnswered,
  responseNames,
  wishbone,
  type Wishbone,
  type WishboneOptions,
} from "./bundle.ts";

/** A slave's addresses, in bytes. `size` is a power of two, and `base` a multiple of it. */
export interface WishboneRegion {
  readonly base: number;
  readonly size: number;
}

/** The options of `wishboneDecoder`. */
export interface WishboneDecoderOptions<
  Name extends string,
  A extends number,
  D extends number,
> extends WishboneOptions<A, D> {
  readonly regions: Readonly<Record<Name, WishboneRegion>>;
  readonly pipelined?: boolean;
}

/** The ports of `wishboneDecoder`. */
export type WishboneDecoderPorts<Name extends string, A extends number, D extends number> = ReturnType<
  typeof clockPorts
> & {
  readonly master: Flipped<Wishbone<A, D>>;
  readonly slaves: { readonly [N in Name]: Wishbone<A, D> };
};

/**
 * Joins one master to several slaves, which see the whole address. It adds no clock of delay, and answers `err` where
 * there is no slave. Pipelined, it stalls a request for another slave until the earlier ones are answered.
 */
export function wishboneDecoder<Name extends string, A extends number = 32, D extends number = 32>(
  options: WishboneDecoderOptions<Name, A, D>,
): Module<WishboneDecoderPorts<Name, A, D>>;
export function wishboneDecoder(options: WishboneDecoderOptions<string, number, number>): Module {
  const { pipelined = false, addressWidth = 32, dataWidth = 32 } = options;
  const bus = wishbone(options);
  const regions = Object.entries(options.regions);
  checkRegions(regions, addressWidth, dataWidth / 8);
  const ports = {
    ...clockPorts(),
    master: flip(bus),
    slaves: Object.fromEntries(regions.map(([name]) => [name, bus])),
  };
  return defineModule("wishbone_decoder", ports, ({ clk, rst, master, slaves }) => {
    const nobody = regions.length;
    const holds = ({ base, size }: WishboneRegion): Bits<1> => master.adr.shr(bitsFor(size - 1)).eq(base / size);
    const addressed = priority(
      regions.map(([, region], index) => [holds(region), index]),
      lit(bitsFor(nobody), nobody),
    );
    // Between strobes the address means nothing, and the last slave keeps its cycle.
    const last = signal("last", addressed.width, { init: nobody });
    const unanswered = pipelined ? signal("unanswered", 6, { init: 0 }) : undefined;
    const waiting = unanswered?.any() ?? lit(1, 0);
    const target = wire("target", mux(master.stb.and(waiting.not()), addressed, last));
    const blocked = unanswered === undefined ? lit(1, 0) : waiting.and(addressed.ne(last)).or(unanswered.all());
    const request = master.cyc.and(master.stb, blocked.not());
    const unmapped = signal("unmapped", 1, { init: 0 });

    const sides = regions.map(([name]) => slaves[name]);
    sides.forEach((slave, index) =>
      driveRequest(slave, { ...master, cyc: master.cyc.and(target.eq(index)), stb: request.and(target.eq(index)) }),
    );
    for (const name of responseNames) {
      const answer: Bits = pick(
        target,
        sides.map((slave): Bits => slave[name]),
      );
      master[name].assign(
        name === "err" ? answer.or(unmapped.and(master.cyc)) : name === "stall" ? answer.or(blocked) : answer,
      );
    }

    clocked({ clock: clk, reset: rst }, () => {
      unmapped.assign(request.and(target.eq(nobody), pipelined ? 1 : unmapped.not()));
      when(master.cyc, () => {
        last.assign(target);
        unanswered?.assign(unanswered.add(request.and(master.stall.not()).zext(6)).sub(isAnswered(master).zext(6)));
      }).otherwise(() => {
        last.assign(nobody);
        unanswered?.assign(0);
      });
    });
  });
}

function checkRegions(
  regions: readonly (readonly [string, WishboneRegion])[],
  addressWidth: number,
  lanes: number,
): void {
  if (regions.length === 0) throw new DesignError("a Wishbone decoder needs at least one region.");
  regions.forEach(([name, { base, size }], index) => {
    if (!isPowerOfTwo(size) || size < lanes)
      throw new DesignError(`the size of the region ${name} must be a power of two from ${lanes} up, but is ${size}.`);
    if (base < 0 || base % size !== 0 || base + size > 2 ** addressWidth)
      throw new DesignError(
        `the base of the region ${name} must be a multiple of ${hex(size)} within ${addressWidth} address bits, but is ${hex(base)}.`,
      );
    const other = regions
      .slice(0, index)
      .find(([, early]) => early.base < base + size && base < early.base + early.size);
    if (other !== undefined) throw new DesignError(`the region ${name} overlaps ${other[0]}.`);
  });
}
