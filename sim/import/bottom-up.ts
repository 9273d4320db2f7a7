import { entry } from "../netlist/walk.ts";

/** A memoised fold over a graph without circles. It keeps its own stack, since unrolled loops make long chains. */
export function bottomUp<Node, Result>(
  childrenOf: (node: Node) => readonly Node[],
  rule: (node: Node, resultOf: (child: Node) => Result) => Result,
): (root: Node) => Result {
  const results = new Map<Node, Result>();
  const resultOf = (node: Node): Result => entry(results, node);
  return (root) => {
    const stack = [{ node: root, opened: false }];
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      const { node, opened } = top;
      if (results.has(node)) continue;
      if (opened) results.set(node, rule(node, resultOf));
      else {
        stack.push({ node, opened: true });
        for (const child of childrenOf(node).toReversed())
          if (!results.has(child)) stack.push({ node: child, opened: false });
      }
    }
    return resultOf(root);
  };
}
