import { SimulationError } from "../../sim/index.ts";
import { loadProgram, processorCore, type DemoContext } from "../core.ts";
import { demoProgram } from "../harness/demo-program.ts";
import { atlasProcessor, firmwarePath } from "./processor.ts";

/** What `hello.asm` must work out: 168 primes, 2,500,000,000 >> 16, the code of its MCR, and 1 << 8. */
const facts = ["page 1: 0x00a8\n", "coprocessor: 0x9502\n", "word 0xed0e\n", "port to 0x0100\n"];

async function demo(context: DemoContext): Promise<void> {
  const image = loadProgram(atlasProcessor, firmwarePath("hello.asm"));
  const { text } = await demoProgram(atlasProcessor, context, { image, flags: { coprocessor: true }, cycles: 200_000 });
  const missing = facts.find((fact) => !text.includes(fact));
  if (missing !== undefined) throw new SimulationError(`The program did not print ${JSON.stringify(missing)}.`);
}

const inCpu = (names: string): string[] => names.split(" ").map((name) => `core.cpu.${name}`);

export const core = processorCore(atlasProcessor, {
  summary: "Atlas 2k: a 16-bit processor in five stages, with MMU, UART, SPI, Wishbone and a boot ROM",
  demo,
  waves: {
    show: {
      System: ["clk", "rst", "port_out", "uart_tx", ...inCpu("msr.m sleeping")],
      IF: inCpu("code.address hold"),
      OF: inCpu("fetched.live fetched.word operands.stall"),
      EX: inCpu("decoded.valid decoded.pc decoded.operation execute.a execute.operand trap redirect.valid"),
      MA: inCpu("data.enable data.write data.address"),
      WB: inCpu("writeBack"),
    },
  },
});
