import { entry } from "../netlist/walk.ts";

/** The strongly connected components under the roots, each after all that it leads to. It does not recurse. */
export function components<T>(roots: Iterable<T>, successors: (vertex: T) => readonly T[]): T[][] {
  const found: T[][] = [];
  const open: T[] = [];
  /** Each vertex's place in `open`; infinite once its component is closed. */
  const places = new Map<T, number>();
  const path: { readonly place: number; readonly next: T[]; lowest: number }[] = [];
  const enter = (vertex: T): void => {
    places.set(vertex, open.length);
    path.push({ place: open.length, lowest: open.length, next: [...successors(vertex)] });
    open.push(vertex);
  };
  for (const root of roots) {
    if (!places.has(root)) enter(root);
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
      const next = visit.next.pop();
      if (next !== undefined) {
        if (places.has(next)) visit.lowest = Math.min(visit.lowest, entry(places, next));
        else enter(next);
        continue;
      }
      path.pop();
      if (visit.lowest < visit.place)
        path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, visit.lowest);
      else {
        found.push(open.splice(visit.place));
        for (const member of found[found.length - 1]) places.set(member, Infinity);
      }
    }
  }
  return found;
}
