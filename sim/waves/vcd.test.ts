import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  clocked,
  defineModule,
  input,
  output,
  simulate,
  type EngineName,
  type Probe,
  type VcdOptions,
} from "../index.ts";
import { oddlyNamed, oddNames, sampler } from "./fixtures/designs.ts";
import { readVcd, temporaryFolder } from "./fixtures/read-back.ts";
import { codeFor } from "./names.ts";

async function trace(options: Partial<VcdOptions>, engine?: EngineName, ticks = 20) {
  const path = options.path ?? join(temporaryFolder(), "run.vcd");
  await simulate(sampler, { engine, vcd: { ...options, path } }, (sim, dut) =>
    sim.clock(dut.clk, { period: "10ns" }).tick(ticks),
  );
  return { path, ...(await readVcd(path)) };
}

const namesIn = async (options: Partial<VcdOptions>) =>
  [...(await trace(options)).variables.keys()].map((name) => name.replace("sampler.", ""));

describe.each(["compiled", "reference"] as const)("on the %s engine", (engine) => {
  test("every signal reads back as the simulation had it, with X and Z", async () => {
    const path = join(temporaryFolder(), "new", "folder", "run.vcd");
    const names = [
      "clk",
      "bus_valid",
      "bus_data",
      "pad",
      "count",
      "state",
      "stage_low",
      "stage_wide",
      "timer.clk",
      "timer.count",
    ]
      .concat("timer.counter.clk", "timer.counter.count", "timer.counter.phase")
      .map((name) => `sampler.${name}`);
    const seen: [Probe, number, string][] = [];
    await simulate(sampler, { engine, vcd: path }, async (sim, dut) => {
      sim.clock(dut.clk, { period: "10ns" });
      for (let step = 0; step < 60; step++) {
        dut.bus.valid.set(step % 7 === 6);
        dut.bus.data.set((step * 0x9e3779b1) % 2 ** 32);
        for (const probe of names.map((name) => sim.probe(name))) seen.push([probe, sim.now, probe.bits()]);
        await sim.wait("2.5ns");
      }
    });
    const vcd = await readVcd(path);
    expect([...vcd.variables.keys()]).toEqual(names);
    for (const [probe, time, bits] of seen) expect(vcd.at(probe.path, time), `${probe.path} at ${time}`).toBe(bits);
    expect(vcd.at("sampler.pad", 0)).toBe("zzzz");
    expect(vcd.at("sampler.stage_wide", 0)).toBe((engine === "reference" ? "x" : "0").repeat(70));
    expect(vcd.variables.get("sampler.timer.counter.count")?.link).toBe(vcd.variables.get("sampler.count")?.link);
    expect(vcd.end).toBe(150_000);
  });

  test("a time window opens on the values that hold at its start", async () => {
    const vcd = await trace({ from: "97ns", to: "118ns" }, engine);
    expect(vcd.changes("sampler.count")).toEqual([
      [97_000, "00001010"],
      [105_000, "00001011"],
      [115_000, "00001100"],
    ]);
    expect(vcd.end).toBe(118_000);
    expect((await trace({ from: "95ns", to: "95ns" }, engine)).changes("sampler.count")).toEqual([
      [95_000, "00001010"],
    ]);
    expect((await trace({ from: "1ms" }, engine)).changes("sampler.count")).toEqual([]);
  });

  const ripple = defineModule(
    "ripple",
    { clk: input(1), a: output(1, { init: 0 }), b: output(1, { init: 0 }) },
    (io) => {
      clocked({ clock: io.clk }, () => io.a.assign(io.a.not()));
      clocked({ clock: io.a }, () => io.b.assign(io.b.not()));
    },
  );

  test.each([
    [false, [5000, 5000, 5000]],
    [true, [5000, 5010, 5020]],
    ["1ns", [5000, 6000, 7000]],
  ] as const)("with deltas: %s, a chain of clocks rises at %j", async (deltas, times) => {
    const path = join(temporaryFolder(), "run.vcd");
    await simulate(ripple, { engine, vcd: { path, deltas } }, (sim, dut) =>
      sim.clock(dut.clk, { period: "10ns" }).tick(2),
    );
    const vcd = await readVcd(path);
    expect(["clk", "a", "b"].map((name) => vcd.changes(`ripple.${name}`)[1])).toEqual(times.map((time) => [time, "1"]));
    expect(vcd.changes("ripple.clk").map(([time]) => time)).toEqual([0, 5000, 10_000, 15_000]);
  });

  test("odd names are kept apart, at their widths, and signals of 0 bits are left out", async () => {
    const path = join(temporaryFolder(), "run.vcd");
    await simulate(oddlyNamed, { engine, vcd: path }, (sim) => sim.wait("1ns"));
    const vcd = await readVcd(path);
    const names = [...vcd.variables.keys()];
    expect(names.filter((name) => !/^odd_names\.\w+$/.test(name))).toEqual([]);
    expect(names.slice(1).map((name) => vcd.at(name, 0))).toEqual(
      oddNames.map((_, index) => (index + 1).toString(2).padStart(index + 2, "0")),
    );
    expect(vcd.variables.get("odd_names.data_0_")?.size).toBe(oddNames.indexOf("data_0_") + 2);
  });
});

