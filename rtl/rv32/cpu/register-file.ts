import { clocked, defineModule, input, memory, output, priority, when } from "../../../sim/index.ts";
import { WriteBack } from "./stages.ts";

const readPort = { index: input(5), value: output(32) };
const ports = { clk: input(1), write: input(WriteBack), rs1: readPort, rs2: readPort };

/** x0 to x31, or to x15. A read sees the write of the same cycle: this is the pipeline's only bypass. */
export const registerFile = (registers: number) =>
  defineModule("rv32_registers", ports, ({ clk, write, rs1, rs2 }) => {
    const x = memory("x", { width: 32, depth: registers, init: 0 });
    const indexBits = Math.log2(registers);

    clocked({ clock: clk }, () => when(write.enable, () => x.write(write.rd.resize(indexBits), write.value)));

    for (const { index, value } of [rs1, rs2]) {
      value.assign(
        priority(
          [
            [index.eq(0), 0],
            [write.enable.and(write.rd.eq(index)), write.value],
          ],
          x.read(index.resize(indexBits)),
        ),
      );
    }
  });
