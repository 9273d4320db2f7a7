import { describe, expect, test } from "vitest";
import { flatten } from "../../sim/checks/flatten.ts";
import { toVerilog } from "../../sim/index.ts";
import { coreNames, loadCore } from "../cores.ts";
import { latchesAmong, lightSynthesis, lint } from "./fixtures/judges.ts";
import { replayUnderIcarus } from "./index.ts";

const steps = 6000;

describe.each(coreNames)("%s", (name) => {
  test(`the first ${steps} time steps of its demo are the same under Icarus`, async () => {
    const core = await loadCore(name);
    const report = await replayUnderIcarus((options) => core.demo({ options, tell: () => {} }), { steps });
    expect(report.steps).toBeGreaterThan(10);
    expect(report.bits).toBeGreaterThan(0);
  });

  test("its export passes Verilator's lint", async () => {
    await expect(lint(toVerilog((await loadCore(name)).design({})))).resolves.not.toContain("%Warning");
  });

  test("Yosys synthesizes it with no latch, and keeps its memories", async () => {
    const design = (await loadCore(name)).design({});
    // Yosys takes many seconds to unroll the loops that clear a large memory. The pitfalls cover them on small ones.
    const cells = await lightSynthesis(toVerilog(design).replaceAll(/^ *initial begin : .* end$/gm, ""));
    expect(Object.keys(cells)).not.toEqual([]);
    expect(latchesAmong(cells)).toEqual([]);
    expect(cells.memories ?? 0).toBe(flatten(design.netlist()).memories.length);
  });
});
