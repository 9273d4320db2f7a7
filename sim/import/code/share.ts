import { bottomUp } from "../bottom-up.ts";
import { childrenOf, mapChildren, name, type Code, type Statement } from "./code.ts";
import type { Identifiers } from "./identifiers.ts";

/** In nodes of code. Anything smaller is as easy to read as a name; anything larger is hard to read in one piece. */
const smallestShared = 7;
const largestInline = 70;

/** Moves each value that is used twice, or is large, into a `const` before its first use. */
export function shareValues(body: readonly Statement[], identifiers: Identifiers): Statement[] {
  const uses = new Map<Code, number>();
  const count = bottomUp<Code, true>(childrenOf, (code) => {
    for (const child of childrenOf(code)) uses.set(child, (uses.get(child) ?? 0) + 1);
    return true;
  });
  for (const { code } of body) count(code);

  const result: Statement[] = [];
  const rewrite = bottomUp<Code, { code: Code; size: number }>(childrenOf, (old, resultOf) => {
    const code = mapChildren(old, (child) => resultOf(child).code);
    const size = childrenOf(old).reduce((sum, child) => sum + resultOf(child).size, 1);
    const limit = (uses.get(old) ?? 0) > 1 ? smallestShared : largestInline;
    if (old.kind !== "call" || !old.pure || size < limit) return { code, size };
    const identifier = identifiers.take("t");
    result.push({ name: identifier, code });
    return { code: name(identifier), size: 1 };
  });
  for (const statement of body) {
    const { code } = rewrite(statement.code);
    result.push({ ...statement, code });
  }
  return result;
}
