import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { draw, findAgain } from "./draw.ts";
import { loadResults } from "./results.ts";

const folder = mkdtempSync(join(tmpdir(), "draw-"));
afterAll(() => rmSync(folder, { recursive: true }));
const file = join(folder, "core.ts");
const stuck = (line, bit) => ({ file, line, site: "y", kind: "stuck", change: `bit ${bit} stuck at 0` });
const faults = [...Array.from({ length: 64 }, (_, bit) => stuck(1, bit)), stuck(2, 0)];

test("a seed fixes the order, whatever the count, and a wide bus does not crowd out a bit", () => {
  writeFileSync(file, "wide\nnarrow\n");
  expect(draw(faults.toReversed(), 7, 5)).toEqual(draw(faults, 7, 20).slice(0, 5));
  expect(draw(faults, 8, 5)).not.toEqual(draw(faults, 7, 5));
  expect(new Set(draw(faults, 7, 2).map(({ text }) => text))).toEqual(new Set(["wide", "narrow"]));
});

test("a survivor is found again on a line that has moved, and not on one that was rewritten", () => {
  writeFileSync(file, "rewritten\r\n// new\r\n  narrow\r\n");
  const earlier = [
    { number: 4, fault: stuck(1, 0), text: "wide" },
    { number: 9, fault: stuck(2, 0), text: "narrow" },
  ];
  expect(findAgain([stuck(1, 0), stuck(3, 0)], earlier)).toEqual([{ number: 9, fault: stuck(3, 0), text: "narrow" }]);
});

test("results that are missing or damaged are refused", () => {
  const path = join(folder, "mutation.json");
  expect(() => loadResults(path)).toThrow(/mutation.json: there is no earlier run/);
  writeFileSync(path, JSON.stringify({ format: "deltawire-mutation", version: 1, seed: 1, trials: [{}] }));
  expect(() => loadResults(path)).toThrow(/mutation.json: its seed or trials are damaged/);
});
