// npm run bench [-- NAME...], where a name is a workload, `testbench`, `scaling` or `memory`.
import { cpus } from "node:os";
import { asyncFifo } from "../../rtl/index.ts";
import { compare, type Comparison } from "./compare.ts";
import { edgesPerSecond } from "./edges.ts";
import { inFreshProcess } from "./fresh.ts";
import { figure, geometricMean, median, outputOf, printTable } from "./measure.ts";
import { startupMicroseconds } from "./startup.ts";
import { workloads } from "./workloads.ts";

const rounds = 5;

function printComparisons(results: readonly Comparison[]): void {
  const withMean = (
    header: string[],
    cells: (result: Comparison) => number[],
    ratio: (result: Comparison) => number,
  ): void =>
    printTable(header, [
      ...results.map((result) => [result.name, ...[...cells(result), ratio(result)].map(figure)]),
      ["geometric mean", ...header.slice(2).map(() => ""), figure(geometricMean(results.map(ratio)))],
    ]);
  withMean(
    ["Untraced, million cycles/s", "deltawire", "Verilator", "Icarus", "× Verilator"],
    ({ plain }) => [plain.deltawire, plain.verilator, plain.icarus].map((speed) => speed / 1e6),
    ({ plain }) => plain.deltawire / plain.verilator,
  );
  withMean(
    ["Full VCD, million cycles/s", "deltawire", "Verilator", "File size, × Verilator's", "× Verilator"],
    ({ traced }) => [traced.deltawire / 1e6, traced.verilator / 1e6, traced.bytesRatio],
    ({ traced }) => traced.deltawire / traced.verilator,
  );
  withMean(
    ["Seconds to the first cycle", "deltawire", "Verilator", "× sooner"],
    ({ secondsToFirstCycle: seconds }) => [seconds.deltawire, seconds.verilator],
    ({ secondsToFirstCycle: seconds }) => seconds.verilator / seconds.deltawire,
  );
}

async function medianEdges(style: "await" | "onEdge"): Promise<string> {
  const rates: number[] = [];
  for (let round = 0; round < rounds; round++) rates.push(await edgesPerSecond(style));
  return figure(median(rates) / 1e6);
}

const sections: Record<string, () => void | Promise<void>> = {
  async testbench() {
    const startUp = [asyncFifo(16, { depth: 16 }), await (await workloads.rv32()).module()];
    printTable(
      ["Testbench", "Result"],
      [
        ["FIFO, awaiting every edge, million edges/s", await medianEdges("await")],
        ["FIFO, `onEdge`, million edges/s", await medianEdges("onEdge")],
        ["FIFO, a fresh simulation, µs", figure(await startupMicroseconds(startUp[0]))],
        ["rv32, a fresh simulation, µs", figure(await startupMicroseconds(startUp[1]))],
      ],
    );
  },
  scaling() {
    const counts = ["1", "10", "100"];
    const runs = Array.from({ length: rounds }, () => counts.map((count) => inFreshProcess("processors", count)));
    printTable(
      ["rv32 systems", "Compile, s", "ns a cycle, each", "Peak MB"],
      counts.map((count, row) => [
        count,
        ...[0, 1, 2].map((column) => figure(median(runs.map((run) => run[row][column])))),
      ]),
    );
  },
  memory() {
    const [shortTrace, longTrace, gigabytes] = inFreshProcess("longTrace").map(figure);
    printTable(
      ["rv32, peak MB", "Short", "Long"],
      [
        ["10^6 cycles, then 10^8", ...inFreshProcess("longRun").map(figure)],
        [`10^5 traced cycles, then a ${gigabytes} GB VCD`, shortTrace, longTrace],
      ],
    );
  },
};

const known = [...Object.keys(workloads), ...Object.keys(sections)];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
if (wanted.some((name) => !known.includes(name))) {
  console.error(`Usage: npm run bench [-- NAME...]. The names are: ${known.join(", ")}.`);
  process.exit(2);
}

const compared = wanted.filter((name) => name in workloads);
const peers =
  compared.length === 0
    ? []
    : [outputOf("verilator", ["--version"]), outputOf("iverilog", ["-V"]), outputOf("g++", ["--version"])];
console.log(
  [
    `${cpus().length} × ${cpus()[0].model}`,
    `Node ${process.version}`,
    ...peers.map((text) => text.split("\n")[0]),
  ].join("; "),
  "\n",
);
for (const name of wanted.filter((each) => each in sections)) await sections[name]();
const results: Comparison[] = [];
for (const name of compared) {
  console.error(`Comparing ${name}…`);
  results.push(await compare(name, rounds));
}
if (results.length > 0) printComparisons(results);
