import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "../sim/files/fixtures/files.ts";
import { loadDesign } from "./design.ts";

const source = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const header = `import { defineModule, output } from ${JSON.stringify(source("../sim/index.ts"))};
const make = (name: string) => defineModule(name, { y: output(1) }, (io) => io.y.assign(1));`;

test("a core is a design, and only a processor takes an image", async () => {
  expect((await loadDesign("async-fifo")).netlist().name).toContain("fifo");
  await expect(loadDesign("fifo")).rejects.toThrow(
    '"fifo" is neither a core nor file.ts#export. The cores are: async-fifo',
  );
  await expect(loadDesign("async-fifo", { image: "a.elf" })).rejects.toThrow("--image is for the processor cores");
  await expect(loadDesign("none.ts#top")).rejects.toThrow("none.ts: cannot read: no such file or folder.");
});

// In a process of its own, since vitest would load the files in place of Node and tsx.
test("loads from ES module and CommonJS projects", () => {
  const cases = {
    "two.ts#b": "second",
    "one.ts": "only",
    "default.ts": "chosen",
    "two.ts": "name a module",
    "two.ts#c": "there is no export named c. Its modules are: a, b.",
    "two.ts#n": "n is not a module",
    "two.ts#make": "make is a function, not a module",
    "typo.ts": "cannot load",
    "throws.ts": "cannot load: no good",
    "wide one.ts": "wide one.ts:2: ",
  };
  const files = {
    "one.ts": `${header} export const top = make("only");`,
    "two.ts": `${header} export const a = make("first"), b = make("second"), n = 1; export { make };`,
    "default.ts": `${header} export const a = make("first"); export default make("chosen");`,
    "wide one.ts": `${header} export const top = defineModule("top", { y: output(1) }, (io) => io.y.assign(2));`,
    "typo.ts": "export const = ;",
    "throws.ts": 'throw new Error("no good");',
  };
  const types = ["module", "commonjs"];
  const specs = types.flatMap((type) => Object.keys(cases).map((spec) => `my ${type}/${spec}`));
  const path = folderWith({
    ...Object.fromEntries(
      types.flatMap((type) =>
        Object.entries({ ...files, "package.json": JSON.stringify({ type }) }).map(([name, text]) => [
          `my ${type}/${name}`,
          text,
        ]),
      ),
    ),
    "main.mts": `import { loadDesign } from ${JSON.stringify(source("design.ts"))};
      for (const spec of process.argv.slice(2))
        console.log(JSON.stringify(await loadDesign(spec).then((top) => top.netlist().name).catch((e) => /^(Input|Design)Error$/.test(e.name) && e.message)));`,
  });
  const printed = execFileSync(process.execPath, ["--import", "tsx", path("main.mts"), ...specs.map(path)], {
    encoding: "utf8",
  });
  expect(printed.trim().split("\n")).toEqual(
    types.flatMap(() => Object.values(cases).map((text) => expect.stringContaining(text))),
  );
});
