import { SimulationError } from "../../sim/index.ts";
import { processorCore, type DemoContext } from "../core.ts";
import { demoProgram } from "../harness/demo-program.ts";
import { assembleZpuFile, firmwarePath } from "./assembler.ts";
import { zpuProcessor } from "./processor.ts";

/** What is typed at the shell, and the line that it must answer with. */
const dialogue = [
  ["w 8208 c0de", undefined],
  ["r 8208", "0000c0de"],
  ["m 4d2 2a", String(0x4d2 * 0x2a)],
] as const;

async function demo(context: DemoContext): Promise<void> {
  const image = assembleZpuFile(firmwarePath("shell.asm"));
  const input = dialogue.map(([typed]) => `${typed}\r`).join("");
  const { text, portWrites } = await demoProgram(zpuProcessor, context, { image, input, cycles: 1_000_000 });
  for (const [typed, answer] of dialogue) {
    if (!text.includes(`> ${typed}\r\n${answer === undefined ? "" : `${answer}\r\n`}> `))
      throw new SimulationError(`The shell did not answer "${typed}" with ${answer ?? "its prompt"}.`);
  }
  if (portWrites.at(-1)?.value !== 0xc0de) throw new SimulationError("The output port did not take 0xc0de.");
  context.tell("The small core ran the shell from UART interrupts, and multiplied and divided by emulation.");
}

export const core = processorCore(zpuProcessor, {
  summary: "MaSoCist system: a ZPU stack processor, small or pipelined, with GPIO, PWM, UART and SPI",
  demo,
  waves: {
    show: {
      System: ["clk", "rst", "port_out", "breakpoint"],
      Processor: ["cpu.trace.retired", "cpu.trace.pc", "cpu.trace.opcode", "cpu.trace.sp", "cpu.trace.top"],
      "I/O bus": ["cpu.io"],
      Interrupts: ["cpu.interrupt", "cpu.serving"],
    },
  },
});
