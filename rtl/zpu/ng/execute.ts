import {
  assert,
  clocked,
  comb,
  defineModule,
  input,
  mux,
  output,
  signal,
  signals,
  stateMachine,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import { movedPointer, result } from "../cpu/alu.ts";
import { Action, cellAddress, Decoded, emulationVector } from "../cpu/instructions.ts";
import type { ZpuNgOptions } from "../cpu/options.ts";
import { cpuPorts, ioBit } from "../cpu/ports.ts";
import { stackBus } from "./stack.ts";
import { Flow } from "./stages.ts";

/** What ZPUng has beside the ports of the small core. */
export const vectorPorts = {
  /** Where the handler for `interrupt` starts. */
  vector: input(16),
  /** Lets `interrupt` break into a running handler. It must fall after `acknowledge`. */
  override: input(1),
  /** High in the clock in which `vector` is taken. */
  acknowledge: output(1),
  /** High in the clock of a POPINT. */
  rearm: output(1),
};

const { code: _code, ...outerPorts } = cpuPorts;

/** Stage 3. The top cell is in a register, and the stack memory holds every cell, that one too. */
export function executeStage({ ramBytes, stackBytes }: Required<ZpuNgOptions>) {
  const [ramBits, indexWidth] = [Math.log2(ramBytes), Math.log2(stackBytes / 4)];
  const ports = {
    ...outerPorts,
    ...vectorPorts,
    decoded: input(Decoded),
    operand_slot: input(5),
    stack: stackBus(indexWidth),
    flow: output(Flow),
  };

  return defineModule("zpung_execute", ports, (pins) => {
    const { decoded, data, io, stack, flow, serving, acknowledge, rearm } = pins;
    const state = stateMachine("state", ["resync", "run", "load", "reload"]);
    const { top, chained } = signals({ top: 32, chained: 1 }, { init: 0 });
    const pointer = signal("pointer", indexWidth, { init: stackBytes / 4 - 2 });
    const next = signals({ next_top: 32, next_pointer: indexWidth });
    const addressOf = (index: Bits): Bits<16> => cellAddress(index).or(ramBytes);
    const sp = wire("sp", addressOf(pointer));

    const starts = wire("starts", state.is("run").and(decoded.valid));
    acknowledge.assign(starts.and(pins.interrupt, chained.not(), serving.not().or(pins.override)));
    const action = signal("action", Action);
    action.assign(mux(acknowledge, Action.lit("interrupt"), decoded.action));
    const instruction = { ...decoded, action };
    rearm.assign(starts.and(action.is("popint")));
    pins.breakpoint.assign(starts.and(action.is("breakpoint")));

    // LOAD and STORE keep their address in `top` until their last clock.
    const isIo = top.bit(ioBit);
    const isStack = isIo.not().and(top.bit(ramBits));
    const isRam = isIo.not().and(top.bit(ramBits).not());
    const addressedCell = top.slice(indexWidth + 1, 2);
    const [loads, stores] = [starts.and(action.is("load")), starts.and(action.is("store"))];
    for (const [bus, isMeant] of [[data, isRam] as const, [io, isIo] as const]) {
      bus.read.assign(loads.and(isMeant));
      bus.write.assign(stores.and(isMeant));
      bus.address.assign(top.slice(15, 0));
      bus.write_data.assign(stack.cell);
    }
    const following = decoded.pc.add(1);

    function jump(target: Bits<16>): void {
      flow.jump.assign(1);
      flow.target.assign(target);
    }

    function run(): void {
      next.next_pointer.assign(movedPointer(instruction, pointer, top, chained));
      when(action.is("load", "store", "popsp"), () => {
        flow.advance.assign(0);
        stack.write.assign(stores.and(isStack));
        stack.write_index.assign(addressedCell);
        stack.write_data.assign(stack.cell);
      })
        .elseWhen(action.is("storesp"), () => {
          next.next_top.assign(mux(decoded.slot.eq(1), top, stack.cell));
          stack.write.assign(1);
          stack.write_index.assign(pointer.add(decoded.slot.zext(indexWidth)));
          stack.write_data.assign(top);
        })
        .elseWhen(action.is("poppc", "popint"), () => {
          next.next_top.assign(stack.cell);
          jump(top.slice(15, 0));
        })
        .otherwise(() => {
          next.next_top.assign(result(instruction, { top, cell: stack.cell, sp, chained }));
          stack.write.assign(1);
          action.match({ emulate: () => jump(emulationVector(decoded.opcode)), interrupt: () => jump(pins.vector) });
        });
    }

    comb(() => {
      next.next_top.assign(top);
      next.next_pointer.assign(pointer);
      flow.assign({ advance: 1, jump: 0, target: following });
      stack.write.assign(0);
      stack.write_index.assign(next.next_pointer);
      stack.write_data.assign(next.next_top);
      state.match({
        resync: () => flow.advance.assign(0),
        run: () => when(decoded.valid, run),
        load: () =>
          when(isIo.and(io.busy), () => flow.advance.assign(0)).otherwise(() => {
            next.next_top.assign(mux(isIo, io.read_data, mux(isStack, stack.cell, data.read_data)));
            stack.write.assign(1);
          }),
        reload: () => {
          const stored = decoded.action.is("store");
          when(stored.and(isIo, io.busy), () => flow.advance.assign(0)).otherwise(() =>
            next.next_top.assign(stack.cell),
          );
          // The next instruction was fetched before the store, perhaps from the word that it changed.
          flow.jump.assign(stored.and(isRam, top.slice(ramBits - 1, 2).eq(following.slice(ramBits - 1, 2))));
        },
      });
    });

    // An instruction of two clocks has the read port in its first, and the next instruction in its last.
    stack.read.assign(flow.advance.or(state.is("resync", "run")));
    const operandCell = next.next_pointer.add(pins.operand_slot.zext(indexWidth));
    stack.read_index.assign(mux(flow.advance, operandCell, mux(loads, addressedCell, next.next_pointer)));

    const clocking = { clock: pins.clk, reset: pins.rst };
    clocked(clocking, () => {
      top.assign(next.next_top);
      pointer.assign(next.next_pointer);
      when(starts, () => chained.assign(action.is("im")));
      when(acknowledge, () => serving.assign(1)).elseWhen(rearm, () => serving.assign(0));
      when(flow.advance, () => state.assign("run"))
        .elseWhen(loads, () => state.assign("load"))
        .elseWhen(state.is("resync", "run"), () => state.assign("reload"));
    });

    pins.trace.assign({
      ...decoded,
      retired: flow.advance.and(decoded.valid, acknowledge.not()),
      interrupted: acknowledge,
      sp: addressOf(next.next_pointer),
      top: next.next_top,
    });

    clocked(clocking, () => assert(flow.advance.or(flow.jump.not()), "only a finished instruction jumps"));
  });
}
