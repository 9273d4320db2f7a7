import { lfsrStep } from "../../rtl/lib/crc.ts";
import { clockPorts } from "../../rtl/lib/wishbone/bundle.ts";
import { lzrw1Registers, lzrw1Wishbone } from "../../rtl/lzrw1/index.ts";
import {
  clocked,
  defineModule,
  instance,
  lit,
  memory,
  mux,
  output,
  priority,
  signal,
  signals,
  when,
  wire,
  type Bits,
} from "../../sim/index.ts";
import type { Workload } from "../bench/workload.ts";

/** The input is these 32 pieces of four characters, in the order that an LFSR gives. */
export const vocabulary =
  "the and for not but one all can was are you has its out new now way day bit net bus pin ram rom clk ack err irq dma key map sum ";
export const taps = 0x8020_0003;

const { data_in, cfg_stat, dma_len } = lzrw1Registers.table;
const text = Buffer.from(vocabulary);
const pieces = Array.from({ length: text.length / 4 }, (_, index) => text.readUInt32LE(4 * index));
const ports = { ...clockPorts(), checksum: output(32, { init: 0 }) };

/** A host writes a word every eight clocks, which is the encoder's full rate, and renews the DMA length now and then. */
const system = defineModule("lzrw1_workload", ports, ({ clk, rst, checksum }) => {
  const words = memory("words", { width: 32, depth: pieces.length, init: pieces });
  const { time, word } = signals({ time: 12, word: 32 }, { init: 0 });
  const noise = signal("noise", 32, { init: 1 });
  const [configures, renews, feeds] = [time.eq(1), time.eq(2), time.slice(2, 0).eq(4)];
  const strobe = wire("strobe", configures.or(renews, feeds));
  const adr = priority(
    [
      [configures, cfg_stat.offset],
      [renews, dma_len.offset],
    ],
    lit(32, data_in.offset),
  );
  const dat_w = priority(
    [
      [configures, 2 ** cfg_stat.fields.inc_dest_adr.at],
      [renews, 0xffff],
    ],
    word,
  );
  const slave = { cyc: strobe, stb: strobe, we: strobe, adr, dat_w };
  const { master } = instance("encoder", lzrw1Wishbone, { clk, rst, slave });
  master.ack.assign(master.stb);

  clocked({ clock: clk, reset: rst }, () => {
    time.assign(time.add(1));
    when(time.slice(2, 0).lt(5), () => noise.assign(lfsrStep(noise, taps)));
    when(time.slice(2, 0).eq(0), () => word.assign(words.read(noise.slice(4, 0))));
    when(master.stb, () => {
      const fold = (sum: Bits<32>, byte: Bits, lane: number): Bits<32> =>
        mux(master.sel.bit(lane), sum.mul(31).add(byte.zext(32)), sum);
      checksum.assign(master.dat_w.split(8).reduce(fold, checksum));
    });
  });
});

/** One endless stream of text. The checksum covers the compressed bytes. */
export const workload: Workload = { module: () => system, clocks: { clk: 15_000 } };
