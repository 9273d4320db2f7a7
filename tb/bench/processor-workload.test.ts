import { expect, test } from "vitest";
import { outOfStep, processorWorkload } from "./processor-workload.ts";
import { runOnDeltawire } from "./workload.ts";

test("processors that share their code and are specialised give the sum of their single runs", async () => {
  const workload = await processorWorkload("rv32", "benchmark.elf");
  const [one, cycles] = [workload.module(), 400_000];
  let sum = 0;
  for (let index = 0; index < 4; index++)
    sum += (await runOnDeltawire(one, workload, cycles - 1 - 997 * index)).checksum;
  expect(sum).toBeGreaterThan(0);
  const { checksum } = await runOnDeltawire(outOfStep(one, 4), workload, cycles, {
    passes: { specialiseAfter: 20_000 },
  });
  expect(checksum).toBe(sum % 2 ** 32);
});
