import { assert, clocked, defineModule, instance, mux, pick, signal, stateMachine, when } from "../../../sim/index.ts";
import { registerMap } from "../../lib/buses.ts";
import { lpuCoprocessorPorts, windowRegisters, type LpuCoprocessor } from "../coprocessor.ts";
import { keySchedule } from "./key-schedule.ts";
import { round } from "./round.ts";

export const kleinMap = registerMap(
  "klein",
  { width: 8, size: 32 },
  {
    block: { offset: 0x00, count: 8, doc: "Plaintext or IV, and afterwards the cipher's last output" },
    key: { offset: 0x10, count: 8, access: "wo", doc: "Kept from one command to the next" },
    source: { offset: 0x1c, doc: "Where a burst reads its next byte" },
    destination: { offset: 0x1d, doc: "Where a burst writes its next byte" },
    length: { offset: 0x1e, doc: "Bytes left in the burst" },
    command: { offset: 0x1f, access: "strobe", doc: "1 starts an OFB burst, and 2 encrypts the block" },
  },
);

const commands = { burst: 1, encrypt: 2 };
const rounds = 12;

const engine = defineModule("lpu_klein", lpuCoprocessorPorts, (io) => {
  const { clk, rst, bus } = io;
  const { regs, applyBus } = windowRegisters(kleinMap, io.window);
  const [source, destination, length] = [regs.source.value, regs.destination.value, regs.length.value];
  const block = regs.block.map((byte) => byte.value);
  const state = stateMachine("state", ["idle", "encrypt", "read", "write"]);
  const inBurst = signal("inBurst", 1, { init: 0 });
  const roundNumber = signal("roundNumber", 4, { init: 1 });
  /** The clock within a round, and then the byte of the key stream. */
  const step = signal("step", 3, { init: 0 });

  const run = state.is("encrypt");
  const key = regs.key.map((byte) => byte.value);
  const keys = instance("keys", keySchedule, { clk, rst, run, step, round: roundNumber, key });
  const { next } = instance("round", round, { clk, rst, run, step, keyByte: keys.keyByte, state: block });

  io.busy.assign(state.is("idle").not());
  bus.enable.assign(state.is("read", "write"));
  bus.write.assign(state.is("write"));
  bus.address.assign(mux(bus.write, destination, source));
  bus.writeData.assign(bus.readData.xor(pick(step, block)));

  function takeCommand(): void {
    const command = regs.command.value;
    inBurst.assign(command.eq(commands.burst));
    step.assign(0);
    when(command.eq(commands.encrypt).or(command.eq(commands.burst).and(length.ne(0))), () => state.assign("encrypt"));
  }

  function encrypt(): void {
    step.assign(step.add(1));
    block.forEach((byte, index) => byte.assign(next[index]));
    when(step.all(), () => {
      roundNumber.assign(roundNumber.add(1));
      when(roundNumber.eq(rounds), () => {
        block.forEach((byte, index) => byte.assign(next[index].xor(keys.next[index])));
        roundNumber.assign(1);
        when(inBurst, () => state.assign("read")).otherwise(() => state.assign("idle"));
      });
    });
  }

  clocked({ clock: clk, reset: rst }, () => {
    applyBus();
    state.match({
      idle: () => when(io.start, takeCommand),
      encrypt,
      read: () => {
        source.assign(source.add(1));
        state.assign("write");
      },
      write: () => {
        destination.assign(destination.add(1));
        length.assign(length.sub(1));
        step.assign(step.add(1));
        when(length.eq(1), () => state.assign("idle"))
          .elseWhen(step.all(), () => state.assign("encrypt"))
          .otherwise(() => state.assign("read"));
      },
    });
    assert(io.busy.and(io.window.write).not(), "KLEIN's registers were written while it was busy");
  });
});

/** Byte-serial KLEIN-64, at 0x00: 96 clocks a block, alone or as the key stream of an OFB burst through memory. */
export const lpuKlein: LpuCoprocessor = { name: "klein", base: 0x00, size: 32, module: engine };
