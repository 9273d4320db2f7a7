import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { coveragePlugins } from "../../sim/coverage/plugin.ts";
import { defineModule, input, instance, simulate } from "../../sim/index.ts";
import { decoder, lamp, unset } from "./fixtures/lamp.ts";
import { coverageTable, readCoverage, toLcov } from "./index.ts";

const file = "tb/coverage/fixtures/lamp.ts";
let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "coverage-"));
  vi.stubEnv("DELTAWIRE_COVERAGE", folder);
  vi.stubEnv("DELTAWIRE_COVERAGE_TOGGLES", "1");
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

const hitsOf = (kind) =>
  Object.fromEntries(
    readCoverage([folder])
      .filter((point) => point.kind === kind && point.file === file)
      .map(({ line, name, hits }) => [`${line} ${name}`, hits]),
  );

/** Two edges dark, one that lights the lamp, and four that count. */
async function lightUp(sim, dut) {
  const clk = sim.clock(dut.clk, { period: "10ns" });
  await clk.tick(2);
  dut.go.set(1);
  await clk.tick(5);
  return sim.snapshot();
}

describe.each(["compiled", "reference"])("on the %s engine", (engine) => {
  test("counts branches and cover points, and notes states", async () => {
    await simulate(lamp(true), { engine }, lightUp);
    expect(hitsOf("branch")).toEqual({
      "9 case dark": 3,
      "9 case lit": 4,
      "9 case broken": 0,
      "10 when": 1,
      "10 when is false": 2,
      "15 when": 0,
      "15 when is false": 7,
    });
    expect(hitsOf("cover")).toEqual({ "16 two, exactly": 1, "17 full": 0 });
    // The lamp lights at 25 ns, and the last of the time steps, 5 ns apart, is at 65 ns.
    expect(hitsOf("state")).toEqual({ "6 state = dark": 5, "6 state = lit": 9, "6 state = broken": 0 });
  });

  test("does not count again what led to a snapshot", async () => {
    const design = lamp(true);
    const from = await simulate(design, { engine }, lightUp);
    for (let run = 0; run < 2; run++)
      await simulate(design, { engine, from }, (sim, dut) => sim.clock(dut.clk, { period: "10ns" }).tick(10));
    expect(hitsOf("branch")).toMatchObject({ "9 case dark": 3, "9 case lit": 24 });
  });

  test("sees each input of a design without state, though no time passes", async () => {
    await simulate(decoder, { engine }, (_, dut) => {
      for (const code of [2, 3]) dut.code.set(code);
      for (const wide of [(1n << 69n) | (1n << 31n), 1n << 31n]) dut.wide.set(wide);
    });
    expect(hitsOf("branch")).toEqual({ "23 case 1?": 4, "23 case 1": 0, "23 otherwise": 1 });
    expect(coverageTable(readCoverage([folder]))).toContain("wide[68:32,30:0] never changed; wide[31] never fell");
  });
});

test("an X is no hit, and hides no later one", async () => {
  await simulate(unset, { engine: "reference" }, async (sim, dut) => {
    dut.d.set(1);
    await sim.clock(dut.clk, { period: "10ns" }).tick(2);
  });
  expect(hitsOf("branch")).toEqual({ "31 when": 1, "31 when is false": 0 });
});

test("what a configuration rules out, even through a register, counts only once another allows it", async () => {
  await simulate(lamp(false), lightUp);
  expect(Object.values(hitsOf("branch"))).toEqual([3, 4, 1, 2, 7]);
  expect(hitsOf("state")).not.toHaveProperty(["6 state = broken"]);
  expect(hitsOf("toggle")).not.toHaveProperty(["7 cracked"]);
  await simulate(lamp(true), lightUp);
  expect(hitsOf("branch")).toMatchObject({ "9 case lit": 8, "9 case broken": 0, "15 when": 0 });
});

test("instances share their points", async () => {
  const pair = defineModule("pair", { clk: input(1), go: input(1) }, ({ clk, go }) => {
    instance("a", lamp(true), { clk, go, kick: 0 });
    instance("b", lamp(true), { clk, go: 0, kick: 0 });
  });
  await simulate(pair, lightUp);
  expect(hitsOf("branch")).toMatchObject({ "9 case dark": 10, "9 case lit": 4 });
});

