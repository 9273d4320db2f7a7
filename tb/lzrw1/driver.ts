import { hex } from "../../rtl/lib/options.ts";
import { lzrw1Registers } from "../../rtl/lzrw1/register-map.ts";
import { inputFifoBytes } from "../../rtl/lzrw1/stages.ts";
import { InputError, SimulationError } from "../../sim/index.ts";
import { registerAccess, type RegisterHandles, type WordBus } from "../models/registers/access.ts";

const longestDma = 0xffff;
const idlePollLimit = 100_000;

/** The options of `lzrw1Driver`. */
export interface Lzrw1DriverOptions {
  /** The address of the registers: 0. */
  readonly base?: number;
  /** Awaited between two polls, such as `() => clk.tick(100)`. */
  readonly pause?: () => Promise<unknown>;
}

/** What software does with the LZRW1 encoder. */
export interface Lzrw1Driver {
  readonly regs: RegisterHandles<typeof lzrw1Registers.table>;
  /** Resets the core and compresses whole words. Resolves to the stream's length once all of it is at `destination`. */
  readonly compress: (data: Uint8Array, destination: number) => Promise<number>;
}

/** Drives the encoder over any bus, by polling. */
export function lzrw1Driver(bus: WordBus, { base = 0, pause }: Lzrw1DriverOptions = {}): Lzrw1Driver {
  const regs = registerAccess(lzrw1Registers, bus, base);

  /** Polls until `isReady`, and keeps the DMA unit running, since a stream may be longer than its length register. */
  async function poll(isReady: () => Promise<boolean>): Promise<void> {
    for (let polls = 0; polls < idlePollLimit; polls++) {
      const ready = await isReady();
      const { dma_err, dma_busy } = await regs.cfg_stat.fields();
      if (dma_err === 1)
        throw new SimulationError(`The encoder's DMA write at ${hex(await regs.dma_dest.read())} ended with an error.`);
      if (ready) return;
      if (dma_busy === 0) await regs.dma_len.write(longestDma);
      await pause?.();
    }
    throw new SimulationError(`The encoder is stuck after ${idlePollLimit} polls. Does its DMA port get answers?`);
  }

  async function compress(data: Uint8Array, destination: number): Promise<number> {
    if (data.length % 4 !== 0)
      throw new InputError(`The encoder takes whole 32-bit words, but the data has ${data.length} bytes.`);
    await regs.command.write({ reset: 1 });
    await regs.cfg_stat.modify({ inc_dest_adr: 1 });
    await regs.dma_dest.write(destination);
    await regs.dma_len.write(longestDma);
    const words = new DataView(data.buffer, data.byteOffset, data.length);
    for (let sent = 0, room = 0; sent < data.length; sent += 4, room -= 4) {
      if (room < 4) await poll(async () => (room = inputFifoBytes - (await regs.fifo_len.fields()).input) >= 256);
      await regs.data_in.write(words.getUint32(sent, true));
    }
    await regs.command.write({ flush: 1 });
    await poll(async () => (await regs.cfg_stat.fields()).core_done === 1 && (await regs.fifo_len.read()) === 0);
    await poll(async () => {
      await regs.dma_len.write(0);
      return (await regs.cfg_stat.fields()).dma_busy === 0;
    });
    return ((await regs.dma_dest.read()) - destination) >>> 0;
  }

  return { regs, compress };
}
