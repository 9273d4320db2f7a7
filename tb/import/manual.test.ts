// Follows "Test your existing Verilog" with the files that it shows.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../sim/import/fixtures/compare.ts";
import { hdlToTypeScript } from "../../sim/import/import-hdl.ts";
import { importHdl } from "../../sim/index.ts";
import { arb, forAll } from "../property/index.ts";

const folder = scratch();
const page = readFileSync(new URL("../../docs/existing-verilog.md", import.meta.url), "utf8");
const shown = (language) => new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(page)![1];

function optionsFor(verilog) {
  writeFileSync(join(folder, "saturate.v"), verilog);
  return { files: [join(folder, "saturate.v")], top: "saturate", cacheDir: folder };
}

/** Runs the page's test, with this Verilog. */
async function runShownTest(verilog) {
  const body = /^test\([^]*/m.exec(shown("js"))![0];
  writeFileSync(join(folder, "shown.mjs"), `export default ({ test, expect, arb, forAll, saturate }) => ${body}`);
  const { default: run } = await import(join(folder, "shown.mjs"));
  return run({
    test: (_, shownTest) => shownTest(),
    forAll: (module, cases, testbench) => forAll(module, cases, { vcd: false }, testbench),
    saturate: await importHdl(optionsFor(verilog)),
    expect,
    arb,
  });
}

test("the fault is shrunk to the words that the page shows, which just overflow, and the mended design passes", async () => {
  const { counterexample } = await runShownTest(shown("verilog")).catch((error) => error);
  expect(shown("text")).toContain(`{ words: [ ${String(counterexample.words.join(", "))} ] }`);
  expect(counterexample.words.reduce((sum, word) => sum + word)).toBe(256);
  await runShownTest(shown("verilog").replace("> 8'd255", "> 9'd255"));
});

test("the TypeScript that it shows is what the command writes", async () => {
  const words = (text) => text.replaceAll(/\s|,(?=\s*[)}])/g, "");
  expect(words(await hdlToTypeScript(optionsFor(shown("verilog"))))).toBe(words(shown("ts")));
});
