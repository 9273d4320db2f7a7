import { expect, test } from "vitest";
import { zpu } from "../../rtl/zpu/index.ts";
import { toVerilog } from "../../sim/index.ts";
import { runProgram } from "../harness/run-program.ts";
import { lint } from "../peers/fixtures/judges.ts";
import { replayUnderIcarus } from "../peers/index.ts";
import { assembleZpuFile, firmwarePath } from "./assembler.ts";
import { awkward } from "./fixtures/awkward.ts";
import { zpuProcessor } from "./index.ts";

test("ZPUng starts the shell the same under Icarus", async () => {
  const setup = { image: assembleZpuFile(firmwarePath("shell.asm")), flags: { cpu: "ng", "ram-kb": "4" } };
  const { steps } = await replayUnderIcarus((simulation) =>
    runProgram(zpuProcessor, { ...setup, simulation, cycles: 3000 }),
  );
  expect(steps).toBeGreaterThan(5000);
});

test("the other options pass Verilator's lint", async () => {
  for (const design of [zpu({ core: "ng", system: awkward }), zpu({ ramBytes: 2048, nestedInterrupts: true })])
    await expect(lint(toVerilog(design))).resolves.not.toContain("%Warning");
});
