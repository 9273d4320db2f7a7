import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../sim/waves/fixtures/read-back.ts";
import { deltawire } from "../fixtures/command.ts";

const withoutRepeats = (values: number[]) => values.filter((value, index) => value !== (values[index - 1] ?? 0));
const numbers = (text: string) =>
  text
    .trim()
    .split("\n")
    .map((line) => parseInt(line, 16));

test.each([
  ["rv32", "tb/rv32/firmware/benchmark.elf", 91_000],
  ["storm", "tb/storm/firmware/fibonacci.elf", 3000],
  ["atlas", "tb/atlas/fixtures/alu_flags.asm", 3000],
  ["zpu", "tb/zpu/fixtures/powers.asm", 3000],
  ["lpu", "tb/lpu/firmware/examples.asm", 3000],
])("%s, exported with --image, writes to its port under Icarus what it does under run", async (core, image, cycles) => {
  const folder = temporaryFolder();
  const [design, bench, program] = ["design.v", "bench.v", "bench.vvp"].map((name) => join(folder, name));
  expect((await deltawire(["verilog", core, "--image", image, "-o", design])).stderr).toBe("");
  const top = readFileSync(design, "utf8").split(`module ${core} (`)[1].split(");")[0];
  // A serial line rests high.
  const resting = [...top.matchAll(/input wire (?:\[.*?\] )?(\w+)/g)]
    .map(([, name]) => name)
    .filter((name) => name !== "clk" && name !== "rst")
    .map((name) => `.${name}(${Number(name.endsWith("rx"))})`);
  writeFileSync(
    bench,
    `module bench;
      reg clk = 0, rst = 1;
      always #5 clk = !clk;
      ${core} dut (.clk(clk), .rst(rst), ${resting.join(", ")});
      always @(dut.port_out) $strobe("%h", dut.port_out);
      initial begin #20 rst = 0; #${10 * (cycles + 100)} $finish; end
    endmodule`,
  );
  execFileSync("iverilog", ["-g2005", "-s", "bench", "-o", program, design, bench], { stdio: "pipe" });
  const underIcarus = withoutRepeats(numbers(execFileSync("vvp", ["-n", program], { encoding: "utf8" })));
  const { stdout } = await deltawire(["run", core, image, "--print-port", "--cycles", String(cycles)]);
  const underRun = withoutRepeats(numbers(stdout));
  expect(underRun.length).toBeGreaterThan(1);
  expect(underIcarus.slice(0, underRun.length)).toEqual(underRun);
});
