import {
  cat,
  clocked,
  defineModule,
  flip,
  input,
  instance,
  lit,
  memory,
  output,
  signals,
  when,
  wire,
  type Bits,
  type Inside,
} from "../../../sim/index.ts";
import type { StormCacheShape } from "../options.ts";
import { cacheDirectory } from "./directory.ts";
import { BusProgress, BusRequest, readPort } from "./ports.ts";

export const cachePorts = {
  clk: input(1),
  rst: input(1),
  cpu: flip(readPort),
  /** Every access loads its page again. */
  readThrough: input(1),
  clear: input(1),
  bus: input(BusProgress),
  fill: output(BusRequest),
  /** The pipeline must wait. */
  busy: output(1),
  /** Since the last miss. */
  hits: output(16, { init: 0 }),
};

/** What both caches are made of: the directory, the words, and reading with a fill on a miss. */
export function cacheBody(
  io: Inside<typeof cachePorts>,
  shape: StormCacheShape,
  client: "code" | "data",
  clear: Bits<1>,
) {
  const { clk, rst, cpu, bus, hits } = io;
  const wordBits = Math.log2(shape.pageWords);
  const words = memory("words", { width: 32, depth: shape.pages * shape.pageWords, init: 0 });
  const entryOf = (page: Bits, word: Bits): Bits => cat(page, word.resize(wordBits));
  const addressOf = (tag: Bits): Bits<32> => cat(tag, lit(wordBits + 2, 0)).resize(32);

  // `fetched` and `failed` tell of a fill for the access that is waiting.
  const { fetched, failed, data } = signals({ fetched: 1, failed: 1, data: 32 }, { init: 0 });
  const tag = cpu.address.slice(31, wordBits + 2);
  const filled = bus.done.and(bus.client.is(client));
  const served = wire("served", cpu.take.and(cpu.request, failed.not()));
  const inputs = { clk, rst, tag, touch: served, filled, failed: bus.failed, clear };
  const directory = instance("directory", cacheDirectory(shape.pages, tag.width), inputs);
  const misses = wire("misses", cpu.request.and(fetched.not(), directory.hit.not().or(io.readThrough)));
  const entry = entryOf(directory.page, cpu.address.shr(2));

  io.fill.address.assign(addressOf(tag));
  cpu.data.assign(data);
  cpu.failed.assign(failed);

  /** `otherwise` may use the write port while no fill does. */
  const update = (otherwise?: () => void): void => {
    const fill = when(bus.arrives.and(bus.client.is(client)), () =>
      words.write(entryOf(directory.page, bus.arrived), bus.word),
    );
    if (otherwise !== undefined) fill.otherwise(otherwise);
    when(filled, () => {
      fetched.assign(1);
      failed.assign(bus.failed);
      hits.assign(0);
    });
    when(served, () => {
      data.assign(words.read(entry));
      when(fetched.or(hits.all()).not(), () => hits.assign(hits.add(1)));
    });
    when(cpu.take, () => failed.assign(0));
    when(cpu.take.or(clear), () => fetched.assign(0));
  };
  return { words, directory, entry, entryOf, addressOf, served, misses, update };
}

/** It never sees stores: software clears it after writing code. */
export const instructionCache = (shape: StormCacheShape) =>
  defineModule("storm_instruction_cache", cachePorts, (io) => {
    const { misses, update } = cacheBody(io, shape, "code", io.clear);
    io.fill.valid.assign(misses);
    io.busy.assign(misses);
    clocked({ clock: io.clk, reset: io.rst }, () => update());
  });
