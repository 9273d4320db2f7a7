import {
  assert,
  cat,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  signal,
  signals,
  stateMachine,
  when,
  wire,
  type Bits,
} from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { FrameByte, Match } from "./stages.ts";

const shortestCopy = 3;

const ports = {
  ...clockPorts(),
  match: input(Match),
  frame: output(FrameByte, { init: 0 }),
  /** High for one clock, together with the header of the final frame. */
  done: output(1, { init: 0 }),
};

/** Chooses between a literal and a copy, drops the positions that a copy covers, and groups eight items into a frame. */
export const outputEncoder = defineModule("lzrw1_output_encoder", ports, ({ clk, rst, match, frame, done }) => {
  const state = stateMachine("state", ["item", "second_byte", "header"]);
  const { covered, items, header } = signals({ covered: 4, items: 3, header: 8 }, { init: 0 });
  const { low_offset, ended } = signals({ low_offset: 8, ended: 1 }, { init: 0 });
  const size = signal("size", 5, { init: 1 });
  const isItem = wire("is_item", match.valid.and(covered.eq(0)).or(match.last));

  const append = (data: Bits<8>): void => {
    frame.assign({ valid: 1, data, place: size });
    size.assign(size.add(1));
  };
  const endItem = (): void => {
    items.assign(items.add(1));
    when(items.all().or(ended), () => state.assign("header")).otherwise(() => state.assign("item"));
  };

  clocked({ clock: clk, reset: rst }, () => {
    frame.valid.assign(0);
    done.assign(0);
    when(match.valid.and(covered.ne(0)), () => covered.assign(covered.sub(1)));
    state.match({
      item: () =>
        when(isItem, () => {
          const isCopy = match.last.or(match.length.ge(shortestCopy));
          // The header is never cleared, so the last one keeps the unused bits of the one before.
          const flag = lit(8, 1).shl(items);
          header.assign(mux(isCopy, header.or(flag), header.and(flag.not())));
          when(isCopy, () => {
            const code = mux(match.last, 0, cat(match.length.sub(1).slice(3, 0), match.offset));
            append(code.slice(15, 8));
            low_offset.assign(code.slice(7, 0));
            covered.assign(code.slice(15, 12));
            ended.assign(match.last);
            state.assign("second_byte");
          }).otherwise(() => {
            append(match.literal);
            endItem();
          });
        }),
      second_byte: () => {
        append(low_offset);
        endItem();
      },
      header: () => {
        frame.assign({ valid: 1, data: header, place: 0, size });
        size.assign(1);
        done.assign(ended);
        state.assign("item");
      },
    });
    assert(isItem.not().or(state.is("item")), "an item comes only when the one before has left");
  });
});
