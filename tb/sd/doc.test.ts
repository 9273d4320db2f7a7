import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sdRegisters } from "../../rtl/sd/index.ts";
import { registerMarkdown } from "../models/registers/documents.ts";

const squeezed = (text) => text.replaceAll(/ +/g, " ").replaceAll(/-+/g, "-").trim();

test("the doc page has the register table", () => {
  const page = readFileSync(new URL("../../docs/cores/sd.md", import.meta.url), "utf8");
  expect(squeezed(page)).toContain(squeezed(registerMarkdown(sdRegisters)));
});
