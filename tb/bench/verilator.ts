import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { outputOf } from "./measure.ts";
import { resetCycles, type Run, type Workload } from "./workload.ts";

/** The usual hand-written harness: one `eval` for each clock edge. */
function harness({ clocks }: Workload): string {
  const list = Object.entries(clocks).map(([name, period], index) => ({
    name,
    period,
    next: `next${index}`,
    low: Math.floor(period / 2),
  }));
  const [first] = list;
  return `#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include "Vtop.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#define DUMP vcd.dump(now)
#else
#define DUMP
#endif
int main(int, char** argv) {
  const long cycles = atol(argv[1]);
  const clock_t start = clock();
  Vtop* top = new Vtop;
  uint64_t now = 0${list.map(({ next, low }) => `, ${next} = ${low}`).join("")};
#if VM_TRACE
  Verilated::traceEverOn(true);
  VerilatedVcdC vcd;
  top->trace(&vcd, 99);
  vcd.open(argv[2]);
#endif
  ${list.map(({ name }) => `top->${name} = 0;`).join(" ")}
  top->rst = 0; top->eval();
  top->rst = 1; top->eval();
  for (long cycle = 0; cycle < cycles;) {
    DUMP;
    now = std::min({${list.map(({ next }) => next).join(", ")}});
    const bool counts = ${first.next} == now && !top->${first.name};
    ${list.map(({ name, next, period, low }) => `if (${next} == now) ${next} += (top->${name} ^= 1) ? ${period - low} : ${low};`).join("\n    ")}
    top->eval();
    if (counts && ++cycle == ${resetCycles}) { top->rst = 0; top->eval(); }
  }
#if VM_TRACE
  DUMP;
  vcd.close();
#endif
  printf("%u %f\\n", (unsigned)top->checksum, (double)(clock() - start) / CLOCKS_PER_SEC);
}
`;
}

/** Builds `design.v` of the folder, and returns a way to run it. */
export function buildWithVerilator(
  folder: string,
  top: string,
  workload: Workload,
  trace: boolean,
): (cycles: number, vcd?: string) => Run {
  const objects = trace ? "traced" : "plain";
  writeFileSync(join(folder, "main.cpp"), harness(workload));
  const flags = [
    ..."--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast -Wno-fatal --no-timing --prefix Vtop".split(" "),
    ...["OPT_FAST=-O2", "OPT_GLOBAL=-O2"].flatMap((setting) => ["-MAKEFLAGS", setting]),
    // Like ours, its trace leaves out memories and constants.
    ...(trace ? "--trace --trace-max-array 1 --trace-max-width 65536 --no-trace-params".split(" ") : []),
  ];
  outputOf("verilator", [...flags, "--Mdir", objects, "--top-module", top, "design.v", "main.cpp"], folder);
  return (cycles, vcd = "") => {
    const [checksum, seconds] = outputOf(join(folder, objects, "Vtop"), [String(cycles), vcd], folder)
      .trim()
      .split(/\s+/)
      .slice(-2)
      .map(Number);
    return { checksum, seconds };
  };
}
