import {
  assert,
  cat,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  pick,
  signal,
  when,
  wire,
} from "../../../sim/index.ts";
import { priorityEncode } from "../../lib/pickers.ts";

/** Which page of a fully associative cache holds which address, and which was used longest ago. */
export function cacheDirectory(pages: number, tagBits: number) {
  const pageBits = Math.log2(pages);
  const ports = {
    clk: input(1),
    rst: input(1),
    tag: input(tagBits),
    hit: output(1),
    /** The page that hits, or else the oldest. */
    page: output(pageBits),
    oldest: output(pageBits),
    valid: output(pages, { init: 0 }),
    /** Makes `page` the newest. */
    touch: input(1),
    /** `page` has been loaded for `tag`, in full unless that `failed`. */
    filled: input(1),
    failed: input(1),
    clear: input(1),
    /** A second way in, for a write-back. */
    lookUp: input(pageBits, { default: 0 }),
    found: output(tagBits),
  };
  return defineModule("storm_cache_directory", ports, (io) => {
    const { page, valid } = io;
    const numbers = Array.from({ length: pages }, (_, number) => number);
    const tags = numbers.map((number) => signal(`tag${number}`, tagBits, { init: 0 }));
    /** Page numbers, the newest first. */
    const order = numbers.map((place) => signal(`order${place}`, pageBits, { init: place }));

    const matches = wire("matches", cat(...tags.map((tag) => tag.eq(io.tag)).reverse()).and(valid));
    io.hit.assign(matches.any());
    io.oldest.assign(order[pages - 1]);
    page.assign(mux(io.hit, priorityEncode(matches).index, io.oldest));
    io.found.assign(pick(io.lookUp, tags));

    clocked({ clock: io.clk, reset: io.rst }, () => {
      when(io.touch.and(page.ne(order[0])), () => {
        order[0].assign(page);
        let isOlder = lit(1, 1);
        for (const place of numbers.slice(1)) {
          isOlder = isOlder.and(order[place - 1].ne(page));
          when(isOlder, () => order[place].assign(order[place - 1]));
        }
      });
      when(io.filled, () => {
        for (const number of numbers)
          when(page.eq(number), () => {
            tags[number].assign(io.tag);
            valid.bit(number).assign(io.failed.not());
          });
      });
      when(io.clear, () => valid.assign(0));
      assert(matches.and(matches.sub(1)).eq(0), "two pages hold one address");
    });
  });
}
