import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { expectAgreement, fixture, icarusTrace, importAll, scratch, stimulus, trace } from "./fixtures/compare.ts";
import { expressionModule, statementModule } from "./fixtures/expressions.ts";

const folder = scratch();

async function againstIcarus(files, module, count, label) {
  const steps = stimulus(module, count);
  return expectAgreement(module, steps, await trace(module, steps), icarusTrace(files, module, steps, folder), label);
}

describe("corner cases behave as under Icarus", () => {
  const files = [fixture("corners.v"), fixture("corners.sv")];
  const names = files.flatMap((file) => readFileSync(file, "utf8").match(/(?<=^module )corner_\w+/gm));
  let design;
  beforeAll(async () => void (design = await importAll(files, names, folder)));

  test.each(names)("%s", async (name) => {
    const known = await againstIcarus(files, design.byName.get(name), 1500);
    expect(Math.min(...known)).toBeGreaterThan(0.25);
  });
});

test("random expressions behave as under Icarus", async () => {
  const file = join(folder, "expressions.v");
  const drawn = [1, 2, 3, 4].map((seed) => ({
    name: `random${seed}`,
    ...expressionModule(`random${seed}`, seed, 150),
  }));
  writeFileSync(file, drawn.map(({ source }) => source).join(""));
  const { tops } = await importAll(
    [file],
    drawn.map(({ name }) => name),
    folder,
  );
  for (const [index, module] of tops.entries()) {
    const known = await againstIcarus(
      [file],
      module,
      150,
      (name) => `${name} = ${String(drawn[index].texts[name.slice(1)])}`,
    );
    expect(known.reduce((sum, share) => sum + share) / known.length).toBeGreaterThan(0.8);
  }
});

test("random procedural code behaves as under Icarus", async () => {
  const names = Array.from({ length: 24 }, (_, seed) => `procedural${seed}`);
  const files = names.map((name) => join(folder, `${name}.v`));
  names.forEach((name, seed) => writeFileSync(files[seed], statementModule(name, seed)));
  const { tops } = await importAll(files, names, folder);
  for (const [index, module] of tops.entries())
    expect(Math.min(...(await againstIcarus([files[index]], module, 300)))).toBeGreaterThan(0.9);
});
