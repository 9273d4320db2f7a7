import { dimension, literal } from "../../sim/verilog/code.ts";
import { commands, type Recording } from "./recording.ts";

export const testbenchName = "deltawire$replay";
/** Starts each line of outputs, to tell it from what the design prints. */
export const outputMark = "$outputs";

/** A Verilog module that plays a recording's script, from the file `script.txt`, on the export. */
export function testbenchFor({ places, stimuli, deposits }: Recording): string {
  const ports = places.ports.map(({ name, signal }, index) => ({
    name,
    index,
    role: signal.declaration.role,
    width: signal.value.width,
  }));
  const memories = [...places.memories];
  const widest = [...stimuli, ...places.memories.keys()].reduce((most, { width }) => Math.max(most, width), 1);
  const outputs = ports.filter(({ role }) => role !== "input");
  const format = outputs.map(({ role }) => (role === "inout" ? " %v" : " %b")).join("");
  const targets = [...stimuli.map(({ name }) => name), ...memories.map(([, path]) => `${path}[index]`)];
  const each = <T>(items: Iterable<T>, write: (item: T, index: number) => string): string =>
    [...items]
      .map(write)
      .filter((text) => text !== "")
      .join("\n");
  // Logic reads a floating net as 0, as on the compiled engine. The strength still shows that nothing drives it.
  const floor = (net: string, width: number): string => `assign (weak0, weak1) ${net} = ${width}'d0;`;

  return `module ${testbenchName};
${each(stimuli, ({ name, width, start }) => `reg ${dimension(width)}${name} = ${literal(width, start)};`)}
${each(outputs, ({ index, width }) => `wire ${dimension(width)}port${index};`)}
${each(outputs, ({ role, index, width }) =>
  role === "inout"
    ? `assign port${index} = enable${index} ? value${index} : ${width}'bz; ${floor(`port${index}`, width)}`
    : "",
)}
${each(places.nets, ({ path, width }) => floor(path, width))}
${places.top} dut (${ports.map(({ name, role, index }) => `.${name}(${role === "input" ? "value" : "port"}${index})`).join(",\n")});

integer script, command, index;
reg [${widest - 1}:0] value;
reg delta = 0;
initial begin
${each(memories, ([{ init, depth }, path]) =>
  init === undefined ? `for (index = 0; index < ${depth}; index = index + 1) ${path}[index] = 0;` : "",
)}
${each(deposits, ([path, { width, value, hold }]) => `${hold ? "force " : ""}${path} = ${literal(width, value)};`)}
  #1;
${each(deposits, ([path, { hold }]) => (hold ? `release ${path};` : ""))}
  script = $fopen("script.txt", "r");
  while ($fscanf(script, "%d %d %h", command, index, value) == 3)
    case (command)
      ${commands.nextInstant}: #1;
      ${commands.nextDelta}: begin delta <= !delta; @(delta); end
      ${commands.settleLogic}: #0;
      ${commands.print}: #1 $display("${outputMark}${format}"${outputs.map(({ index }) => `,\nport${index}`).join("")});
${each(targets, (target, index) => `      ${commands.firstTarget + index}: ${target} = value;`)}
    endcase
end
endmodule
`;
}
