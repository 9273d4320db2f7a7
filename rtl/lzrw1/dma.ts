import { cat, clocked, defineModule, input, lit, output, signals, stateMachine, when, wire } from "../../sim/index.ts";
import { clockPorts, driveRequest, wishbone } from "../lib/wishbone/bundle.ts";

/** What the DMA unit needs of its registers, and what it tells them. */
export const dmaControl = {
  destination: input(32),
  increment: input(1),
  /** The length is not 0. */
  enabled: input(1),
  /** A byte leaves the FIFO. */
  taken: output(1),
  /** Bytes that have left the FIFO and are not yet acknowledged. */
  gathered: output(3, { init: 0 }),
  written: output(1),
  failed: output(1),
};

const ports = { ...clockPorts(), control: dmaControl, empty: input(1), byte: input(8), wb: wishbone() };

/** Gathers bytes in the lanes of their addresses. A word goes out when its top lane is filled or no byte can follow. */
export const dma = defineModule("lzrw1_dma", ports, ({ clk, rst, control, empty, byte, wb }) => {
  const { destination, gathered } = control;
  const state = stateMachine("state", ["gather", "write", "retry"]);
  const { word, lanes } = signals({ word: 32, lanes: 4 }, { init: 0 });
  const writing = wire("writing", state.is("write"));
  const adr = cat(destination.slice(31, 2), lit(2, 0));
  driveRequest(wb, { cyc: writing, stb: writing, we: writing, adr, sel: lanes, dat_w: word });
  control.taken.assign(state.is("gather").and(control.enabled, empty.not()));
  control.written.assign(writing.and(wb.ack));
  control.failed.assign(writing.and(wb.err));

  clocked({ clock: clk, reset: rst }, () =>
    state.match({
      gather: () =>
        when(control.taken, () => {
          const lane = destination.slice(1, 0).add(gathered.slice(1, 0));
          word.split(8).forEach((part, index) => when(lane.eq(index), () => part.assign(byte)));
          lanes.assign(lanes.or(lit(4, 1).shl(lane)));
          gathered.assign(gathered.add(1));
          when(lane.all().or(control.increment.not()), () => state.assign("write"));
        }).elseWhen(gathered.any(), () => state.assign("write")),
      write: () =>
        when(wb.ack.or(wb.err), () => {
          lanes.assign(0);
          gathered.assign(0);
          state.assign("gather");
        }).elseWhen(wb.rty, () => state.assign("retry")),
      retry: () => state.assign("write"),
    }),
  );
});
