import { clocked, defineModule, mux, signal, stateMachine, when } from "../../sim/index.ts";
import { registerMap } from "../lib/buses.ts";
import { crcStep } from "../lib/crc.ts";
import { lpuCoprocessorPorts, windowRegisters, type LpuCoprocessor } from "./coprocessor.ts";

export const dmaMap = registerMap(
  "dma",
  { width: 8, size: 16 },
  {
    source: { offset: 0xc, doc: "Where the next byte is read" },
    destination: { offset: 0xd, doc: "Where the next byte is written" },
    length: { offset: 0xe, doc: "Bytes left to copy" },
    command: { offset: 0xf, access: "strobe", doc: "Any value starts the copy" },
  },
);

const crc32 = { polynomial: 0x04c11db7, reflected: true };
const crcPreset = 0xffffffff;

/**
 * A byte waits in `buffer` between its read and its write, so reads run one byte ahead. For a length of 2:
 *
 *     state  prime  fill  read  write  read  write  trailer (4 clocks)
 *     bus    R0           R1    W0           W1     the CRC, lowest byte first
 */
const engine = defineModule("lpu_dma", lpuCoprocessorPorts, (io) => {
  const { bus } = io;
  const { regs, applyBus } = windowRegisters(dmaMap, io.window);
  const [source, destination, length] = [regs.source.value, regs.destination.value, regs.length.value];
  const state = stateMachine("state", ["idle", "prime", "fill", "read", "write", "trailer"]);
  const buffer = signal("buffer", 8, { init: 0 });
  const crc = signal("crc", 32, { init: crcPreset });
  const trailerByte = signal("trailerByte", 2, { init: 0 });
  const reads = state.select({ prime: length.ne(0), read: length.ne(1) }, 0);

  io.busy.assign(state.is("idle").not());
  bus.write.assign(state.is("write", "trailer"));
  bus.enable.assign(bus.write.or(reads));
  bus.address.assign(mux(bus.write, destination, source));
  bus.writeData.assign(mux(state.is("trailer"), crc.slice(7, 0).not(), buffer));

  function takeByte(): void {
    buffer.assign(bus.readData);
    when(length.eq(0), () => state.assign("trailer")).otherwise(() => state.assign("read"));
  }

  clocked({ clock: io.clk, reset: io.rst }, () => {
    applyBus();
    when(reads, () => source.assign(source.add(1)));
    when(bus.write, () => destination.assign(destination.add(1)));
    state.match({
      idle: () => when(io.start, () => state.assign("prime")),
      prime: () => {
        crc.assign(crcPreset);
        state.assign("fill");
      },
      fill: takeByte,
      read: () => {
        crc.assign(crcStep(crc, buffer, crc32));
        length.assign(length.sub(1));
        state.assign("write");
      },
      write: takeByte,
      trailer: () => {
        crc.assign(crc.shr(8));
        trailerByte.assign(trailerByte.add(1));
        when(trailerByte.all(), () => state.assign("idle"));
      },
    });
  });
});

/** The DMA engine, at 0x40: it copies L bytes and appends their CRC-32, in 2L + 6 clocks. */
export const lpuDma: LpuCoprocessor = { name: "dma", base: 0x40, size: 16, module: engine };
