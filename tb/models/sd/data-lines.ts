import { blockFrame, blockOf } from "./frames.ts";
import type { CardSettings, Faults } from "./options.ts";
import { status, type CardState } from "./state.ts";

/** Yields what the card drives until the next rising edge, or nothing, and is given what that edge samples. */
export type LineActivity<Result = void> = Generator<number | undefined, Result, number>;

export function* released(clocks: number): LineActivity {
  for (let clock = 0; clock < clocks; clock++) yield undefined;
}

const onDat0 = (bit: number): number => 0b1110 | bit;

/** What a card does on its data lines. */
export class DataLines {
  activity: LineActivity | undefined;
  #busyClocks = 0;
  readonly #card: () => CardState;
  readonly #settings: CardSettings;
  readonly #faults: Faults;
  readonly #fail: (cause: string) => never;

  constructor(card: () => CardState, settings: CardSettings, faults: Faults, fail: (cause: string) => never) {
    this.#card = card;
    this.#settings = settings;
    this.#faults = faults;
    this.#fail = fail;
  }

  get isBusy(): boolean {
    return this.#busyClocks > 0;
  }

  abort(): void {
    this.activity = undefined;
    this.#busyClocks = 0;
  }

  send(blocks: Iterable<Uint8Array>, untilStopped = false): void {
    this.#card().state = "data";
    this.activity = this.#sending(blocks, untilStopped);
  }

  *blocksFrom(start: number, multiple: boolean): Generator<Uint8Array> {
    const { storage } = this.#settings;
    const card = this.#card();
    for (let address = start; address + card.blockLength <= storage.size; address += card.blockLength) {
      yield storage.read(address, card.blockLength);
      if (!multiple) return;
    }
    card.errors |= status.outOfRange;
  }

  receive(address: number, multiple: boolean): void {
    this.#card().state = "rcv";
    this.#card().blocksWritten = 0;
    this.activity = this.#receiving(address, multiple);
  }

  /** For a command with an R1b response: ends any transfer, and stays busy while there is something to program. */
  settle(): void {
    const card = this.#card();
    this.#busyClocks = this.#longBusy() ?? this.#busyClocks;
    card.state = this.isBusy ? "prg" : "tran";
    this.activity = this.#programming();
  }

  #longBusy(): number | undefined {
    const fault = this.#faults.take("busy");
    return fault?.kind === "busy" ? fault.clocks : undefined;
  }

  *#sending(blocks: Iterable<Uint8Array>, untilStopped: boolean): LineActivity {
    const card = this.#card();
    for (const block of blocks) {
      yield* released(this.#settings.readDelay);
      if (this.#faults.take("no-data") !== undefined) return;
      const frame = blockFrame(block, card.lines);
      const fault = this.#faults.take("read-crc");
      if (fault?.kind === "read-crc") frame[frame.length - 2] ^= 1 << ((fault.line ?? 0) % card.lines);
      for (const value of frame) yield value;
    }
    if (!untilStopped) card.state = "tran";
  }

  *#receiving(start: number, multiple: boolean): LineActivity {
    const card = this.#card();
    const { storage, responseDelay, programTime } = this.#settings;
    for (let address = start, gap = -48 - responseDelay; ; address += card.blockLength, gap = 0) {
      const frame = [yield undefined];
      for (; (frame[0] & 1) === 1; gap++) frame[0] = yield undefined;
      if (gap < 2) this.#fail("a block begins less than 2 clocks after the response or the end of busy");
      while (frame.length < 18 + (card.blockLength * 8) / card.lines) frame.push(yield undefined);
      const block = this.#faults.take("write-crc") === undefined ? blockOf(frame, card.lines) : undefined;
      const fits = address + card.blockLength <= storage.size;
      if (!fits) card.errors |= status.outOfRange;
      const answers = fits && this.#faults.take("no-token") === undefined;
      const accepts = answers && block !== undefined;
      if (accepts) {
        storage.write(address, block);
        card.blocksWritten++;
        this.#busyClocks = this.#longBusy() ?? programTime;
      }
      if (!multiple) card.state = accepts ? "prg" : "tran";
      yield* released(2);
      if (answers) for (const bit of accepts ? [0, 0, 1, 0, 1] : [0, 1, 0, 1, 1]) yield onDat0(bit);
      yield* this.#programming();
      // After a bad block, a card ignores the rest until it is stopped.
      if (!multiple || !accepts) return;
    }
  }

  *#programming(): LineActivity {
    const card = this.#card();
    for (; this.#busyClocks > 0; this.#busyClocks--) yield card.state === "dis" ? undefined : onDat0(0);
    if (card.state === "prg") card.state = "tran";
    if (card.state === "dis") card.state = "stby";
  }
}
