import { SimulationError } from "../../sim/index.ts";
import { loadProgram, processorCore, type DemoContext } from "../core.ts";
import { demoProgram } from "../harness/demo-program.ts";
import { kleinEncrypt } from "../models/lpu/klein.ts";
import { firmwarePath, lpuProcessor } from "./processor.ts";

const [zeros, ones, digits] = ["00".repeat(8), "ff".repeat(8), "1234567890abcdef"].map((it) => Buffer.from(it, "hex"));
const hex = (bytes: Iterable<number>): string => Buffer.from([...bytes]).toString("hex");
const compress = (hash: Uint8Array, block: Uint8Array): Uint8Array =>
  kleinEncrypt(block, hash).map((byte, index) => byte ^ hash[index]);

/** The blocks that `examples.asm` writes to the port, by the plain model of KLEIN. */
function examples(): [string, Uint8Array][] {
  const [hash, stream] = [compress(zeros, ones), kleinEncrypt(zeros, ones)];
  return [
    [`Davies-Meyer hash of ${hex(ones)}`, hash],
    [`Davies-Meyer hash of ${hex(ones)} ${hex(digits)}`, compress(hash, digits)],
    [`OFB with key 0 and IV ${hex(ones)}, block 1`, stream],
    [`OFB with key 0 and IV ${hex(ones)}, block 2`, kleinEncrypt(zeros, stream)],
  ];
}

async function demo(context: DemoContext): Promise<void> {
  const image = loadProgram(lpuProcessor, firmwarePath("examples.asm"));
  const { portWrites, instructions, cycles } = await demoProgram(lpuProcessor, context, { image, cycles: 20_000 });
  for (const [index, [what, expected]] of examples().entries()) {
    const found = hex(portWrites.slice(8 * index, 8 * index + 8).map(({ value }) => value));
    if (found !== hex(expected)) throw new SimulationError(`${what} is "${found}", but should be ${hex(expected)}.`);
    context.tell(`${what}: ${found}`);
  }
  context.tell(`All agree with the model of KLEIN, after ${instructions} instructions in ${cycles} cycles.`);
}

export const core = processorCore(lpuProcessor, {
  summary: "LPU: an 8-bit stack processor with byte-serial KLEIN-64 and a DMA engine with CRC",
  demo,
  waves: {
    show: {
      System: ["clk", "rst", "busy", "port_out", "halted"],
      CPU: ["cpu.code", ...["state", "sp", "top", "result"].map((name) => `cpu.sequencer.${name}`)],
      "Data bus": ["enable", "writes", "address", "writeData", "readData"].map((name) => `bus.${name}`),
      KLEIN: ["state", "roundNumber", "step", "keys.keyByte", "round.substituted"].map((name) => `klein.${name}`),
      DMA: ["dma.state", "dma.buffer", "dma.crc"],
    },
    radix: { "klein.roundNumber": "decimal" },
  },
});
