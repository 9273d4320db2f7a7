import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { printModules } from "../../sim/import/code/print.ts";
import { fixture, importAll, scratch, stimulus, trace } from "../../sim/import/fixtures/compare.ts";
import { expressionModule, statementModule } from "../../sim/import/fixtures/expressions.ts";

const folder = scratch();
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const generated = join(folder, "generated.mts");
const corners = [fixture("corners.v"), fixture("corners.sv")];
const tops = [
  ...corners.flatMap((file) => readFileSync(file, "utf8").match(/(?<=^module )corner_\w+/gm)),
  "control",
  "wide",
  "random",
  "procedural",
];
let design;

beforeAll(async () => {
  writeFileSync(join(folder, "random.v"), expressionModule("random", 9, 60).source + statementModule("procedural", 3));
  design = await importAll(
    [...corners, here("../bench/hdl/control.v"), here("../bench/hdl/wide.v"), join(folder, "random.v")],
    tops,
    folder,
  );
  writeFileSync(generated, printModules(design.modules));
});

test("the generated TypeScript exports each module under its name, and behaves as importHdl's", async () => {
  const exported = await import(generated);
  expect(Object.keys(exported)).toEqual(expect.arrayContaining([...tops, "memory", "memory_2", "packet_sink"]));
  for (const name of tops) {
    const steps = stimulus(exported[name], 60);
    expect(await trace(exported[name], steps, "reference")).toEqual(
      await trace(design.byName.get(name), steps, "reference"),
    );
  }
});

test("it reads like the source", () => {
  const text = readFileSync(generated, "utf8");
  expect(text).toMatch(/^\/\/ deltawire import, format 1\nimport \{[^}]*\} from "deltawire";/);
  expect(text).toContain(`  comb(() => {
    match(twice.slice(3, 0))
      .case("???1", () => distance.assign(0))
      .case("??10", () => distance.assign(1))
      .case("?100", () => distance.assign(2))
      .otherwise(() => distance.assign(3));
  });`);
  expect(text).toContain("when(io.in_valid.and(io.in_ready), () => tail.assign(tail.add(1)));");
});

test("it passes the type checker, and imported ports need no cast", () => {
  const use = `import { defineModule, importHdl, inout, input, instance, output, simulate } from "deltawire";
    import { control } from "./generated.mts";
    const loose = await importHdl({ files: ["a.v"], top: "a" });
    await simulate(loose, (sim, dut) => { dut.a.set(dut.y.get()); return sim.clock(dut.clk, { period: "1ns" }).until(dut.y); });
    defineModule("outer", { a: input(8), y: output(4), z: output(2), pad: inout(1) }, (io) =>
      io.y.assign(instance("u", loose, { a: io.a, b: 1, z: io.z, pad: io.pad }).y));
    await simulate(await importHdl({ files: ["a.v"], top: "a", ports: { pad: inout(1) } }), (_, dut) => dut.pad.release());
    // @ts-expect-error an output cannot be set
    await simulate(control, (_, dut) => dut.checksum.set(1));`;
  writeFileSync(join(folder, "use.mts"), use);
  const compilerOptions = { typeRoots: [here("../../node_modules/@types")] };
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: here("../../tsconfig.json"), compilerOptions, include: ["*.mts"] }),
  );
  const { stdout, status } = spawnSync(
    process.execPath,
    [here("../../node_modules/typescript/bin/tsc"), "-p", folder],
    { encoding: "utf8" },
  );
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});
