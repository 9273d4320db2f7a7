import { describe, expect, test } from "vitest";
import { clocked, defineModule, input, output, simulate } from "../sim/index.ts";
import { Probe } from "../sim/kernel/probe.ts";
import { coreNames, loadCore } from "./cores.ts";
import { runBounded } from "./peers/bounded.ts";

/** The outputs that are X at some time step out of reset, and the number of such steps. */
async function unknownOutputs(run, steps) {
  const found = { unknown: new Set(), steps: 0 };
  const attach = (kernel) => {
    const { top } = kernel.design;
    const ports = top.signals.slice(0, top.module.ports.length);
    const outputs = ports
      .filter(({ declaration }) => declaration.role !== "input")
      .map((port) => new Probe(kernel, port));
    const isReset = ({ name, role, width }) => role === "input" && width === 1 && /(^|_)(rst|reset)n?(_|$)/.test(name);
    const resets = ports.filter(({ declaration }) => isReset(declaration)).map((port) => new Probe(kernel, port));
    const inReset = () => resets.some((reset) => reset.bits() === (/(t|_)n(_i)?$/.test(reset.path) ? "0" : "1"));
    return {
      afterTimeStep() {
        if (kernel.ended || inReset()) return;
        found.steps++;
        for (const port of outputs) if (port.bits().includes("x")) found.unknown.add(port.path);
      },
    };
  };
  await runBounded((options) => run({ ...options, engine: "reference" }), { attach }, steps);
  return found;
}

test("the search for X finds an output that reset leaves unknown", async () => {
  const ports = { clk: input(1), rst: input(1), good: output(1, { reset: 0 }), bad: output(1) };
  const toggles = defineModule("toggles", ports, (io) =>
    clocked({ clock: io.clk, reset: io.rst }, () => [io.good, io.bad].forEach((bit) => bit.assign(bit.not()))),
  );
  const testbench = async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    dut.rst.set(1);
    await clk.tick();
    dut.rst.set(0);
    await clk.tick(1000);
  };
  const found = await unknownOutputs((options) => simulate(toggles, options, testbench), 10);
  expect(found).toEqual({ unknown: new Set(["toggles.bad"]), steps: 9 });
});

describe.each(coreNames)("%s", (name) => {
  test("its demo passes, and tells what it did", async () => {
    const story = [];
    await (await loadCore(name)).demo({ options: {}, tell: (line) => story.push(line) });
    expect(story).not.toEqual([]);
  });

  test("no output is X after reset", async () => {
    const core = await loadCore(name);
    const { unknown, steps } = await unknownOutputs((options) => core.demo({ options, tell: () => {} }), 600);
    expect([...unknown]).toEqual([]);
    expect(steps).toBeGreaterThan(10);
  });
});
