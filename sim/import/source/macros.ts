import { refusal } from "../messages.ts";
import { afterBrackets, spelling, splitAtCommas, tokenize, type Token } from "./tokens.ts";

export interface Macro {
  readonly parameters?: readonly { readonly name: string; readonly fallback?: readonly Token[] }[];
  readonly body: readonly Token[];
}

/** `rest` is what follows the name in a `define. */
export function parseMacro(rest: readonly Token[]): Macro {
  if (rest.at(0)?.text !== "(" || rest[0].gap !== "") return { body: rest };
  const end = afterBrackets(rest, 0);
  const parameters = splitAtCommas(rest.slice(1, end - 1))
    .filter((tokens) => tokens.length > 0)
    .map(([name, ...more]) => ({ name: name.text, fallback: more.length > 0 ? more.slice(1) : undefined }));
  return { parameters, body: rest.slice(end) };
}

const operators = new Map([
  ["``", ""],
  ['`"', '"'],
  ['`\\`"', '\\"'],
]);

/** What the macro at `tokens[index]` stands for, and the index after its arguments. */
export function expandMacro({ parameters, body }: Macro, tokens: readonly Token[], index: number): [Token[], number] {
  const use = tokens[index];
  const values = new Map<string, string>();
  let end = index + 1;
  if (parameters !== undefined) {
    if (tokens.at(end)?.text !== "(") throw refusal(use.at, `the macro ${use.text} needs arguments.`);
    end = afterBrackets(tokens, end);
    const given = splitAtCommas(tokens.slice(index + 2, end - 1));
    const isComplete = parameters.every(({ fallback }, place) => place < given.length || fallback !== undefined);
    if (!isComplete || given.length > Math.max(parameters.length, 1))
      throw refusal(use.at, `the macro ${use.text} takes ${parameters.length} arguments, but got ${given.length}.`);
    parameters.forEach(({ name, fallback = [] }, place) => {
      const value = (given.at(place)?.length ?? 0) > 0 ? given[place] : fallback;
      values.set(name, value.map(spelling).join("").trimStart());
    });
  }
  const text = body.map((token) => {
    const replacement = values.get(token.text) ?? operators.get(token.text);
    return replacement === undefined ? spelling(token) : `${token.gap}${replacement}`;
  });
  const result = tokenize(text.join(""), () => use.at);
  return [result.map((token, place) => (place === 0 ? { ...token, gap: use.gap } : token)), end];
}
