import {
  bitsFor,
  clocked,
  crossing,
  defineModule,
  DesignError,
  memory,
  mux,
  signal,
  when,
  widthOf,
  wire,
  type Bits,
  type Layout,
  type Module,
  type PortSpec,
} from "../../sim/index.ts";
import { checkStages, type SynchroniserOptions } from "./bit-synchroniser.ts";
import { checkFifoOptions, readPorts, writePorts, type FifoOptions } from "./fifo-ports.ts";
import { countAcross } from "./gray-counter.ts";
import { checkPayload, packed, payloadInput, payloadOutput, type Payload } from "./payload.ts";
import { resetTogether, sidePorts } from "./reset-synchroniser.ts";

/** The options of `asyncFifo`. */
export type AsyncFifoOptions = FifoOptions & SynchroniserOptions;

const asyncFifoPorts = <Holds>(
  dataIn: PortSpec<"input", Holds>,
  dataOut: PortSpec<"output", Holds>,
  depth: number,
) => ({
  write: { ...sidePorts(), ...writePorts(dataIn, depth) },
  read: { ...sidePorts(), ...readPorts(dataOut, depth) },
});

/** The ports of an asynchronous FIFO. `Holds` is `[width]` or a struct. */
export type AsyncFifoPorts<Holds> = ReturnType<typeof asyncFifoPorts<Holds>>;

/**
 * A FIFO between two unrelated clocks, whose depth is a power of two. Each side learns of the other's steps `stages`
 * edges late, so its flags err on the safe side. In reset, the write side shows full and the read side empty.
 */
export function asyncFifo<W extends number>(width: W, options: AsyncFifoOptions): Module<AsyncFifoPorts<[W]>>;
export function asyncFifo<const L extends Layout>(layout: L, options: AsyncFifoOptions): Module<AsyncFifoPorts<L>>;
export function asyncFifo(payload: Payload, { stages = 2, ...options }: AsyncFifoOptions): Module {
  const { depth, almostFull, almostEmpty } = checkFifoOptions(options);
  checkStages(stages);
  // One bit more than an address, to tell full from empty.
  const width = bitsFor(depth);
  if (depth !== 2 ** (width - 1)) {
    throw new DesignError(
      `the depth of an asynchronous FIFO must be a power of two, but is ${depth}.\n` +
        `Use ${2 ** (width - 1)} or ${2 ** width}: only then does a gray pointer wrap by one bit.`,
    );
  }
  const addressOf = (pointer: Bits): Bits => pointer.resize(width - 1);

  checkPayload(payload);
  const ports = asyncFifoPorts(payloadInput(payload), payloadOutput(payload), depth);
  return defineModule("async_fifo", ports, ({ write, read }) => {
    const [writing, reading] = resetTogether({ write, read }, stages);
    const push = wire("push", write.enable.and(write.full.not()));
    const pop = wire("pop", read.enable.and(read.empty.not()));
    const written = countAcross("write", { width, stages, increment: push, source: writing, target: reading });
    const taken = countAcross("read", { width, stages, increment: pop, source: reading, target: writing });
    const words = memory("words", { width: widthOf(payload), depth, init: 0 });

    write.level.assign(mux(writing.asyncReset, depth, written.count.sub(taken.seen)));
    write.full.assign(write.level.msb());
    write.almost_full.assign(write.level.ge(almostFull));
    clocked({ clock: write.clk }, () => when(push, () => words.write(addressOf(written.count), packed(write.data))));

    read.level.assign(written.seen.sub(taken.count));
    read.empty.assign(written.seen.eq(taken.count));
    read.almost_empty.assign(read.level.le(almostEmpty));
    // Fetched at every edge, from where the pointer will stand after it: a block RAM whose first word falls through.
    const head = signal("head", words.width, { init: 0 });
    crossing(head, "held", "a word is written before its pointer crosses, and stays until it has been read");
    clocked({ clock: read.clk }, () => head.assign(words.read(addressOf(taken.count.add(pop.zext(width))))));
    read.data.assign(head);
  });
}
