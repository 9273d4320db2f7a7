import { expect, test } from "vitest";
import { resetCycles, runOnDeltawire } from "../bench/workload.ts";
import { lzrw1Encode } from "./index.ts";
import { taps, vocabulary, workload } from "./workload.ts";

function textOf(words) {
  let [text, noise] = ["", 1];
  const parity = (value) => (value >>> 0).toString(2).replaceAll("0", "").length % 2;
  while (text.length < 4 * words) {
    text += vocabulary.slice(4 * (noise & 31), 4 * (noise & 31) + 4);
    for (let step = 0; step < 5; step++) noise = (noise << 1) | parity(noise & taps);
  }
  return Buffer.from(text);
}

test("the workload's checksum is that of the model's stream, but for the bytes still in the core", async () => {
  const words = 5000;
  const { checksum } = await runOnDeltawire(await workload.module(), workload, resetCycles + 8 * words);
  let sum = 0;
  const sums = Array.from(lzrw1Encode(textOf(words)), (byte) => (sum = (Math.imul(sum, 31) + byte) >>> 0));
  expect(sums.slice(-50)).toContain(checksum);
});
