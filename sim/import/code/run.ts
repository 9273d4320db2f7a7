import { net, signal } from "../../dsl/declarations.ts";
import { cat, lit, mux, priority, select } from "../../dsl/expressions.ts";
import { instance } from "../../dsl/instance.ts";
import { memory } from "../../dsl/memory.ts";
import { defineModule, type Module } from "../../dsl/module.ts";
import { inout, input, output } from "../../dsl/ports.ts";
import { assert, clocked, comb, cover, latch, match, when } from "../../dsl/processes.ts";
import { locatedAt } from "../../netlist/location.ts";
import { entry } from "../../netlist/walk.ts";
import type { Call, Code, ModuleCode } from "./code.ts";

/** What imported code may call. */
export const vocabulary = {
  assert,
  cat,
  clocked,
  comb,
  cover,
  defineModule,
  inout,
  input,
  instance,
  latch,
  lit,
  match,
  memory,
  mux,
  net,
  output,
  priority,
  select,
  signal,
  when,
};

type Scope = Map<string, unknown>;

function evaluate(code: Code, scope: Scope): unknown {
  switch (code.kind) {
    case "constant":
      return code.value;
    case "name":
      return entry(scope, code.name);
    case "member":
      return Reflect.get(Object(evaluate(code.target, scope)), code.name);
    case "list":
      return code.items.map((item) => evaluate(item, scope));
    case "object":
      return Object.fromEntries(code.entries.map(([key, value]) => [key, evaluate(value, scope)]));
    case "function":
      return (argument: unknown): void => {
        const inner = code.parameter === undefined ? scope : new Map(scope).set(code.parameter, argument);
        for (const { name, code: value } of code.body) {
          const result = evaluate(value, inner);
          if (name !== undefined) inner.set(name, result);
        }
      };
    case "call": {
      const { callee } = code;
      if (callee.kind === "member") return callMethod(evaluate(callee.target, scope), callee.name, code, scope);
      return apply(evaluate(callee, scope), undefined, code, scope);
    }
    case "chain":
      return code.links.reduce(
        (target, link) => {
          if (link.kind !== "call" || link.callee.kind !== "name")
            throw new Error("deltawire: internal error, a link is no call.");
          return callMethod(target, link.callee.name, link, scope);
        },
        evaluate(code.first, scope),
      );
  }
}

const callMethod = (target: unknown, name: string, call: Call, scope: Scope): unknown =>
  apply(Reflect.get(Object(target), name), target, call, scope);

function apply(callee: unknown, target: unknown, { args, at }: Call, scope: Scope): unknown {
  if (typeof callee !== "function") throw new Error("deltawire: internal error, imported code calls no function.");
  return locatedAt(at, () =>
    Reflect.apply(
      callee,
      target,
      args.map((arg) => evaluate(arg, scope)),
    ),
  );
}

const isModule = (value: unknown): value is Module => typeof value === "object" && value !== null && "netlist" in value;

/** The modules that the printed code would export, by name. */
export function runModules(modules: readonly ModuleCode[]): Map<string, Module> {
  const scope: Scope = new Map(Object.entries(vocabulary));
  const exported = new Map<string, Module>();
  for (const { identifier, exportedAs, definition } of modules) {
    const module = evaluate(definition, scope);
    scope.set(identifier, module);
    if (isModule(module)) exported.set(exportedAs, module);
  }
  return exported;
}
