import {
  assert,
  cat,
  clocked,
  comb,
  defineModule,
  input,
  output,
  stateMachine,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import { dataBus } from "../bus.ts";
import { Control } from "./control.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  busy: input(1),
  opcode: input(8),
  control: input(Control),
  result: input(8),
  bus: dataBus,
  fetch: output(1),
  retire: output(1),
  top: output(8, { init: 0 }),
  sp: output(8, { init: 0xff }),
  afterImmediate: output(1, { init: 0 }),
};

/**
 * The three clocks of an instruction, each with at most one access to the data memory.
 *
 *     fetch      reads the opcode and the top cell
 *     fetchNext  keeps the top cell, and reads the second operand
 *     execute    writes the result
 */
export const sequencer = defineModule("lpu_sequencer", ports, (io) => {
  const { bus, control, opcode, sp } = io;
  const state = stateMachine("state", ["fetch", "fetchNext", "execute"]);
  // LOADSP and STORESP invert the top bit of their offset. In ADDSP that bit is always set.
  const slot = wire("slot", sp.add(cat(opcode.bit(4).not(), opcode.slice(3, 0)).zext(8)));
  const nextSp = wire(
    "nextSp",
    control.stack.select({ stay: sp, push: sp.sub(1), pop: sp.add(1), popTwo: sp.add(2), load: io.top }),
  );

  function access(cell: typeof control.source, top: Bits<8>): void {
    bus.enable.assign(cell.is("none").not());
    bus.address.assign(cell.select({ above: sp.sub(1), under: sp.add(1), slot, pointed: top }, sp));
  }

  io.fetch.assign(state.is("fetch").and(io.busy.not()));
  io.retire.assign(state.is("execute"));
  bus.write.assign(io.retire);
  bus.writeData.assign(io.result);
  comb(() => {
    state.match({
      fetch: () => {
        bus.enable.assign(1);
        bus.address.assign(sp);
      },
      fetchNext: () => access(control.source, bus.readData),
      execute: () => access(control.target, io.top),
    });
  });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    state.match({
      fetch: () => when(io.fetch, () => state.assign("fetchNext")),
      fetchNext: () => {
        io.top.assign(bus.readData);
        state.assign("execute");
      },
      execute: () => {
        sp.assign(nextSp);
        io.afterImmediate.assign(opcode.msb());
        state.assign("fetch");
      },
    });
    assert(io.busy.not().or(state.is("fetch")), "a coprocessor became busy in the middle of an instruction");
  });
});
