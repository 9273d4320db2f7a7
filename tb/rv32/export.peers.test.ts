import { expect, test } from "vitest";
import { rv32 } from "../../rtl/rv32/index.ts";
import { toVerilog } from "../../sim/index.ts";
import { lint } from "../peers/fixtures/judges.ts";
import { replayUnderIcarus } from "../peers/index.ts";
import { attachDevices, romWords } from "./fixtures/firmware.ts";
import { runner } from "./fixtures/system.ts";
import { firmwarePath, rv32Bootloader } from "./processor.ts";

test("every peripheral's pins are the same under Icarus", async () => {
  const program = romWords(firmwarePath("devices.elf"));
  const { steps } = await replayUnderIcarus((simulation) =>
    runner({ romBytes: 2048 })(program, { simulation }, attachDevices),
  );
  expect(steps).toBeGreaterThan(15_000);
});

test("the other options pass Verilator's lint", async () => {
  const small = rv32({ registers: 16, multiplyDivide: false, vectored: false, bootRom: rv32Bootloader(), clockMHz: 1 });
  for (const design of [small, rv32({ dividerRadix: 2, originalMret: true })])
    await expect(lint(toVerilog(design))).resolves.not.toContain("%Warning");
});
