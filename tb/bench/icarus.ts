import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { outputOf, wallSeconds } from "./measure.ts";
import { resetCycles, type Run, type Workload } from "./workload.ts";

function harness(top: string, { clocks }: Workload): string {
  const names = Object.keys(clocks);
  const toggles = Object.entries(clocks).map(([name, period]) => {
    const low = Math.floor(period / 2);
    return `  reg ${name} = 0;\n  always begin #${2 * low} ${name} = 1; #${2 * (period - low)} ${name} = 0; end`;
  });
  // Times are doubled, so that the odd ones fall between all edges.
  return `module bench;
  reg rst = 0;
  integer cycles;
${toggles.join("\n")}
  ${top} dut (${names.map((name) => `.${name}(${name}), `).join("")}.rst(rst), .checksum());
  initial begin
    if (!$value$plusargs("cycles=%d", cycles)) $finish;
    #1 rst = 1;
    repeat (${resetCycles}) @(posedge ${names[0]});
    #1 rst = 0;
    repeat (cycles - ${resetCycles}) @(posedge ${names[0]});
    #1 $display("checksum %0d", dut.checksum);
    $finish;
  end
endmodule
`;
}

/** Builds `design.v` of the folder, and returns a way to run it. The time to load the design is taken off. */
export function buildWithIcarus(folder: string, top: string, workload: Workload): (cycles: number) => Run {
  writeFileSync(join(folder, "bench.v"), harness(top, workload));
  outputOf("iverilog", ["-g2005", "-s", "bench", "-o", "bench.vvp", "design.v", "bench.v"], folder);
  const loading = wallSeconds(() => outputOf("vvp", ["-n", "bench.vvp"], folder));
  return (cycles) => {
    let output = "";
    const seconds = wallSeconds(() => (output = outputOf("vvp", ["-n", "bench.vvp", `+cycles=${cycles}`], folder)));
    return { checksum: Number(/checksum (\S+)/.exec(output)?.[1]), seconds: seconds - loading };
  };
}
