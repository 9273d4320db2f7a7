// What the entries export is kept for good. After adding to it on purpose, update the list with `vitest -u`.
import { expect, test } from "vitest";
import { exportsOf } from "./fixtures/exports.ts";

const exported = exportsOf({
  deltawire: "sim/index.ts",
  "deltawire/rtl": "rtl/index.ts",
  "deltawire/tb": "tb/index.ts",
});

test("the exports are those of the list, with its types", () =>
  expect(
    exported
      .map(({ entry, name, shape }) => `${[`${entry} ${name}`, ...shape].join("\n  ")}\n`)
      .sort()
      .join(""),
  ).toMatchFileSnapshot("fixtures/exports.txt"));

test("every export has a doc comment", () =>
  expect(exported.filter(({ doc }) => doc.trim() === "").map(({ name, file }) => `${name} in ${file}`)).toEqual([]));
