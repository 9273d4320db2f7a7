import fc from "fast-check";
import { expect, test } from "vitest";
import { importAll, scratch } from "../../sim/import/fixtures/compare.ts";
import { importHdl, simulate } from "../../sim/index.ts";
import { circuitModule, circuits, circuitTestbench } from "../../sim/testing/random-circuit.ts";
import { coreNames, loadCore } from "../cores.ts";
import { expectReplay, record, saveExport } from "./fixtures/round-trip.ts";

const folder = scratch();
const steps = 6000;

test("random circuits behave the same after export and import", async () => {
  // On the reference engine, since logic that copies a floating net gives X there and z in Verilog.
  const recordings = [];
  for (const circuit of fc.sample(circuits, { seed: 5, numRuns: 40 }))
    recordings.push(
      ...(await record((options) =>
        simulate(circuitModule(circuit), { ...options, engine: "reference" }, circuitTestbench(circuit)),
      )),
    );
  const saved = recordings.map((recording, index) => saveExport(recording, folder, `circuit${index}`));
  const { tops } = await importAll(
    saved.map(({ file }) => file),
    saved.map(({ top }) => top),
    folder,
  );
  for (const [index, module] of tops.entries())
    expect(await expectReplay(recordings[index], module)).toBeGreaterThan(0);
});

test.each(coreNames)(
  `the first ${steps} time steps of the demo of %s are the same after export and import`,
  async (name) => {
    const core = await loadCore(name);
    const recordings = await record((options) => core.demo({ options, tell: () => {} }), steps);
    expect(recordings).not.toEqual([]);
    for (const recording of recordings) {
      const { file, top } = saveExport(recording, folder, "exported");
      const module = await importHdl({ files: [file], top, cacheDir: folder, onNote: () => {} });
      expect(await expectReplay(recording, module)).toBeGreaterThan(10);
    }
  },
);
