import {
  assert,
  clocked,
  defineModule,
  input,
  lit,
  output,
  priority,
  signals,
  when,
  wire,
} from "../../../sim/index.ts";
import type { StormCacheShape } from "../options.ts";
import { cacheBody, cachePorts } from "./cache.ts";
import { BusRequest, Store } from "./ports.ts";

const ports = {
  ...cachePorts,
  store: input(Store),
  writeThrough: input(1),
  flush: input(1),
  writeBack: output(BusRequest),
  writeBackData: output(32, { init: 0 }),
  writeBackFailed: output(1),
  /** A flush or a write-through is under way, and must end before any later access starts. */
  sweeping: output(1),
  /** No page is dirty. */
  synchronised: output(1),
};

/** A dirty page is written out as soon as it is the oldest, so the page that a miss replaces is always clean. */
export const dataCache = (shape: StormCacheShape) =>
  defineModule("storm_data_cache", ports, (io) => {
    const { bus, store, sweeping } = io;
    const { dirty, searched, flushing, clearsAfter } = signals(
      { dirty: shape.pages, searched: Math.log2(shape.pages), flushing: 1, clearsAfter: 1 },
      { init: 0 },
    );
    const flushed = flushing.and(io.synchronised);
    const clear = wire("clears", io.clear.and(io.flush.not()).or(flushed.and(clearsAfter)));
    const { words, directory, entry, entryOf, addressOf, served, misses, update } = cacheBody(io, shape, "data", clear);
    const maskOf = (page: typeof directory.page) => lit(shape.pages, 1).shl(page);

    // Reading through, a miss may be on a page that is there, and dirty.
    const leaving = wire(
      "leaving",
      priority(
        [
          [sweeping, searched],
          [misses, directory.page],
        ],
        directory.oldest,
      ),
    );
    const mustWrite = dirty.bit(leaving);
    const written = bus.done.and(bus.client.is("writeBack"));
    directory.lookUp.assign(leaving);
    io.writeBack.assign({ valid: mustWrite, address: addressOf(directory.found) });
    io.writeBackFailed.assign(written.and(bus.failed));
    io.fill.valid.assign(misses.and(mustWrite.not()));
    io.synchronised.assign(dirty.eq(0));
    sweeping.assign(flushing.or(io.writeThrough.and(dirty.any())));
    io.busy.assign(misses.or(mustWrite, sweeping));

    clocked({ clock: io.clk, reset: io.rst }, () => {
      update(() =>
        when(served.and(store.enable), () => {
          words.write(entry, store.data, { mask: store.lanes });
          dirty.assign(dirty.or(maskOf(directory.page)));
        }),
      );
      when(bus.wants, () => io.writeBackData.assign(words.read(entryOf(leaving, bus.wanted))));
      when(written, () => dirty.assign(dirty.and(maskOf(leaving).not())));
      when(sweeping.not(), () => searched.assign(0)).elseWhen(mustWrite.not(), () =>
        searched.assign(searched.add(lit(1, 1).resize(searched.width))),
      );
      when(io.flush, () => {
        dirty.assign(directory.valid);
        flushing.assign(1);
        clearsAfter.assign(io.clear);
      }).elseWhen(flushed, () => flushing.assign(0));
      when(clear, () => dirty.assign(0));
      assert(dirty.and(directory.valid.not()).eq(0), "a dirty page is not valid");
    });
  });
