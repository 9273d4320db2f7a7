import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { program } from "./fixtures/bench.ts";
import { maps, registerTable } from "./fixtures/register-table.ts";

const squeezed = (text) => text.replaceAll(/ +/g, " ").replaceAll(/-{3,}/g, "---");

test("the doc page has the registers of the hardware", () =>
  expect(squeezed(readFileSync(new URL("../../docs/cores/atlas.md", import.meta.url), "utf8"))).toContain(
    squeezed(registerTable),
  ));

test("registers.asm has their numbers", () => {
  const registers = maps.flatMap((map) => map.registers);
  const names = registers.map(({ name }) => (name === "ctrl" ? "wb_ctrl" : name.replace("mmu_", "")));
  expect(program(`.dw ${names.join(", ")}`).slice(0, -1)).toEqual(registers.map(({ offset }) => (offset % 16) / 2));
});
