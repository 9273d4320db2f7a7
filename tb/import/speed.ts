// Measures importing and compiling renamed copies of the benchmark control.v: `speed.js COPIES FOLDER [whole]`. Each
// copy uses its modules once, or with `whole` four times over. The first run with a folder is cold, the next cached.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readText } from "../../sim/files/read.ts";
import { replaceFile } from "../../sim/files/write.ts";
import { importHdl, simulate } from "../../sim/index.ts";

const [copies, folder] = [Number(process.argv[2]), process.argv[3]];
const oneLane = `module control(input clk, rst, output [31:0] checksum);
  wire [16:0] sent, queued;
  wire [3:0] request, grant;
  wire valid, ready, waiting, taken, forward, accepted;
  packet_source source(clk, rst, valid, ready, sent);
  flit_queue queue(clk, rst, valid, ready, sent, waiting, taken, queued);
  input_router router(clk, rst, waiting, taken, queued, request, |grant, forward, accepted, );
  round_robin arbiter(clk, rst, request, grant);
  packet_sink sink(clk, rst, forward, accepted, queued, checksum);
endmodule`;
const whole = readText(fileURLToPath(new URL("../bench/hdl/control.v", import.meta.url)));
const source = process.argv[4] === "whole" ? whole : whole.replace(/^module control[^]*?^endmodule/m, oneLane);
const names = new RegExp(`\\b(${source.match(/(?<=^module )\w+/gm)?.join("|")})\\b`, "g");
const numbers = Array.from({ length: copies }, (_, number) => number);
const text = `${numbers.map((number) => source.replaceAll(names, `$1${number}`)).join("")}
module top(input clk, rst, output [${32 * copies - 1}:0] sums);
${numbers.map((number) => `  control${number} copy${number}(clk, rst, sums[${32 * number} +: 32]);\n`).join("")}endmodule\n`;
replaceFile(join(folder, "top.v"), text);

const [start, startCpu] = [performance.now(), process.cpuUsage()];
const report = (stage: string): void => {
  const { user, system } = process.cpuUsage(startCpu);
  console.log(
    `${stage}: ${((performance.now() - start) / 1e3).toFixed(2)} s, ${((user + system) / 1e6).toFixed(2)} s of CPU`,
  );
};
const module = await importHdl({ files: [join(folder, "top.v")], top: "top", cacheDir: folder });
report(`${text.split("\n").length} lines imported`);
await simulate(module, (sim, dut) => sim.clock(dut.clk, { period: "10ns" }).tick());
report("and compiled");