test("a failed simulation counts too", async () => {
  const failing = simulate(lamp(true), async (sim, dut) => {
    await lightUp(sim, dut);
    throw new Error("wrong");
  });
  await expect(failing).rejects.toThrow("wrong");
  expect(hitsOf("branch")["9 case lit"]).toBe(4);
});

test("adds nothing to a simulation when off", () => {
  for (const off of [undefined, "", "0"]) {
    vi.stubEnv("DELTAWIRE_COVERAGE", off);
    expect(coveragePlugins()).toEqual([]);
  }
});

test("the table and the lcov file name what was missed", async () => {
  await simulate(lamp(true), lightUp);
  const points = readCoverage([folder]);
  expect(coverageTable(points).replaceAll(file, "lamp.ts").replaceAll(/ +/g, " ").split("\n")).toEqual([
    "Toggles missed:",
    " lamp.ts:5 count[2] never fell; go never fell; kick never changed",
    " lamp.ts:6 state[0] never fell; state[1] never changed",
    " lamp.ts:7 cracked never changed",
    "",
    "Cover points missed:",
    " lamp.ts:17 full",
    "",
    "States missed:",
    " lamp.ts:6 state = broken",
    "",
    "Branches missed:",
    " lamp.ts:9 case broken",
    " lamp.ts:15 when",
    "",
    "File Branches States Toggles Cover points",
    "lamp.ts 5/7 71.4% 2/3 66.6% 3/9 33.3% 1/2 50.0%",
    "All 5/7 71.4% 2/3 66.6% 3/9 33.3% 1/2 50.0%",
  ]);
  expect(toLcov(points).split("\n")).toEqual(
    expect.arrayContaining([
      `SF:${file}`,
      "FNDA:1,two; exactly (line 16)",
      "BRDA:10,0,1,2",
      "BRF:10",
      "BRH:7",
      "DA:10,1",
      "DA:15,0",
    ]),
  );
});

describe("raw files", () => {
  async function recorded() {
    await simulate(lamp(true), lightUp);
    return JSON.parse(readFileSync(join(folder, readdirSync(folder)[0]), "utf8"));
  }

  test("hold no path of the checkout, and merge from folders of shards, each once", async () => {
    const text = JSON.stringify(await recorded());
    expect(text).not.toContain(process.cwd());
    mkdirSync(join(folder, "shard"));
    writeFileSync(join(folder, "shard/other.coverage.json"), text);
    const points = readCoverage([folder, join(folder, "shard")]);
    expect(points.find(({ name }) => name === "case lit").hits).toBe(8);
  });

  test.each([
    [{ version: 2 }, /other.coverage.json: has version 2 .* reads version 1/],
    [{ format: "istanbul" }, /other.coverage.json: not a deltawire-coverage file/],
    [{ values: [1] }, /other.coverage.json: its "values" are damaged/],
    [{ points: [null] }, /other.coverage.json: its "points" are damaged/],
    [{ sources: { [file]: "edited" } }, /different versions of tb\/coverage\/fixtures\/lamp.ts/],
  ])("are refused with %j", async (change, message) => {
    writeFileSync(join(folder, "other.coverage.json"), JSON.stringify({ ...(await recorded()), ...change }));
    expect(() => readCoverage([folder])).toThrow(message);
  });

  test("must be there", () => expect(() => readCoverage([folder])).toThrow(/has no \*.coverage.json files/));
});

test("the command reports every count of a process that was killed", () => {
  const tsx = [process.execPath, "--import", "tsx"];
  const lcov = join(folder, "lcov.info");
  const options = ["--raw", folder, "--lcov", lcov, "--min", "95", "--no-toggles"];
  const args = [...tsx.slice(1), "cli/main.ts", "coverage", ...options, "--", ...tsx, "tb/coverage/fixtures/killed.ts"];
  const { status, stdout, stderr } = spawnSync(tsx[0], args, { encoding: "utf8" });
  expect(stderr).toContain("Branches: 60.0% is below the minimum of 95%.");
  expect(stdout).toMatch(/^All +3\/5 +60.0% +1\/2 +50.0% +- /m);
  expect(status).toBe(1);
  expect(hitsOf("branch")["9 case dark"]).toBe(12);
  expect(readFileSync(lcov, "utf8")).toContain("BRDA:9,0,0,12");
});
