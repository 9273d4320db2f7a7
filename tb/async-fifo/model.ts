import type { FifoOptions, SyncFifoPorts } from "../../rtl/lib/fifos.ts";
import { SimulationError, type Clock, type Dut, type Simulation } from "../../sim/index.ts";

type Ports = Dut<SyncFifoPorts<[number]>>;

/** The two sides of a FIFO of either kind, with their running clocks. */
export interface FifoUnderTest {
  readonly write: Ports["write"];
  readonly read: Ports["read"];
  readonly writeClock: Clock;
  readonly readClock: Clock;
}

/** A plain queue that follows a FIFO's ports, and fails the simulation at the first edge on which they disagree. */
export class FifoModel {
  /** The words that have left, in order. */
  readonly received: bigint[] = [];
  /** The edges on which a write met `full`, and a read met `empty`. */
  readonly refused = { writes: 0, reads: 0 };
  readonly #words: bigint[] = [];
  #instant = -1;
  #levelBefore = 0;

  constructor(
    private readonly sim: Simulation,
    { write, read, writeClock, readClock }: FifoUnderTest,
    { depth, almostFull = depth - 1, almostEmpty = 1 }: FifoOptions,
  ) {
    sim.onEdge(writeClock, () => {
      const [inside, level] = [this.#inside(), write.level.get()];
      this.#require(level >= inside, `write.level is optimistic: ${level}, with ${inside} inside`);
      this.#require(level <= depth, `write.level is ${level}, above the depth`);
      this.#require(write.full.get() === Number(level === depth), `full is wrong at level ${level}`);
      this.#require(write.almost_full.get() === Number(level >= almostFull), `almost_full is wrong at level ${level}`);
      if (write.enable.get() === 0) return;
      if (level === depth) this.refused.writes++;
      else this.#words.push(write.data.getBig());
    });
    sim.onEdge(readClock, () => {
      const [inside, level] = [this.#inside(), read.level.get()];
      this.#require(level <= inside, `read.level is optimistic: ${level}, with ${inside} inside`);
      this.#require(read.empty.get() === Number(level === 0), `empty is wrong at level ${level}`);
      this.#require(
        read.almost_empty.get() === Number(level <= almostEmpty),
        `almost_empty is wrong at level ${level}`,
      );
      // Read even while empty, since that throws on X.
      const word = read.data.getBig();
      if (level > 0) this.#require(word === this.#words[0], `read.data is ${word}, not ${this.#words[0]}`);
      if (read.enable.get() === 0) return;
      if (level === 0) this.refused.reads++;
      else this.received.push(...this.#words.splice(0, 1));
    });
  }

  /** The words that the FIFO really holds. */
  get level(): number {
    return this.#words.length;
  }

  reset(): void {
    this.#words.length = 0;
  }

  /** The level before this instant, so that edges that coincide are judged alike. */
  #inside(): number {
    if (this.sim.now !== this.#instant) [this.#instant, this.#levelBefore] = [this.sim.now, this.level];
    return this.#levelBefore;
  }

  #require(holds: boolean, problem: string): void {
    if (!holds) throw new SimulationError(`At ${this.sim.now / 1000} ns, ${problem}.`);
  }
}
