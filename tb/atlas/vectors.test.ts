import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadProgram } from "../core.ts";
import { AtlasModel } from "../models/atlas/model.ts";
import { atlasProcessor } from "./processor.ts";
import { fixturePath, run, wordsOf } from "./fixtures/bench.ts";

const lines = (name) => readFileSync(fixturePath(name), "utf8").trim().split("\n");
const numbers = (name) => lines(name).map((line) => Number.parseInt(line, 16));
const programs = lines("cycles.tsv")
  .slice(1)
  .map((line) => line.split("\t"));

// The words, port writes and cycles beside each program are those of the original assembler and hardware.
describe.each(programs)("%s", (name, cycles) => {
  const words = wordsOf(loadProgram(atlasProcessor, fixturePath(`${name}.asm`)));

  test("assembles to the original's words", () => expect(words).toEqual(numbers(`${name}.words`)));

  test("makes the original's port writes in the original's cycles", async () => {
    const { values, cycles: times } = await run(words);
    expect(values).toEqual(numbers(`${name}.pio`));
    expect(times.at(-1) - times[0]).toBe(Number(cycles));
  });

  test("takes as long on the model", () => {
    const model = new AtlasModel({ program: words });
    const expected = numbers(`${name}.pio`);
    const writes = [];
    for (let steps = 0; writes.length < expected.length && steps < 10_000; steps++) {
      const { effects } = model.step(0);
      if (effects["cp1.c2.6"] !== undefined) writes.push(effects);
    }
    expect(writes.at(-1).cycle - writes[0].cycle).toBe(Number(cycles));
    // The model has no LFSR, which that program reads.
    if (name !== "system") expect(writes.map((effects) => effects["cp1.c2.6"])).toEqual(expected);
  });
});
