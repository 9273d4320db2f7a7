import { instance, struct, type Bits, type Layout } from "../../sim/index.ts";
import { asyncFifo } from "../lib/async-fifo.ts";
import { syncFifo } from "../lib/sync-fifo.ts";
import type { Config } from "./options.ts";
import { Event, Job, ReadWord } from "./transfer.ts";

/** Places the five FIFOs between the two sides in the present module. `clear` empties them all. */
export function buffers({ synchronous, depths }: Config, plbClock: Bits<1>, wbClock: Bits<1>, clear: Bits<1>) {
  function buffer<const L extends Layout>(name: keyof typeof depths, layout: L, from: Bits<1>, to: Bits<1>) {
    const options = { depth: depths[name] };
    if (synchronous) {
      const fifo = instance(`${name}_fifo`, syncFifo(layout, options));
      fifo.clk.assign(plbClock);
      fifo.rst.assign(clear);
      return fifo;
    }
    const fifo = instance(`${name}_fifo`, asyncFifo(layout, options));
    fifo.write.clk.assign(from);
    fifo.read.clk.assign(to);
    fifo.write.rst.assign(clear);
    return fifo;
  }
  return {
    jobs: buffer("address", Job, plbClock, wbClock),
    writes: buffer("write", struct({ word: 32 }), plbClock, wbClock),
    reads: buffer("read", ReadWord, wbClock, plbClock),
    events: buffer("event", Event, wbClock, plbClock),
    commands: buffer("command", struct({ abort: 1 }), plbClock, wbClock),
  };
}
