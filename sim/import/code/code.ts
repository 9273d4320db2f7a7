// The result of an import: a small part of TypeScript, made of calls to the DSL. It is either run or printed.
import type { SourceLine } from "../../netlist/location.ts";

export type Code =
  | { readonly kind: "constant"; readonly value: number | bigint | string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "member"; readonly target: Code; readonly name: string }
  | Call
  /** `first.a(…).b(…)`: each link calls the method that its callee names. It is flat, since a match may have thousands. */
  | { readonly kind: "chain"; readonly first: Code; readonly links: readonly Code[] }
  | { readonly kind: "list"; readonly items: readonly Code[] }
  | { readonly kind: "object"; readonly entries: readonly (readonly [string, Code])[] }
  | { readonly kind: "function"; readonly parameter?: string; readonly body: readonly Statement[] };

export interface Call {
  readonly kind: "call";
  readonly callee: Code;
  readonly args: readonly Code[];
  /** The line of HDL that it stands for. */
  readonly at?: SourceLine;
  /** It only computes a value, so it may be moved into a `const`. */
  readonly pure?: boolean;
}

/** With a name, a `const`. Each name is declared once, and before its uses. */
export interface Statement {
  readonly name?: string;
  readonly code: Code;
}

export interface ModuleCode {
  readonly identifier: string;
  readonly exportedAs: string;
  readonly definition: Code;
}

export const constant = (value: number | bigint | string): Code => ({ kind: "constant", value });
export const name = (text: string): Code => ({ kind: "name", name: text });
export const member = (target: Code, key: string): Code => ({ kind: "member", target, name: key });
export const list = (items: readonly Code[]): Code => ({ kind: "list", items });
export const chain = (first: Code, links: readonly Code[]): Code => ({ kind: "chain", first, links });
export const block = (body: readonly Statement[], parameter?: string): Code => ({ kind: "function", body, parameter });

export const object = (fields: Readonly<Record<string, Code | undefined>>): Code => ({
  kind: "object",
  entries: Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : [[key, value] as const])),
});

/** An object as a last argument, or nothing if it would be empty. */
export const options = (fields: Readonly<Record<string, Code | undefined>>): Code[] =>
  Object.values(fields).some((value) => value !== undefined) ? [object(fields)] : [];

export const call = (callee: string, args: readonly Code[], at?: SourceLine): Call => ({
  kind: "call",
  callee: name(callee),
  args,
  at,
});

export const method = (target: Code, key: string, args: readonly Code[], at?: SourceLine): Call => ({
  kind: "call",
  callee: member(target, key),
  args,
  at,
});

export function childrenOf(code: Code): readonly Code[] {
  if (code.kind === "member") return [code.target];
  if (code.kind === "call") return [code.callee, ...code.args];
  if (code.kind === "chain") return [code.first, ...code.links];
  if (code.kind === "list") return code.items;
  if (code.kind === "object") return code.entries.map(([, value]) => value);
  return code.kind === "function" ? code.body.map((statement) => statement.code) : [];
}

export function mapChildren(code: Code, map: (child: Code) => Code): Code {
  if (code.kind === "member") return { ...code, target: map(code.target) };
  if (code.kind === "call") return { ...code, callee: map(code.callee), args: code.args.map(map) };
  if (code.kind === "chain") return chain(map(code.first), code.links.map(map));
  if (code.kind === "list") return list(code.items.map(map));
  if (code.kind === "object") return { ...code, entries: code.entries.map(([key, value]) => [key, map(value)]) };
  return code.kind === "function"
    ? { ...code, body: code.body.map((each) => ({ ...each, code: map(each.code) })) }
    : code;
}
