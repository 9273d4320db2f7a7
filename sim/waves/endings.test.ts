import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { assert, clocked, defineModule, input, output, simulate } from "../index.ts";
import { sampler } from "./fixtures/designs.ts";
import { readVcd, temporaryFolder } from "./fixtures/read-back.ts";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

const limited = defineModule("limited", { clk: input(1), count: output(8, { init: 0 }) }, (io) => {
  clocked({ clock: io.clk }, () => {
    io.count.assign(io.count.add(1));
    assert(io.count.ne(9), "too far");
  });
});

test.each(["compiled", "reference"] as const)(
  "a failure at cycle 10 leaves a VCD that reaches it (%s)",
  async (engine) => {
    const vcd = join(temporaryFolder(), "run.vcd");
    const inDesign = simulate(limited, { engine, vcd }, (sim, dut) => sim.clock(dut.clk, { period: "10ns" }).tick(99));
    await expect(inDesign).rejects.toThrow("too far");
    expect((await readVcd(vcd)).changes("limited.clk").at(-1)).toEqual([95_000, "1"]);

    const inTestbench = simulate(sampler, { engine, vcd }, async (sim, dut) => {
      await sim.clock(dut.clk, { period: "10ns" }).tick(10);
      throw new Error("wrong");
    });
    await expect(inTestbench).rejects.toThrow("wrong");
    expect((await readVcd(vcd)).changes("sampler.count").at(-1)).toEqual([95_000, "00001010"]);
  },
);

test("a write error fails the run with the path", async () => {
  const folder = temporaryFolder();
  const run = (vcd: string) => simulate(sampler, { vcd }, (sim) => sim.wait("1ns"));
  await expect(run(folder)).rejects.toThrow(`${folder}: cannot write: it is a folder.`);
  const path = join(folder, "run.vcd");
  const [first, second] = [run(path), run(path)];
  await expect(second).rejects.toThrow(`${path}: cannot write: another simulation is writing it.`);
  await first;
  await expect(run(join(path, "x.vcd"))).rejects.toThrow("x.vcd: cannot write: a part of the path is not a folder.");
});

test.runIf(existsSync("/dev/full"))("so does a full disk", async () => {
  await expect(simulate(sampler, { vcd: "/dev/full" }, () => {})).rejects.toThrow(
    "/dev/full: cannot write: the disk is full.",
  );
});

test.each([
  ["ends the process", "plain", [null, "SIGINT"]],
  ["leaves the ending to the program's own handler", "handled", [7, null]],
])("Ctrl-C completes the files and %s", async (_, mode, ending) => {
  const folder = temporaryFolder();
  const path = join(folder, "run.vcd");
  const child = spawn(process.execPath, ["--import", "tsx", here("fixtures/endless.ts"), path, mode], {
    timeout: 120_000,
  });
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual(ending);
  const vcd = await readVcd(path);
  expect(vcd.end).toBeGreaterThanOrEqual(95_000);
  expect(parseInt(vcd.at("sampler.count", vcd.end)!, 2)).toBe(Math.floor((vcd.end + 5000) / 10_000) % 256);
  expect(readFileSync(path, "utf8").endsWith("\n")).toBe(true);
  expect(readdirSync(folder)).toContain("run.gtkw");
});

test("under vitest, DELTAWIRE_TRACE traces each test, and a time-out ends the simulation", async () => {
  const folder = temporaryFolder();
  symlinkSync(here("../../node_modules"), join(folder, "node_modules"), "junction");
  writeFileSync(
    join(folder, "user.test.ts"),
    `import { describe, expect, test } from "vitest";
    import { simulate } from ${JSON.stringify(here("../index.ts"))};
    import { sampler } from ${JSON.stringify(here("fixtures/designs.ts"))};
    let run;
    describe("a/b", () => test.fails("hangs", { timeout: 50 }, () => (run = simulate(sampler, async (sim, dut) => {
      // Single ticks never yield to timers, so the time-out cannot come before cycle 10.
      const clk = sim.clock(dut.clk, { period: "10ns" });
      for (let cycle = 0; cycle < 10; cycle++) await clk.tick();
      await new Promise(() => {});
    }))));
    test("it has ended", { timeout: 60_000 }, async () => {
      await expect(run).rejects.toThrow("timed out");
      for (const vcd of [undefined, undefined, false]) await simulate(sampler, { vcd }, () => {});
    });`,
  );
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [here("../../node_modules/vitest/vitest.mjs"), "run"],
    {
      cwd: folder,
      env: { ...process.env, DELTAWIRE_TRACE: "1" },
      encoding: "utf8",
    },
  );
  expect(status, stdout + stderr).toBe(0);
  const traces = join(folder, "waves/tests/user");
  expect(
    readdirSync(traces)
      .filter((name) => name.endsWith(".vcd"))
      .toSorted(),
  ).toEqual(["a-b-hangs.vcd", "it-has-ended.2.vcd", "it-has-ended.vcd"]);
  expect((await readVcd(join(traces, "a-b-hangs.vcd"))).changes("sampler.count").at(-1)).toEqual([95_000, "00001010"]);
});
