import { defineModule, input, instance, output } from "../../../sim/index.ts";
import { dataBus } from "../bus.ts";
import { alu } from "./alu.ts";
import { decoder } from "./decoder.ts";
import { programCounter } from "./program-counter.ts";
import { progress } from "./progress.ts";
import { sequencer } from "./sequencer.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  /** Holds the CPU before its next instruction. */
  busy: input(1),
  /** `opcode` comes in the clock after `fetch`, and must stay until the next. */
  code: { fetch: output(1), address: output(11), opcode: input(8) },
  bus: dataBus,
  halted: output(1),
};

export const cpu = defineModule("lpu_cpu", ports, ({ clk, rst, busy, code, bus, halted }) => {
  const { opcode, address } = code;
  const second = bus.readData;
  const steps = instance("sequencer", sequencer, { clk, rst, busy, opcode, bus, fetch: code.fetch });
  const { retire, top, sp, afterImmediate } = steps;
  const { control } = instance("decoder", decoder, { opcode, afterImmediate });
  const { operation, jump, selectsPage, page } = control;
  steps.control.assign(control);

  const [immediate, pc] = [opcode.slice(6, 0), address.slice(7, 0)];
  instance("alu", alu, { operation, top, second, immediate, sp, pc, result: steps.result });
  const flow = { clk, rst, retire, address };
  const { nextAddress } = instance("counter", programCounter, { ...flow, jump, selectsPage, page, top, second });
  instance("progress", progress, { ...flow, nextAddress, afterImmediate, pops: control.stack.is("pop"), halted });
});
