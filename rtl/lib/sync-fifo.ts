import {
  bitsFor,
  clocked,
  defineModule,
  input,
  memory,
  mux,
  signal,
  when,
  widthOf,
  wire,
  type Layout,
  type Module,
  type PortSpec,
  type Signal,
} from "../../sim/index.ts";
import { checkFifoOptions, readPorts, writePorts, type FifoOptions } from "./fifo-ports.ts";
import { checkPayload, packed, payloadInput, payloadOutput, type Payload } from "./payload.ts";

const syncFifoPorts = <Holds>(dataIn: PortSpec<"input", Holds>, dataOut: PortSpec<"output", Holds>, depth: number) => ({
  clk: input(1),
  /** Synchronous: an edge that finds it high empties the FIFO, and stores nothing. May be left out. */
  rst: input(1, { default: 0 }),
  write: writePorts(dataIn, depth),
  read: readPorts(dataOut, depth),
});

/** The ports of a synchronous FIFO. `Holds` is `[width]` or a struct. */
export type SyncFifoPorts<Holds> = ReturnType<typeof syncFifoPorts<Holds>>;

/** A FIFO of any depth on one clock. A word can be read just after the edge that stores it, and both levels are exact. */
export function syncFifo<W extends number>(width: W, options: FifoOptions): Module<SyncFifoPorts<[W]>>;
export function syncFifo<const L extends Layout>(layout: L, options: FifoOptions): Module<SyncFifoPorts<L>>;
export function syncFifo(payload: Payload, options: FifoOptions): Module {
  const { depth, almostFull, almostEmpty } = checkFifoOptions(options);
  const advance = (address: Signal): void => {
    if (depth > 1) address.assign(mux(address.eq(depth - 1), 0, address.add(1)));
  };

  checkPayload(payload);
  const ports = syncFifoPorts(payloadInput(payload), payloadOutput(payload), depth);
  return defineModule("sync_fifo", ports, ({ clk, rst, write, read }) => {
    const words = memory("words", { width: widthOf(payload), depth, init: 0 });
    const addressWidth = Math.ceil(Math.log2(depth));
    const writeAddress = signal("write_address", addressWidth, { init: 0 });
    const readAddress = signal("read_address", addressWidth, { init: 0 });
    const level = signal("level", bitsFor(depth), { init: 0 });
    const push = wire("push", write.enable.and(write.full.not()));
    const pop = wire("pop", read.enable.and(read.empty.not()));

    clocked({ clock: clk, reset: rst }, () => {
      when(push, () => {
        words.write(writeAddress, packed(write.data));
        advance(writeAddress);
      });
      when(pop, () => advance(readAddress));
      when(push.ne(pop), () => level.assign(mux(push, level.add(1), level.sub(1))));
    });

    write.level.assign(level);
    write.full.assign(level.eq(depth));
    write.almost_full.assign(level.ge(almostFull));
    read.level.assign(level);
    read.empty.assign(level.eq(0));
    read.almost_empty.assign(level.le(almostEmpty));
    read.data.assign(words.read(readAddress));
  });
}
