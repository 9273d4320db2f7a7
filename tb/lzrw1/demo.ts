import { lzrw1 } from "../../rtl/lzrw1/index.ts";
import { readBytes } from "../../sim/files/read.ts";
import { replaceFile } from "../../sim/files/write.ts";
import { simulate, SimulationError } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { lzrw1Decode } from "../models/lzrw1/decode.ts";
import { itemsOf, streamOf } from "../models/lzrw1/stream.ts";
import { startBench } from "./bench.ts";

const destination = 0x1000;

function verses(): Uint8Array {
  const verse = (left: number): string =>
    `${left} green bottles hanging on the wall,\n`.repeat(2) +
    `And if one green bottle should accidentally fall,\nThere'll be ${left - 1} green bottles hanging on the wall.\n\n`;
  return new TextEncoder().encode([9, 8, 7, 6, 5, 4, 3, 2].map(verse).join(""));
}

/** Compresses a file, or a built-in text, through the RTL, and decodes the result. */
export async function demo({ options, tell, measured, input, output }: DemoContext): Promise<void> {
  const data = input === undefined ? verses() : readBytes(input);
  const whole = data.length - (data.length % 4);
  tell(`Compressing ${input ?? "a built-in text"}: ${data.length} bytes.`);

  const start = performance.now();
  const { written, cycles } = await simulate(lzrw1, options, async (sim, dut) => {
    const { clk, memory, compress } = await startBench(sim, dut);
    const length = await compress(data.subarray(0, whole), destination);
    return { written: memory.bytes.dump(destination, length), cycles: clk.cycles };
  });
  measured?.({ cycles, seconds: (performance.now() - start) / 1000 });

  const rest = data.subarray(whole);
  const stream = rest.length === 0 ? written : streamOf(itemsOf(written), rest);
  if (rest.length > 0)
    tell(`The core takes whole 32-bit words, so the host added the last ${rest.length} of the bytes as literals.`);
  if (Buffer.compare(lzrw1Decode(stream), data) !== 0)
    throw new SimulationError("The encoder's stream does not decode to its input.");

  const ratio = data.length === 0 ? "" : `, ${((100 * stream.length) / data.length).toFixed(1)}% of the input`;
  tell(`The stream has ${stream.length} bytes${ratio}, and decodes to the same ${data.length} bytes.`);
  tell(`It took ${cycles} clocks${whole === 0 ? "" : `: ${(cycles / whole).toFixed(2)} clocks per byte`}.`);
  if (output === undefined) return;
  replaceFile(output, stream);
  tell(`Wrote ${output}.`);
}
