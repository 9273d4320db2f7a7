import {
  assert,
  clocked,
  comb,
  defineModule,
  mux,
  output,
  signal,
  signals,
  stateMachine,
  when,
  wire,
  type Module,
} from "../../../sim/index.ts";
import { movedPointer, result } from "../cpu/alu.ts";
import { cellAddress, Decoded, decodeInstruction, emulationVector, interruptEntry } from "../cpu/instructions.ts";
import { smallOptions, type ZpuSmallOptions } from "../cpu/options.ts";
import { cpuPorts, ioBit } from "../cpu/ports.ts";

const ports = {
  ...cpuPorts,
  /** `interrupt` has led to a handler, and has stayed high since. */
  spent: output(1),
};

/** The ports of `zpuSmall`. */
export type ZpuSmallPorts = typeof ports;

/**
 * The small ZPU: one instruction at a time, with the stack in RAM and a copy of its top cell in a register.
 *
 *     fetch - decode - execute -+- [slot] - [operate | io_read] - write    a new top cell
 *                               +- copy                                    one read from RAM
 *                               +- [store - [io_write]] - resync - reload  an old one comes to the top
 */
export function zpuSmall(options: ZpuSmallOptions = {}): Module<ZpuSmallPorts> {
  const { ramBytes, nestedInterrupts } = smallOptions(options);

  return defineModule(
    "zpu_small",
    ports,
    ({ clk, rst, code, data, io, interrupt, breakpoint, serving, spent, trace }) => {
      const state = stateMachine("state", [
        "resync",
        "reload",
        "fetch",
        "decode",
        "execute",
        "slot",
        "operate",
        "copy",
        "store",
        "io_read",
        "io_write",
        "write",
      ]);
      const { pc, top, chained, locked } = signals({ pc: 16, top: 32, chained: 1, locked: 1 }, { init: 0 });
      const pointer = signal("pointer", 14, { init: ramBytes / 4 - 2 });
      const current = signal("current", Decoded, { init: 0 });
      const { action } = current;
      const sp = wire("sp", cellAddress(pointer));
      const isIo = top.bit(ioBit);
      const fetched = decodeInstruction(code.read_data, pc, false);
      const computed = result(current, { top, cell: data.read_data, sp, chained });
      const takesInterrupt = interrupt.and(locked.not(), serving.not(), chained.not());

      code.read.assign(state.is("fetch"));
      code.address.assign(pc);
      io.address.assign(top.slice(15, 0));
      io.write_data.assign(data.read_data);
      data.write_data.assign(mux(state.is("copy", "store", "reload"), data.read_data, top));

      comb(() => {
        for (const strobe of [data.read, data.write, io.read, io.write, breakpoint]) strobe.assign(0);
        data.address.assign(sp);
        const atSlot = (): void => data.address.assign(cellAddress(pointer.add(current.slot.zext(14))));
        state.match({
          execute: () =>
            when(action.is("load"), () => {
              data.address.assign(io.address);
              data.read.assign(isIo.not());
              io.read.assign(isIo);
            }).otherwise(() => {
              atSlot();
              data.read.assign(action.is("loadsp", "add", "and", "or", "store"));
              data.write.assign(action.is("storesp"));
              breakpoint.assign(action.is("breakpoint"));
            }),
          slot: () => {
            atSlot();
            data.read.assign(1);
          },
          store: () => {
            data.address.assign(io.address);
            data.write.assign(isIo.not());
            io.write.assign(isIo);
          },
          resync: () => data.read.assign(1),
          copy: () => data.write.assign(1),
          write: () => data.write.assign(1),
        });
      });

      function execute(): void {
        pointer.assign(movedPointer(current, pointer, top, chained));
        chained.assign(action.is("im"));
        pc.assign(
          action.select(
            { poppc: top.slice(15, 0), emulate: emulationVector(current.opcode), interrupt: interruptEntry },
            pc.add(1),
          ),
        );
        when(action.is("loadsp"), () => state.assign("copy"))
          .elseWhen(action.is("load"), () =>
            when(isIo, () => state.assign("io_read")).otherwise(() => state.assign("copy")),
          )
          .elseWhen(action.is("add", "and", "or"), () => state.assign("operate"))
          .elseWhen(action.is("addsp"), () => state.assign("slot"))
          .elseWhen(action.is("store"), () => state.assign("store"))
          .elseWhen(action.is("poppc", "popsp", "storesp"), () => state.assign("resync"))
          .otherwise(compute);
      }

      function compute(): void {
        top.assign(computed);
        state.assign("write");
      }

      function takeTop(): void {
        top.assign(data.read_data);
        state.assign("fetch");
      }

      const clocking = { clock: clk, reset: rst };
      clocked(clocking, () => {
        when(interrupt.not(), () => locked.assign(0));
        state.match({
          fetch: () => state.assign("decode"),
          decode: () => {
            current.assign({ ...fetched, pc, valid: 1 });
            when(takesInterrupt, () => {
              action.assign("interrupt");
              locked.assign(1);
            });
            state.assign("execute");
          },
          execute,
          slot: () => state.assign("operate"),
          operate: compute,
          write: () => state.assign("fetch"),
          copy: takeTop,
          store: () => when(isIo, () => state.assign("io_write")).otherwise(() => state.assign("resync")),
          io_read: () =>
            when(io.busy.not(), () => {
              top.assign(io.read_data);
              state.assign("write");
            }),
          io_write: () => when(io.busy.not(), () => state.assign("resync")),
          resync: () => state.assign("reload"),
          reload: takeTop,
        });
      });

      if (nestedInterrupts) serving.assign(0);
      else {
        // A handler has ended when POPPC takes the cell that held its return address.
        const returnCell = signal("return_cell", 14, { init: 0 });
        clocked(clocking, () =>
          when(state.is("execute"), () =>
            when(action.is("interrupt"), () => {
              serving.assign(1);
              returnCell.assign(pointer.sub(1));
            }).elseWhen(action.is("poppc").and(pointer.eq(returnCell)), () => serving.assign(0)),
          ),
        );
      }

      const ends = state.is("write", "copy", "reload").and(current.valid);
      const isEntry = action.is("interrupt");
      spent.assign(locked.and(interrupt, isEntry.not()));
      trace.assign({
        ...current,
        retired: ends.and(isEntry.not()),
        interrupted: ends.and(isEntry),
        sp,
        top: data.write_data,
      });

      clocked(clocking, () => assert(data.read.and(data.write).not(), "the data port does one thing at a time"));
    },
  );
}
