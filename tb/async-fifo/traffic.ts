import type { FifoUnderTest } from "./model.ts";

/** Says how many cycles to wait before each word. */
type Pauses = () => number;

/** Enough for the other side to be ten times slower and to pause as well. */
const limit = 1000;

/** Offers each word until the FIFO takes it, so `enable` is also high while it is full. */
export async function writeWords(
  { write, writeClock }: FifoUnderTest,
  words: readonly (number | bigint)[],
  pause: Pauses = () => 0,
): Promise<void> {
  for (const word of words) {
    await writeClock.tick(pause());
    write.data.set(word);
    write.enable.set(1);
    await writeClock.until(() => write.full.get() === 0, { limit });
    write.enable.set(0);
  }
}

/** Asks for each word until it comes, so `enable` is also high while the FIFO is empty. */
export async function readWords(
  { read, readClock }: FifoUnderTest,
  count: number,
  pause: Pauses = () => 0,
): Promise<void> {
  for (let taken = 0; taken < count; taken++) {
    await readClock.tick(pause());
    read.enable.set(1);
    await readClock.until(() => read.empty.get() === 0, { limit });
    read.enable.set(0);
  }
}
