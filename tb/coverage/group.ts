import { cached } from "../../sim/netlist/walk.ts";

/** The items under their keys, both in order of first appearance. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) cached(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** A user's text on one line. */
export const oneLine = (text: string): string => text.replaceAll(/\p{Cc}+/gu, " ");
