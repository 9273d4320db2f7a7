import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importHdl, simulate } from "../index.ts";
import { scratch } from "./fixtures/compare.ts";

const folder = scratch();
const file = join(folder, "top.v");
writeFileSync(join(folder, "bad.hex"), "00\n1g\n");
writeFileSync(join(folder, "good.hex"), "1 2");

/** `body` starts on line 2. */
function importBody(body, more = {}) {
  const others =
    "module inner(input a, output y); assign y = a; endmodule module bench; reg c; always #5 c = !c; endmodule";
  writeFileSync(file, `module top(input clk, a, b, output y); reg r; reg [7:0] m [0:3];\n${body}\nendmodule ${others}`);
  return importHdl({ files: [file], top: "top", cacheDir: folder, onNote: () => {}, ...more });
}

test.each([
  ["initial begin r = 0; #10 r = 1; end", "top.v:2: a delay in an initial block is testbench code"],
  ["always #5 r = !r;", "top.v:2: an always block with no @ at its start is testbench code"],
  ["always @(posedge clk) begin r = 1; #2 r = 0; end", "top.v:2: a delay between statements"],
  ["always @(posedge clk) begin\n@(negedge clk) r = 0; end", "top.v:3: waiting for an event inside a block"],
  ["initial forever r = a;", "top.v:2: forever is testbench code"],
  ["bench b1();", "top.v:3: an always block with no @"],
  ['`include "absent.vh"', 'top.v:2: cannot find the include file "absent.vh"'],
  ['`include "top.v"', "contains itself"],
  ["`define A `A\n`A", "top.v:3: a macro or an include contains itself"],
  ["assign y = `NOTHING;", "top.v:2: the macro `NOTHING is not defined"],
  ["`ifdef A", "top.v:2: this condition has no `endif"],
  ["/* open", "top.v:2: this comment never ends"],
  ["endmodule module top;", "top.v:2: the module top is defined twice"],
  ["assign y = a +;", "top.v:2: Yosys cannot read this: syntax error"],
  ["absent u(a, y);", "top.v:2: the module absent is in none of the files"],
  ["inner u(.a(a), .z(y));", "top.v:2: u has no port z. It has a, y."],
  ["assign y = typo;", "top.v:2: typo is neither declared nor driven"],
  ["inner u(.a(a));\nassign y = u.y;", "top.v:3: u.y reaches into another module"],
  ["assign y = a;\nassign y = b;", /top\.v:\d: top\.y has two drivers/],
  ["wire w = !(w & a); assign y = w;", /top\.v:2: .*loop/],
  ["reg s = a; assign y = s;", "top.v:2: the initial value of s is not constant"],
  ["always @(posedge clk or posedge a) r <= b;", "top.v:2: cannot tell the clock of this block"],
  [
    "reg s; always @(posedge clk or posedge a) begin if (a) r <= 0; else r <= b; s <= b; end",
    "top.v:2: s is assigned on two edges",
  ],
  ["always @(posedge clk) r <= a ? b : 1'bz;", "top.v:2: the register r cannot hold z"],
  ["assign y = a === 1'bz;", "top.v:2: a comparison with z"],
  ["always @(posedge clk) r <= $random;", "top.v:2: $random is testbench code"],
  ['initial $readmemh("absent.hex", m);', 'top.v:2: cannot find the file "absent.hex" for $readmemh'],
  ['initial $readmemh("bad.hex", m);', 'bad.hex:2: "1g" is no memory word'],
  [
    'initial begin $readmemh("good.hex", m); m[1] = 5; $readmemh("good.hex", m); end',
    "top.v:2: m is loaded, assigned and loaded again",
  ],
])("%j is refused", async (body, message) => {
  const error = await importBody(body).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(error.name).toMatch(/^(Input|Design)Error$/);
});

test("a wrong top, parameter or file is named", async () => {
  await expect(importBody("", { top: "Top" })).rejects.toThrow(
    'there is no module "Top". The files have: top, inner, bench.',
  );
  await expect(importBody("", { top: "bench" })).rejects.toThrow("is testbench code");
  await expect(importBody("", { parameters: { DEPTH: 1 } })).rejects.toThrow("top has no parameter DEPTH");
  await expect(importBody("", { parameters: { "a) (); ": 1 } })).rejects.toThrow("is no name");
  await expect(importBody("", { files: [join(folder, "absent.v")] })).rejects.toThrow("absent.v: cannot read");
});

test("an assertion fails the simulation with its line, also from a .v file", async () => {
  const module = await importBody("always @(posedge clk)\nif (a) assert (b);");
  const run = (a) => simulate(module, (sim, dut) => (dut.a.set(a), sim.clock(dut.clk, { period: "10ns" }).tick()));
  await run(0);
  await expect(run(1)).rejects.toThrow("top.v:3");
});

test("a table of thousands of cases is not too deep", async () => {
  const cases = Array.from({ length: 4000 }, (_, index) => `12'd${index}: t = 12'd${4000 - index};`).join("\n");
  const module = await importBody(
    `reg [11:0] n = 0, t; always @(posedge clk) n <= n + 1'b1; always @* case (n) ${cases} default: t = 0; endcase`,
  );
  await simulate(module, { engine: "reference" }, async (sim, dut) => {
    await sim.clock(dut.clk, { period: "10ns" }).tick(3);
    expect(sim.probe("t").get()).toBe(3997);
  });
});
