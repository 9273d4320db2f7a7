// Measures importing and compiling renamed copies of the benchmark control.v: `speed.ts COPIES FOLDER`. The first run
// with a folder is cold, and the next are cached.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readText } from "../../sim/files/read.ts";
import { replaceFile } from "../../sim/files/write.ts";
import { importHdl, simulate } from "../../sim/index.ts";

const [copies, folder] = [Number(process.argv[2]), process.argv[3]];
const source = readText(fileURLToPath(new URL("../bench/hdl/control.v", import.meta.url)));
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
