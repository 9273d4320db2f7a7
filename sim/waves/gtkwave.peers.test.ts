import { execFileSync } from "node:child_process";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../index.ts";
import { oddlyNamed, sampler } from "./fixtures/designs.ts";
import { temporaryFolder } from "./fixtures/read-back.ts";

/**
 * Opens a layout in GTKWave from another folder, and returns each row with what it shows at a time. For a screenshot:
 *   xvfb-run -s "-screen 0 1500x900x24" sh -c 'timeout 6 gtkwave waves/rv32.gtkw & sleep 5; import -window root shot.png'
 */
function rowsShown(gtkw: string, time: number): string[] {
  const cwd = temporaryFolder();
  writeFileSync(
    join(cwd, "rows.tcl"),
    `gtkwave::setMarker ${time}
    set out [open rows.txt w]
    fconfigure $out -encoding utf-8
    for {set row 0} {$row < [gtkwave::getTotalNumTraces]} {incr row} {
      puts $out "[gtkwave::getTraceNameFromIndex $row] [gtkwave::getTraceValueAtMarkerFromIndex $row]"
    }
    close $out
    gtkwave::/File/Quit`,
  );
  execFileSync("xvfb-run", ["-a", "timeout", "100", "gtkwave", "--script", "rows.tcl", gtkw], { cwd, stdio: "pipe" });
  return readFileSync(join(cwd, "rows.txt"), "utf8")
    .trimEnd()
    .split("\n")
    .map((row) => row.trim());
}

test("GTKWave shows groups, radixes, X, Z and state names, after the folder has moved", async () => {
  const folder = temporaryFolder();
  const vcd = {
    path: join(folder, "before", "a run.vcd"),
    show: { Inputs: ["bus", "pad"], Inside: ["state", "timer.counter.phase", "count", "stage.low"] },
    radix: { count: "decimal", "bus.data": "signed" },
  } as const;
  await simulate(sampler, { engine: "reference", vcd }, async (sim, dut) => {
    dut.bus.data.set(2 ** 32 - 5);
    await sim.clock(dut.clk, { period: "10ns" }).tick(20);
  });
  renameSync(join(folder, "before"), join(folder, "moved here"));
  // After the 11th edge.
  expect(rowsShown(join(folder, "moved here", "a run.gtkw"), 107_000)).toEqual([
    "Inputs",
    "bus",
    "bus_valid 0",
    "bus_data[31:0] -5",
    "bus",
    "pad[3:0] z",
    "Inputs",
    "Inside",
    "state[1:0] wait here",
    "phase odd",
    "count[7:0] 11",
    "stage_low[15:0] xxxx",
    "Inside",
  ]);
});

test("GTKWave tells rows of one name apart by their instances", async () => {
  const folder = temporaryFolder();
  const vcd = { path: join(folder, "run.vcd"), show: { Clocks: ["clk", "timer.clk"] } };
  await simulate(sampler, { vcd }, (sim) => sim.wait("1ns"));
  expect(rowsShown(join(folder, "run.gtkw"), 500).slice(0, 4)).toEqual([
    "Clocks",
    "sampler/clk 0",
    "timer/clk 0",
    "Clocks",
  ]);
});

test("GTKWave shows odd names, each at its width", async () => {
  const folder = temporaryFolder();
  await simulate(oddlyNamed, { vcd: join(folder, "odd.vcd") }, (sim) => sim.wait("1ns"));
  expect(rowsShown(join(folder, "odd.gtkw"), 500)).toEqual([
    "a[15:0] 0000",
    "y[1:0] 1",
    "y_1[2:0] 2",
    "data[0][3:0] 3",
    "my state[4:0] 04",
    "$end[5:0] 05",
    "größe[6:0] 06",
    "data_0_[7:0] 07",
    "a/b[8:0] 008",
    "時計[9:0] 009",
    "x $upscope $end[10:0] 00A",
  ]);
});
