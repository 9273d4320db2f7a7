import {
  bitsFor,
  clocked,
  defineModule,
  DesignError,
  flip,
  lit,
  memory,
  mux,
  select,
  signal,
  when,
  type Bits,
} from "../../../sim/index.ts";
import { isPowerOfTwo } from "../options.ts";
import { clockPorts, cycleType, driveResponse, wishbone, type WishboneOptions } from "./bundle.ts";

/** The options of `wishboneRam`. */
export interface WishboneRamOptions<A extends number, D extends number> extends WishboneOptions<A, D> {
  /** In bytes, a power of two. Higher address bits are ignored. */
  readonly size: number;
  /** The first words, the rest being 0; or one value for all. Without it the contents start unknown. */
  readonly init?: ArrayLike<number | bigint> | number | bigint;
  readonly pipelined?: boolean;
}

/** The word after `word` in an incrementing burst, which `bte` wraps at 4, 8 or 16 words. */
function nextInBurst(word: Bits, bte: Bits<2>): Bits {
  const counting = select(
    bte,
    [1, 2, 3].map((code) => [code, lit(4, 2 ** (code + 1) - 1).resize(word.width)]),
    lit(word.width, 0).not(),
  );
  return word.and(counting.not()).or(word.add(1).and(counting));
}

/** A block RAM named `words`. It answers one clock after the strobe, and then on every clock of a burst or a pipeline. */
export function wishboneRam<A extends number = 32, D extends number = 32>(options: WishboneRamOptions<A, D>) {
  const { size, init, pipelined = false, addressWidth = 32, dataWidth = 32 } = options;
  const ports = { ...clockPorts(), wb: flip(wishbone<A, D>(options)) };
  const lanes = dataWidth / 8;
  if (!isPowerOfTwo(size) || size < 2 * lanes || size > 2 ** addressWidth)
    throw new DesignError(
      `the size of a Wishbone RAM must be a power of two from ${2 * lanes} to ${2 ** addressWidth}, but is ${size}.`,
    );
  return defineModule("wishbone_ram", ports, ({ clk, rst, wb }) => {
    const words = memory("words", { width: wb.dat_w.width, depth: size / lanes, init });
    const word = wb.adr.slice(bitsFor(size - 1) - 1, Math.log2(lanes));
    const request = wb.cyc.and(wb.stb);
    const ack = signal("ack", 1, { init: 0 });
    const data = signal("data", wb.dat_w.width);
    const taken = pipelined ? request : request.and(ack);
    const inBurst = wb.cti.matches(cycleType.constant, cycleType.incrementing);
    const readAt = pipelined ? word : mux(ack.and(wb.cti.eq(cycleType.incrementing)), nextInBurst(word, wb.bte), word);
    clocked({ clock: clk, reset: rst }, () => {
      ack.assign(pipelined ? request : request.and(ack.not().or(inBurst)));
      when(request, () => data.assign(words.read(readAt)));
      when(taken.and(wb.we), () => words.write(word, wb.dat_w, { mask: wb.sel }));
    });
    driveResponse(wb, { ack: ack.and(pipelined ? wb.cyc : request), dat_r: data });
  });
}
