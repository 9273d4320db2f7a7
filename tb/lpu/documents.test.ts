import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dmaMap } from "../../rtl/lpu/dma.ts";
import { lpuDma, lpuKlein } from "../../rtl/lpu/index.ts";
import { kleinMap } from "../../rtl/lpu/klein/klein.ts";
import { registerMarkdown } from "../models/index.ts";
import { program } from "./fixtures/bench.ts";
import { firmwarePath } from "./processor.ts";

const squeezed = (text) => text.replaceAll(/ +/g, " ").replaceAll(/-{3,}/g, "---");
const page = readFileSync(new URL("../../docs/cores/lpu.md", import.meta.url), "utf8");

test.each([
  ["KLEIN", kleinMap, lpuKlein],
  ["DMA", dmaMap, lpuDma],
])("the doc page and registers.asm have the registers of %s", (prefix, map, { base }) => {
  expect(squeezed(page)).toContain(squeezed(registerMarkdown(map)));
  const firsts = map.registers.filter(({ name }) => !/[1-7]/.test(name));
  const names = firsts.map(({ name }) => `${prefix}_${/[a-z]+/.exec(name)[0]}`);
  const equates = readFileSync(firmwarePath("registers.asm"), "utf8");
  expect(program(`${equates}\n.byte ${names.join(", ")}`)).toEqual(firsts.map(({ offset }) => base + offset));
});