test.each([{}, { from: "1002ns", to: "2007ns" }] as const)(
  "a long run of %j is the same on both engines",
  async (window) => {
    const scopes = ["clk", "pad", "state", "timer"];
    const [compiled, reference] = [
      await trace({ ...window, scopes }, "compiled", 300),
      await trace({ ...window, scopes }, "reference", 300),
    ];
    for (const name of reference.variables.keys())
      expect(compiled.changes(name), name).toEqual(reference.changes(name));
    expect(compiled.end).toBe("to" in window ? 2_007_000 : 2_995_000);
  },
);

test("scopes, depth and memories choose the signals", async () => {
  expect(await namesIn({ scopes: ["timer"], depth: 1 })).toEqual(["timer.clk", "timer.count"]);
  expect(await namesIn({ scopes: ["bus", "sampler.stage.low", "timer.counter.phase"] })).toEqual([
    "bus_valid",
    "bus_data",
    "stage_low",
    "timer.counter.phase",
  ]);
  expect((await namesIn({ depth: 2 })).slice(-3)).toEqual(["stage_wide", "timer.clk", "timer.count"]);
  const vcd = await trace({ scopes: [], memories: ["store"] });
  expect([...vcd.variables.keys()].map((name) => parseInt(vcd.at(name, vcd.end)!, 2))).toEqual([16, 17, 18]);
});

test("times past 32 bits are exact, and a window needs no clock", async () => {
  const path = join(temporaryFolder(), "run.vcd");
  await simulate(sampler, { vcd: { path, from: "2.5s" } }, async (sim, dut) => {
    for (const value of [1, 2, 3, 4]) {
      dut.bus.data.set(value);
      await sim.wait(1e12 + 1);
    }
  });
  const changes = (await readVcd(path)).changes("sampler.bus_data");
  expect(changes.map(([time, bits]) => [time, parseInt(bits, 2)])).toEqual([
    [2.5e12, 3],
    [3e12 + 3, 4],
  ]);
});

test("the file grows while the simulation runs", async () => {
  const path = join(temporaryFolder(), "run.vcd");
  const early = await simulate(sampler, { vcd: path }, async (sim, dut) => {
    await sim.clock(dut.clk, { period: "10ns" }).tick(30_000);
    return statSync(path).size;
  });
  expect(early).toBeGreaterThan(1e6);
  expect(statSync(path).size - early).toBeLessThan(2 ** 18 + 1000);
});

test("identifier codes are distinct printable words", () => {
  const codes = Array.from({ length: 20_000 }, (_, index) => codeFor(index));
  expect(new Set(codes).size).toBe(codes.length);
  expect(codes.join("")).toMatch(/^[!"%-~]+$/);
});

test("equal runs give equal files, which name no folder", async () => {
  const [first, second] = [temporaryFolder(), temporaryFolder()];
  for (const folder of [first, second]) await trace({ path: join(folder, "run.vcd"), show: { Bus: ["bus"] } });
  expect(readdirSync(first).toSorted()).toEqual(["run.filters", "run.gtkw", "run.vcd"]);
  for (const name of ["run.vcd", "run.gtkw"])
    expect(readFileSync(join(first, name))).toEqual(readFileSync(join(second, name)));
});

test("the layout follows the options, until the user saves their own", async () => {
  const folder = temporaryFolder();
  const [path, gtkw] = [join(folder, "run.vcd"), join(folder, "run.gtkw")];
  await trace({ path, gtkw: false });
  expect(readdirSync(folder)).toEqual(["run.vcd"]);
  await trace({ path });
  writeFileSync(gtkw, `\ufeff${readFileSync(gtkw, "utf8").replaceAll("\n", "\r\n")}`);
  await trace({ path, show: ["count"] });
  expect(readFileSync(gtkw, "utf8")).not.toContain("bus_data");
  writeFileSync(gtkw, "[*]\n[*] GTKWave Analyzer\n");
  await trace({ path });
  expect(readFileSync(gtkw, "utf8")).toBe("[*]\n[*] GTKWave Analyzer\n");
});

test.each<[Partial<VcdOptions>, string]>([
  [{ scopes: ["timer.countr"] }, 'vcd.scopes: there is no "timer.countr". timer has: clk, count, counter.'],
  [{ show: { Bus: ["buss"] } }, 'vcd.show: there is no "buss". sampler has: clk, bus, pad'],
  [{ radix: JSON.parse('{"count": "roman"}') }, 'vcd.radix: "roman" for count is not one of hex'],
  [{ memories: ["count"] }, 'There is no memory "count"'],
  [{ depth: 0 }, "vcd.depth must be a whole number from 1 up, but is 0."],
  [{ from: "2ns", to: "1ns" }, "vcd.to (1ns) is before vcd.from (2ns)."],
  [{ path: "" }, "vcd needs the path of a file."],
])("%j is refused, and the older file is kept", async (options, message) => {
  const path = join(temporaryFolder(), "run.vcd");
  writeFileSync(path, "older");
  await expect(trace({ path, ...options })).rejects.toThrow(message);
  expect(readFileSync(path, "utf8")).toBe("older");
});

test("deltas that would reach the next time step are refused", async () => {
  await expect(trace({ deltas: "5ns" })).rejects.toThrow("the delta cycles of 5 ns reach the next time step, at 10 ns");
});
