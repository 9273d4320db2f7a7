// When Yosys turns an array into registers, it drops the high bits of an index, so a write out of range would land on
// another entry. Each write is wrapped in a `case` that does nothing but carry the whole index into Yosys's output.
import { specWidth, type Case } from "../tools/rtlil.ts";
import { afterBrackets, nesting, tokenize, type Token } from "./tokens.ts";

const attribute = "deltawire_index";

/** The names that may be arrays of one dimension, counted from 0 or above. Any other name among them does no harm. */
export function arrayNames(tokens: readonly Token[]): Set<string> {
  const names = tokens.filter((_, index) => {
    if (tokens.at(index + 1)?.text !== "[" || !/^[\],]|^\w/.test(tokens.at(index - 1)?.text ?? "")) return false;
    const end = afterBrackets(tokens, index + 1);
    const range = tokens
      .slice(index + 1, end)
      .map(({ text }) => text)
      .join("");
    return /^[;,]$/.test(tokens.at(end)?.text ?? "") && !/[[:]-/.test(range);
  });
  return new Set(names.map(({ text }) => text));
}

/** Wraps the writes to the arrays in one `always` block. */
export function markIndexes(block: readonly Token[], arrays: ReadonlySet<string>): Token[] {
  const output: Token[] = [];
  let depth = 0;
  let [isAssigning, isWrapped] = [false, false];
  block.forEach((token, index) => {
    const { text } = token;
    const written = (source: string): Token[] => tokenize(source, () => token.at);
    if (depth === 0 && !isAssigning && arrays.has(text) && block.at(index + 1)?.text === "[") {
      const end = afterBrackets(block, index + 1);
      const subscript = block.slice(index + 2, end - 1);
      const after = block.at(end)?.text === "[" ? afterBrackets(block, end) : end;
      isWrapped = /^<?=$/.test(block.at(after)?.text ?? "") && !subscript.some((each) => each.text === ":");
      if (isWrapped) output.push(...written(`(* ${attribute} *) case (`), ...subscript, ...written(") default:"));
    }
    output.push(token);
    depth += nesting(text);
    if (depth === 0 && /^<?=$/.test(text)) isAssigning = true;
    if (depth > 0 || text !== ";") return;
    if (isWrapped) output.push(...written("endcase"));
    isAssigning = isWrapped = false;
  });
  return output;
}

/** In Yosys's output, gives each choice among such registers the whole index. */
export function restoreIndexes({ switches }: Case): void {
  for (const { subject, cases, attributes } of switches) {
    cases.forEach(restoreIndexes);
    const body = attributes.has(attribute) ? cases.at(0) : undefined;
    const choice = body?.switches.at(-1);
    const isOnRegisters = body?.assignments.some(([target]) =>
      target.some(({ wire }) => /\$mem2reg_wr\$.*_ADDR/.test(wire?.name ?? "")),
    );
    if (body === undefined || choice === undefined || !isOnRegisters) continue;
    const width = specWidth(subject);
    const extra = width - specWidth(choice.subject);
    if (extra <= 0) continue;
    const widened = choice.cases.map((arm) => ({
      ...arm,
      compare: arm.compare.map((spec) => [...spec, { bits: "0".repeat(extra), width: extra }]),
    }));
    body.switches.splice(-1, 1, { ...choice, subject, cases: widened });
  }
}
