import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { resetCycles } from "../bench/workload.ts";
import { lzrw1Decode, lzrw1Encode } from "../lzrw1/index.ts";
import { workload, workloadFile } from "./workload.ts";

const padded = (bytes) => Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));

test("the workload sends the model's stream, and then the same file again", async () => {
  const stream = lzrw1Encode(padded(workloadFile));
  const words = [...new Uint32Array(new Uint8Array(padded(stream)).buffer), workloadFile.length, stream.length];
  await simulate(await workload.module(), async (sim, dut) => {
    const [clk] = Object.entries(workload.clocks).map(([name, period]) => sim.clock(dut[name], { period }));
    dut.rst.set(1);
    await clk.tick(resetCycles);
    dut.rst.set(0);
    const memory = sim.memory("target.words");
    async function nextFile() {
      for (let polls = 0; polls < 1000 && memory.get(0) === 0; polls++) await clk.tick(100);
      const area = Uint32Array.from({ length: 3072 }, (_, index) => memory.get(1024 + index));
      const sent = new Uint8Array(area.buffer, 0, memory.get(0));
      // The firmware reads the length back.
      await clk.tick(200);
      memory.load(new Array(4096).fill(0), 0);
      return Buffer.from(lzrw1Decode(sent));
    }
    expect(await nextFile()).toEqual(padded(workloadFile));
    expect(dut.checksum.get()).toBe(words.reduce((sum, word) => (Math.imul(sum, 31) + word) >>> 0, 0));
    expect(await nextFile()).toEqual(padded(workloadFile));
  });
}, 120_000);
