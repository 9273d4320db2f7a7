import type { Block, Item } from "../plan.ts";

/** V8's optimiser takes more than linear time and makes worse code beyond about this many items. */
const maxItems = 3000;

/** Runs of neighbouring items to move into functions of their own, each under its first item. */
export function splitFunctions(body: Block): Map<Item, Item[]> {
  const parts = new Map<Item, Item[]>();

  /** The number of items that stay in the block's function. */
  function reduce({ items }: Block): number {
    const sizes = items.map((item) => (item.kind === "branch" ? 1 + reduce(item.arms[0]) + reduce(item.arms[1]) : 1));
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (total <= maxItems) return total;
    const share = total / Math.ceil(total / maxItems);
    let [run, size, calls]: [Item[], number, number] = [[], Infinity, 0];
    items.forEach((item, index) => {
      if (size >= share) {
        [run, size] = [[], 0];
        parts.set(item, run);
        calls++;
      }
      run.push(item);
      size += sizes[index];
    });
    return calls;
  }

  reduce(body);
  return parts;
}
