// A new user's way from the tarball, with no network: packages are unpacked or linked where npm would install them.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { scratch } from "../sim/import/fixtures/compare.ts";
import { coreNames } from "../tb/cores.ts";

const folder = scratch();
const [checkout, bare, project] = ["checkout", "bare", "my design"].map((name) => join(folder, name));
const read = (...path) => readFileSync(join(...path), "utf8");
const command = "node_modules/deltawire/dist/cli/main.js";
const tsc = resolve("node_modules/typescript/bin/tsc");
const env = { PATH: process.env.PATH, HOME: folder, NO_COLOR: "1", npm_config_update_notifier: "false" };

function node(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
  return { status, text: stdout + stderr };
}
const passed = (text = "") => ({ status: 0, text: expect.stringContaining(text) });

function install(into, tarball, others) {
  const target = join(into, "node_modules/deltawire");
  mkdirSync(target, { recursive: true });
  execFileSync("tar", ["-xzf", tarball, "-C", target, "--strip-components=1"]);
  for (const name of [...Object.keys(JSON.parse(read(target, "package.json")).dependencies), ...others]) {
    mkdirSync(dirname(join(into, "node_modules", name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(into, "node_modules", name));
  }
}

let packed;
beforeAll(() => {
  // Packing builds, so it gets a copy of the checkout.
  const isSource = (path) => !/^(node_modules|dist|\.git|waves|coverage)$/.test(path);
  cpSync(".", checkout, { recursive: true, filter: isSource });
  symlinkSync(resolve("node_modules"), join(checkout, "node_modules"));
  [packed] = JSON.parse(execFileSync("npm", ["pack", "--json", "--silent"], { cwd: checkout, env, encoding: "utf8" }));
  install(bare, join(checkout, packed.filename), ["@types/node"]);
});

test("the tarball is small, and has the manual but none of our tests", () => {
  const paths = packed.files.map(({ path }) => path);
  expect(paths).toContain("docs/tutorial.md");
  expect(paths.filter((path) => /\.test\.|\/(fixtures|testing|bench|mutate)\//.test(path))).toEqual([
    "dist/cli/template/counter.test.ts",
  ]);
  expect(packed.size).toBeLessThan(2e6);
});

test("without the optional peers, the entries load and type-check, and the command runs", () => {
  const entries = ["deltawire", "deltawire/rtl", "deltawire/tb"].map((name) => `export * from "${name}";\n`).join("");
  for (const name of ["all.mjs", "all.mts"]) writeFileSync(join(bare, name), entries);
  expect(node(bare, "all.mjs")).toEqual(passed());
  const flags = "--strict --noEmit --module nodenext --target es2023 --lib es2023 --types node --skipLibCheck false";
  expect(node(bare, tsc, ...flags.split(" "), "all.mts")).toEqual(passed());
  expect(node(bare, command, "list").text.match(/^\S+/gm)).toEqual(coreNames);
  expect(node(bare, command, "demo", "rv32")).toEqual(passed());
  expect(node(bare, "-e", 'import("deltawire/tb").then(({ arb }) => arb.bits(8))').text).toContain("need fast-check");
});

test("a new project passes, exports, and fails as the tutorial shows", () => {
  expect(node(bare, command, "init", project)).toEqual(passed("npm test"));
  const { dependencies, devDependencies } = JSON.parse(read(project, "package.json"));
  install(project, join(project, dependencies.deltawire.replace("file:", "")), Object.keys(devDependencies));
  const vitest = () => node(project, "node_modules/vitest/vitest.mjs", "run");
  expect(vitest()).toEqual(passed("2 passed"));
  expect(node(project, tsc)).toEqual(passed());
  expect(node(project, command, "verilog", "counter.ts")).toEqual(passed("module counter ("));

  const tutorial = read("docs/tutorial.md");
  const [, good, bad] = /^-( .*)\n\+(.*)$/m.exec(tutorial)!;
  const [shown, waves] = /^Smallest case[^]*?gtkwave (.*)$/m.exec(tutorial)!;
  writeFileSync(join(project, "counter.ts"), read(project, "counter.ts").replace(good, bad));
  expect(vitest()).toEqual({ status: 1, text: expect.stringContaining(shown) });
  expect(existsSync(join(project, waves))).toBe(true);
});
