// GHDL 2.0 writes Verilog that differs from its netlist in ways that no tool would notice. Each is mended here.
import type { SourceLine } from "../../netlist/location.ts";
import { refusal } from "../messages.ts";

/** One netlist in two languages, with the same names. */
export interface GhdlOutput {
  readonly verilog: string;
  readonly vhdl: string;
  readonly log: string;
}

export interface VerilogLine {
  readonly text: string;
  readonly at: SourceLine;
}

const keywords = new Set(
  `always assign automatic buf bufif0 bufif1 casex casez cell cmos config deassign default defparam design disable edge event
  force forever fork genvar include initial inout input instance integer join large liblist localparam medium module negedge
  nmos notif0 notif1 output parameter pmos posedge primitive pulldown pullup real realtime reg release repeat scalared signed
  small specify specparam supply0 supply1 table task time tran tri tri0 tri1 triand trior unsigned vectored wand wire wor`.split(
    /\s+/,
  ),
);

const constant = (bits: string): string =>
  `${bits.length}'b${bits.replaceAll("H", "1").replaceAll("L", "0").replaceAll(/[UW-]/g, "x")}`;

const mends: readonly (readonly [RegExp, string])[] = [
  [/= (\S+) \/ (\S+); \/\/ sdiv$/, "= $signed($1) / $signed($2);"],
  [/= (\S+) % (\S+); \/\/ srem$/, "= $signed($1) % $signed($2);"],
  // VHDL's mod takes the sign of the divisor.
  [
    /= (\S+) % (\S+); \/\/ smod$/,
    "= $signed($1) % $signed($2) + ($signed($1) % $signed($2) != 0 && ($signed($1) < 0) != ($signed($2) < 0) ? $signed($2) : 0);",
  ],
  [/= (\$signed\(\S+\)) >> /, "= $1 >>> "],
  [/^ *(\S+) <= std_logic_vector ?\(abs (\$signed\(\S+\))\);/, "assign $1 = $2 < 0 ? -$2 : $2;"],
  [/^ *(\S+) <= (\S+) when (.*) else (\S+);/, "assign $1 = $3 ? $2 : $4;"],
  [/\$fatal\(1, "assertion.*\)/, "$$assert"],
];

/** The modules by name. Those for unbound components are empty, and are left out so that they count as missing. */
export function repairVerilog(
  { verilog, vhdl }: GhdlOutput,
  start: SourceLine,
  lineIn: (text: string) => SourceLine | undefined,
): Map<string, VerilogLine[]> {
  const defaults = new Map<string, string>();
  for (const [, name, value] of vhdl.matchAll(/ select (\w+) <=\n(?:.* when "[01]+",\n)*\s*(.*) when others;/g))
    defaults.set(name, value);
  const modules = new Map<string, VerilogLine[]>();
  for (const [source, name] of verilog.matchAll(/^module (\S+)[^]*?^endmodule/gm)) {
    if (
      source.endsWith(");\nendmodule") &&
      !/^ {2}(assign|wire|reg|always) /m.test(source) &&
      !vhdl.includes(` of ${name} is`)
    )
      continue;
    let at = lineIn(source) ?? start;
    const lines = escapeKeywords(nameRegisters(joinInouts(completeCases(source, defaults, start))))
      .split("\n")
      .map((line) => {
        at = lineIn(line) ?? at;
        // An edge for which GHDL has found no flip-flop is written as a constant.
        const edge = /assign (\w+) = 1'b0; \/\/ (pos|neg)edge/.exec(line)?.[1];
        if (edge !== undefined && source.split(new RegExp(`\\b${edge}\\b`)).length > 3)
          throw refusal(
            at,
            "GHDL loses this clock edge, as it does when a reset covers only a part of a record or a vector.\nReset all of the signal, or split it in two.",
          );
        let text = line
          .replace(/\/\* .* \*\//, "")
          .replaceAll(/"([01XZUWLH-]+)"|(?<!\w)'([01XZUWLH-])'/g, (_, bits?: string, bit?: string) =>
            constant(bits ?? bit ?? ""),
          );
        for (const [pattern, replacement] of mends) text = text.replace(pattern, replacement);
        return { text, at };
      });
    modules.set(name, lines);
  }
  return modules;
}

/** Each case lacks its default. One that selects by single bits becomes a list of conditions, which reads better. */
const completeCases = (source: string, defaults: ReadonlyMap<string, string>, at: SourceLine): string =>
  source.replaceAll(/case \((\w+)\)\n((?:.*\n)*?) *endcase/g, (_, subject: string, body: string) => {
    const arms = [...body.matchAll(/'b([01]+): (\w+) <?= /g)];
    const target = arms.at(0)?.[2] ?? "";
    const otherwise = body.includes("default:") ? undefined : defaults.get(target);
    const isOneHot = arms.every(([, bits]) => bits.length > 1 && /^0*10*$/.test(bits));
    const items = isOneHot
      ? body.replaceAll(/\d+'b0*1(0*):/g, (__, zeros: string) => `${subject}[${zeros.length}]:`)
      : body;
    const last =
      otherwise === undefined ? "" : `default: ${target} = ${verilogValue(otherwise, at).replace(/'bX+$/, "'b0")};`;
    return `case (${isOneHot ? "1'b1" : subject})\n${items.replaceAll(" <= ", " = ")} ${last} endcase`;
  });

function verilogValue(value: string, at: SourceLine): string {
  const filled = /^\((\d+) downto 0 => '(.)'\)$/.exec(value);
  if (filled !== null) return constant(filled[2].repeat(Number(filled[1]) + 1));
  if (/^["']/.test(value)) return constant(value.slice(1, -1));
  if (/^\w+$/.test(value)) return value;
  throw refusal(at, `cannot read the value ${value} in GHDL's netlist.`);
}

/** An inout that goes on to an instance is written as the instance's output, so that the instance could not read it. */
function joinInouts(source: string): string {
  let result = source;
  for (const [inner, port, wire] of source.matchAll(/assign (\w+) = (\w+); \/\/ \(inout - port\)/g)) {
    const outer = new RegExp(`assign (\\w+) = ${port};`).exec(source);
    if (
      outer !== null &&
      new RegExp(`^ +\\.\\w+\\(${wire}\\)`, "m").test(source) &&
      !source.includes(`assign ${wire} =`)
    )
      result = result
        .replace(inner, "")
        .replace(outer[0], "")
        .replace(new RegExp(`(\\.\\w+)\\(${wire}\\)`), `$1(${outer[1]})`);
  }
  return result;
}

/** A VHDL name such as `output` or `reg` is a keyword of Verilog, which GHDL uses only at the start of a line. */
const escapeKeywords = (source: string): string =>
  source.replaceAll(
    /(^ *\(?(?:module|input|output|inout|wire|reg|localparam|assign|always|initial)(?= +[\w[@]|$)|\bdefault:|\/[/*].*|(?:pos|neg)edge |[$']\w+)|\w+/gm,
    (word, syntax?: string) => (syntax === undefined && keywords.has(word) ? `\\${word} ` : word),
  );

/** A register gets the name of the signal that copies it. */
function nameRegisters(source: string): string {
  const names = new Map<string, string>();
  const copy = /(?:always @\*\n\s*|assign )(\w+) = (n\d+_q); \/\/ \(i?signal\)/g;
  const rest = source.replaceAll(copy, (statement, signal: string, register: string) => {
    if (names.has(register)) return statement;
    names.set(register, signal);
    return "";
  });
  const signals = new Set(names.values());
  return rest
    .replaceAll(/^ {2}(?:wire|reg) (?:\[.*\] )?(\w+);/gm, (declaration, name: string) =>
      signals.has(name) ? "" : declaration,
    )
    .replaceAll(/\bn\d+_q\b/g, (register) => names.get(register) ?? register);
}
