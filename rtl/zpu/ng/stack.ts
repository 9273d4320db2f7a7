import { clocked, defineModule, flip, input, memory, mux, output, signals, when } from "../../../sim/index.ts";

/** The execute stage's side of the stack memory. Indices count cells. */
export const stackBus = (indexWidth: number) => ({
  read: output(1),
  read_index: output(indexWidth),
  /** From the clock after `read` until the next read. */
  cell: input(32),
  write: output(1),
  write_index: output(indexWidth),
  write_data: output(32),
});

/** A block RAM with a shortcut: a cell that is written in the clock of its read comes out new. */
export const stackMemory = (indexWidth: number) =>
  defineModule("zpung_stack", { clk: input(1), bus: flip(stackBus(indexWidth)) }, ({ clk, bus }) => {
    const cells = memory("cells", { width: 32, depth: 2 ** indexWidth, init: 0 });
    const { stored, written, shortcut } = signals({ stored: 32, written: 32, shortcut: 1 }, { init: 0 });
    bus.cell.assign(mux(shortcut, written, stored));
    clocked({ clock: clk }, () => {
      when(bus.write, () => cells.write(bus.write_index, bus.write_data));
      when(bus.read, () => {
        stored.assign(cells.read(bus.read_index));
        written.assign(bus.write_data);
        shortcut.assign(bus.write.and(bus.write_index.eq(bus.read_index)));
      });
    });
  });
