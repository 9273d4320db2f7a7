import { SimulationError } from "../../sim/index.ts";
import { loadProgram, processorCore, type DemoContext } from "../core.ts";
import { demoProgram } from "../harness/demo-program.ts";
import { firmwarePath, rv32Processor } from "./processor.ts";

/** What `hello.c` must work out, whatever the pipeline does on the way. */
const facts = [
  "pi = 3.1415926535897932384626433832795\n",
  "There are 168 primes below 1000.",
  "A load from 0x40000000 trapped with cause 5.",
  "8 timer interrupts moved a bit along the port to 0x00000080.",
];

async function demo(context: DemoContext): Promise<void> {
  const image = loadProgram(rv32Processor, firmwarePath("hello.elf"));
  const { text } = await demoProgram(rv32Processor, context, { image, cycles: 500_000 });
  const missing = facts.find((fact) => !text.includes(fact));
  if (missing !== undefined) throw new SimulationError(`The program did not print ${JSON.stringify(missing)}.`);
}

export const core = processorCore(rv32Processor, {
  summary: "THUAS RISC-V microcontroller: RV32IM in three stages, with UART, I2C, SPI, timers and a boot ROM",
  demo,
  waves: {
    show: {
      System: ["clk", "rst", "port_out", "uart1_tx"],
      Fetch: ["cpu.fetched.pc", "cpu.fetched.instruction"],
      Execute: [
        "cpu.control.state",
        ...["pc", "mnemonic", "a", "b"].map((field) => `cpu.decoded.${field}`),
        "cpu.redirect.valid",
        "cpu.step.retire",
        "cpu.writeBack",
      ],
      "Data bus": ["cpu.data.enable", "cpu.data.write", "cpu.data.address", "addressDecoder.region"],
      Traps: ["cpu.step.trap", "cpu.localInterrupts", "cpu.csr.mcause"],
    },
    radix: { "cpu.writeBack.rd": "decimal", "cpu.csr.mcause.code": "decimal" },
  },
});
