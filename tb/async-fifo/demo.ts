import { deepStrictEqual, strictEqual } from "node:assert";
import { asyncFifo } from "../../rtl/lib/fifos.ts";
import { simulate, type Testbench, type VcdOptions } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { FifoModel } from "./model.ts";
import { readWords, writeWords } from "./traffic.ts";

const depth = 16;
export const design = asyncFifo(8, { depth });

const message = "Gray pointers change one bit a step, so no word is lost between the clocks.";

export const waves: Omit<VcdOptions, "path"> = {
  show: {
    ports: ["write", "read"],
    "write pointer": ["write_count", "write_gray", "write_sync_1", "write_sync_2", "write_seen"],
    "read pointer": ["read_count", "read_gray", "read_sync_1", "read_sync_2", "read_seen"],
  },
  radix: {
    write_data: "ascii",
    read_data: "ascii",
    ...Object.fromEntries(
      ["write", "read"].flatMap((side) => [
        ...["level", "count", "seen"].map((name) => [`${side}_${name}`, "decimal"] as const),
        ...["gray", "sync_1", "sync_2"].map((name) => [`${side}_${name}`, "binary"] as const),
      ]),
    ),
  },
};

/** Sends a sentence from a fast clock to a slow one, then resets the FIFO from its read side. */
const story =
  (tell: DemoContext["tell"]): Testbench<typeof design.ports> =>
  async (sim, { write, read }) => {
    const writeClock = sim.clock(write.clk, { frequency: "100MHz" });
    const readClock = sim.clock(read.clk, { frequency: "37MHz" });
    const fifo = { write, read, writeClock, readClock };
    const model = new FifoModel(sim, fifo, { depth });
    const bytes = [...Buffer.from(message)];
    tell(`A FIFO of ${depth} bytes, written at 100 MHz and read at 37 MHz, is compared with a queue at every edge.`);

    await Promise.all([writeWords(fifo, bytes), readWords(fifo, bytes.length)]);
    const received = model.received.map(Number);
    deepStrictEqual(received, bytes);
    tell(`${received.length} bytes crossed in ${Math.round(sim.now / 1000)} ns: "${Buffer.from(received).toString()}"`);
    tell(`The writer met "full" on ${model.refused.writes} edges, the reader "empty" on ${model.refused.reads}.`);

    await writeWords(fifo, [1, 2, 3]);
    await readClock.tick(4);
    strictEqual(read.level.get(), 3);
    read.rst.set(1);
    model.reset();
    await readClock.tick();
    read.rst.set(0);
    await readClock.tick(4);
    deepStrictEqual([write.level.get(), read.level.get()], [0, 0]);
    tell("With 3 more bytes inside, a reset of the read side alone emptied both sides.");
  };

export const demo = ({ options, tell }: DemoContext): Promise<void> => simulate(design, options, story(tell));
