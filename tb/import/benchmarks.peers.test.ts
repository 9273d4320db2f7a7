import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { icarusTrace, scratch, trace } from "../../sim/import/fixtures/compare.ts";
import { importHdl } from "../../sim/index.ts";

const folder = scratch();
const cycles = 1500;
const set = (name, value) => ({ name, width: 1, value });
const tick = [set("clk", 1n), set("clk", 0n)];
const steps = [set("rst", 1n), ...tick, set("rst", 0n), ...Array.from({ length: cycles }, () => tick).flat()];

test.each(["control", "wide"])("the benchmark %s.v has the checksums that Icarus gives", async (top) => {
  const files = [fileURLToPath(new URL(`../bench/hdl/${top}.v`, import.meta.url))];
  const module = await importHdl({ files, top, cacheDir: folder, onNote: (note) => expect.fail(note) });
  expect(Object.keys(module.ports)).toEqual(["clk", "rst", "checksum"]);
  const checksums = (await trace(module, steps)).slice(1);
  expect(checksums).toEqual(icarusTrace(files, module, steps, folder).slice(1));
  expect(new Set(checksums.flat()).size).toBeGreaterThan(cycles * 0.95);
});
