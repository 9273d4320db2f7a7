import type { Arbitrary } from "fast-check";
import { InputError } from "../../sim/index.ts";
import { fastCheck } from "./fast-check.ts";
import { list } from "./timing.ts";

/** One command of a sequence: its name, and its argument if it takes one. */
export type Command<Arguments> = {
  [Name in keyof Arguments]: Arguments[Name] extends Arbitrary<infer Value> ? [Name, Value] : [Name];
}[keyof Arguments];

/** A sequence of commands for `runCommands`. Each name has the arbitrary of its argument, or `null` for none. */
export function commands<Arguments extends Readonly<Record<string, Arbitrary<unknown> | null>>>(
  kinds: Arguments,
  options?: { readonly maxLength?: number; readonly weights?: { readonly [Name in keyof Arguments]?: number } },
): Arbitrary<Command<Arguments>[]>;
export function commands(
  kinds: Readonly<Record<string, Arbitrary<unknown> | null>>,
  { maxLength, weights }: { readonly maxLength?: number; readonly weights?: Partial<Record<string, number>> } = {},
): Arbitrary<unknown[][]> {
  const fc = fastCheck();
  const choices = Object.entries(kinds).map(([name, argument]) => ({
    weight: weights?.[name] ?? 1,
    arbitrary: fc.tuple<unknown[]>(fc.constant(name), ...(argument === null ? [] : [argument])),
  }));
  if (choices.length === 0) throw new InputError("arb.commands needs at least one command.");
  return list(fc.oneof(...choices), { maxLength });
}

/** What a command does to the circuit and to the model. It is left out whenever `when` is false. */
export type CommandHandler<Value> =
  ((value: Value) => unknown) | { readonly when: (value: Value) => boolean; readonly run: (value: Value) => unknown };

/** Runs commands in order, with `check` after each. Resolves to the number that ran. */
export function runCommands<C extends readonly [string, unknown?]>(
  sequence: readonly C[],
  handlers: { readonly [Name in C[0]]: CommandHandler<Extract<C, readonly [Name, unknown?]>[1]> },
  check?: () => unknown,
): Promise<number>;
export async function runCommands(
  sequence: readonly (readonly [string, unknown?])[],
  handlers: Readonly<Record<string, CommandHandler<unknown>>>,
  check?: () => unknown,
): Promise<number> {
  let count = 0;
  for (const [name, value] of sequence) {
    if (!Object.hasOwn(handlers, name)) throw new InputError(`runCommands has no handler for "${name}".`);
    const handler = handlers[name];
    if (typeof handler === "function") await handler(value);
    else if (handler.when(value)) await handler.run(value);
    else continue;
    await check?.();
    count++;
  }
  return count;
}
