/** A priority queue: `pop` gives the entry that was pushed with the highest key. */
export class Heap<T> {
  readonly #entries: { key: number; value: T }[] = [];

  push(key: number, value: T): void {
    const entries = this.#entries;
    let at = entries.length;
    for (; at > 0 && entries[(at - 1) >> 1].key < key; at = (at - 1) >> 1) entries[at] = entries[(at - 1) >> 1];
    entries[at] = { key, value };
  }

  pop(): T | undefined {
    const entries = this.#entries;
    const top = entries.at(0);
    const last = entries.pop();
    if (last === undefined || last === top) return top?.value;
    let at = 0;
    for (let child = 1; child < entries.length; child = 2 * at + 1) {
      if (child + 1 < entries.length && entries[child + 1].key > entries[child].key) child++;
      if (entries[child].key <= last.key) break;
      entries[at] = entries[child];
      at = child;
    }
    entries[at] = last;
    return top?.value;
  }
}
