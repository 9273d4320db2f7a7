import { childrenOf, type Code, type ModuleCode, type Statement } from "./code.ts";
import { isIdentifier } from "./identifiers.ts";
import { vocabulary } from "./run.ts";

export const formatLine = "// deltawire import, format 1";
const columns = 120;

const quote = (text: string): string => JSON.stringify(text);
const key = (text: string): string =>
  text === "__proto__" ? `[${quote(text)}]` : isIdentifier(text) ? text : quote(text);
const access = (text: string): string => (isIdentifier(text) ? `.${text}` : `[${quote(text)}]`);

function literal(value: number | bigint | string): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number" || value < 128n) return String(value);
  return `0x${value.toString(16)}${value > Number.MAX_SAFE_INTEGER ? "n" : ""}`;
}

const fits = (text: string, indent: string, room = 0): boolean =>
  !text.includes("\n") && indent.length + room + text.length <= columns;
const shift = (text: string): string => text.replaceAll("\n", "\n  ");

/** Items on one line if they fit, else one a line; short ones fill their lines. */
function bracket(open: string, items: readonly string[], close: string, indent: string): string {
  const flat = `${open}${items.join(", ")}${close}`;
  if (items.length === 0 || fits(flat, indent, 20)) return flat;
  const lines: string[] = [];
  const fill = items.every((item) => /^\d\w*$/.test(item));
  for (const item of items) {
    if (fill && lines.length > 0 && fits(`${lines[lines.length - 1]} ${item},`, indent, 2))
      lines[lines.length - 1] += ` ${item},`;
    else lines.push(`${shift(item)},`);
  }
  return `${open.trim()}\n  ${lines.join("\n  ")}\n${close.trim()}`;
}

/** Lines after the first are relative to the first. `indent` only tells how much room there is. */
function print(code: Code, indent: string): string {
  const inner = (child: Code): string => print(child, `${indent}  `);
  switch (code.kind) {
    case "constant":
      return literal(code.value);
    case "name":
      return code.name;
    case "member":
      return `${print(code.target, indent)}${access(code.name)}`;
    case "list":
      return bracket("[", code.items.map(inner), "]", indent);
    case "object": {
      const field = ([text, value]: readonly [string, Code]): string =>
        value.kind === "name" && value.name === key(text) ? text : `${key(text)}: ${inner(value)}`;
      return code.entries.length === 0 ? "{}" : bracket("{ ", code.entries.map(field), " }", indent);
    }
    case "function": {
      const head = `(${code.parameter ?? ""}) =>`;
      const body = code.body.map((statement) => printStatement(statement, `${indent}  `));
      if (body.length === 0) return `${head} {}`;
      const isShort =
        body.length === 1 && code.parameter === undefined && body[0].length < 50 && !body[0].includes("=>");
      return isShort && fits(body[0], indent)
        ? `${head} ${body[0].slice(0, -1)}`
        : `${head} {\n  ${shift(body.join("\n"))}\n}`;
    }
    case "call": {
      const hugs = /function|object/.test(code.args.at(-1)?.kind ?? "");
      const args = hugs
        ? `(${code.args.map((arg) => print(arg, indent)).join(", ")})`
        : bracket("(", code.args.map(inner), ")", indent);
      return `${print(code.callee, indent)}${args}`;
    }
    case "chain": {
      const head = print(code.first, indent);
      const links = code.links.map((link) => `.${inner(link)}`);
      const joined = `${head}${links.join("")}`;
      if (head.includes("\n") || (links.length < 2 && joined.split("\n").every((line) => fits(line, indent))))
        return joined;
      return `${head}${shift(links.map((link) => `\n${link}`).join(""))}`;
    }
  }
}

const printStatement = ({ name, code }: Statement, indent: string): string =>
  `${name === undefined ? "" : `const ${name} = `}${print(code, indent)};`;

/** A TypeScript file that exports the modules. */
export function printModules(modules: readonly ModuleCode[]): string {
  const names = new Set<string>();
  const open = modules.map(({ definition }) => definition);
  for (let code = open.pop(); code !== undefined; code = open.pop()) {
    if (code.kind === "name") names.add(code.name);
    for (const child of childrenOf(code)) open.push(child);
  }
  const used = Object.keys(vocabulary).filter((name) => names.has(name));
  const definitions = modules.map(({ identifier, exportedAs, definition }) => {
    const statement = printStatement({ name: identifier, code: definition }, "");
    if (identifier === exportedAs) return `export ${statement}`;
    return `${statement}\nexport { ${identifier} as ${isIdentifier(exportedAs) ? exportedAs : quote(exportedAs)} };`;
  });
  return `${formatLine}\nimport ${bracket("{ ", used, " }", "")} from "deltawire";\n\n${definitions.join("\n\n")}\n`;
}
