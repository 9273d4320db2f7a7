import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { sampler } from "../../sim/waves/fixtures/designs.ts";
import { accumulator } from "./fixtures/designs.ts";
import { forAll, matchers, textWaves } from "./index.ts";
import { replayCommand } from "./settings.ts";

expect.extend(matchers);

test("matchers compare numbers, names, patterns, bundles and memories, and name what differs", () =>
  simulate(sampler, { engine: "reference" }, async (sim, dut) => {
    await sim.clock(dut.clk, { period: "10ns" }).tick(11);
    const [state, low, store] = [sim.probe("state"), sim.probe("stage.low"), sim.memory("store")];
    expect(dut).toHaveValue({ count: 11n, pad: "zzzz", bus: { valid: false, data: 0 } });
    expect(dut.count).toHaveValue("????_1?11");
    expect(dut.count).not.toHaveValue("????_0???");
    expect(state).toHaveValue("wait here");
    expect(store).toHoldWords([9, 10n], 1);
    expect(() => expect(dut).toHaveValue({ count: 3, pad: 0 })).toThrow(
      "sampler.count is 0xb (11), but should be 3\nsampler.pad is zzzz, but should be 0",
    );
    expect(() => expect(state).toHaveValue("idle")).toThrow("sampler.state is wait here, but should be idle");
    expect(() => expect(low).toHaveValue(0)).toThrow("is xxxxxxxxxxxxxxxx, but should be 0");
    expect(() => expect(dut.count).not.toHaveValue(11)).toThrow("sampler.count is 0xb (11), but should not be");
    expect(() => expect(store).toHoldWords([8, 1, 10])).toThrow(/^entry 1 is 9, but should be 1$/);
    for (const never of [256, -1, "idel"])
      expect(() => expect(dut.count).not.toHaveValue(never)).toThrow("can never be");
    expect(() => expect(dut).not.toHaveValue({ cuont: 1 })).toThrow('"cuont" is neither');
  }));

test("a text waveform shows levels, hex, names, X and Z as each edge sampled them", async () => {
  const waves = await simulate(sampler, { engine: "reference" }, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    const recording = textWaves(sim, clk, {
      valid: dut.bus.valid,
      pad: dut.pad,
      state: sim.probe("state"),
      low: sim.probe("stage.low"),
    });
    dut.bus.data.set(0xbeef);
    await clk.tick(2);
    dut.bus.valid.set(1);
    await clk.tick(3);
    recording.stop();
    await clk.tick();
    return recording;
  });
  expect(waves.text()).toMatchInlineSnapshot(`
    "
    edge   1    2    3         4    5
    valid __________‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
    pad   |z   |1   |z             |4
    state |idle|load|wait here|idle|load
    low   |xxxx               |beef
    "
  `);
  expect(waves.text({ last: 1 })).toBe("\nedge   5\nvalid ‾‾‾‾‾\npad   |4\nstate |load\nlow   |beef\n");
});

test("a failure's waveform keeps to the last cycles, or to time steps if no clock runs", async () => {
  const long = forAll(sampler, {}, { vcd: false }, (sim, dut) =>
    sim
      .clock(dut.clk, { period: "10ns" })
      .tick(1000)
      .then(() => false),
  );
  await expect(long).rejects.toThrow(/\nns +9\d\d\d .{60,100} 9995 +end\n/);
  const clockless = forAll(sampler, {}, { vcd: false }, async (sim, dut) => {
    await sim.wait("3ns");
    dut.bus.data.set(7);
    return false;
  });
  await expect(clockless).rejects.toThrow(/\nns +0 +3\n[^]*\nbus_data +\|00000000\|00000007\n/);
});

test("after a hang, the waveform still shows the last thing that happened", async () => {
  const hang = forAll(accumulator(8), {}, { vcd: false }, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    dut.add.set(7);
    await clk.tick();
    dut.add.set(0);
    await clk.until(() => dut.sum.get() === 8, { limit: 100 });
  });
  await expect(hang).rejects.toThrow(/\nns +5 +15 +…1005 +end\nclk.*\nadd \|07\|00\nsum \|00\|07\n/);
});

test("a test's name stays text in the replay command", () => {
  const names = ["it's $(wrong)", '`a` "b" [1+1]; *'];
  const command = replayCommand({ ordinal: 1, seed: 2, runs: 1, shrinks: 0 }, "3:4", {
    file: "my tests/a.test.ts",
    names,
  });
  const { stdout } = spawnSync("sh", ["-c", `npx() { printf '%s\\n' "$DELTAWIRE_REPLAY" "$@"; }; ${command}`], {
    encoding: "utf8",
  });
  const [replay, , , file, , pattern] = stdout.split("\n");
  expect([replay, file]).toEqual(["1/2/3:4", "my tests/a.test.ts"]);
  expect(names.join(" ")).toMatch(new RegExp(pattern));
});
