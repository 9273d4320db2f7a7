import { readBytes } from "../../sim/files/read.ts";
import { replaceFile } from "../../sim/files/write.ts";
import { InputError, simulate, SimulationError } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { archiveOf } from "./archive.ts";
import { startBoard } from "./board.ts";
import { maxFileBytes, socWith, statuses } from "./firmware.ts";
import { sampleFile } from "./sample.ts";

/** Sends a file from the card through SDRAM and the encoder to a PCI target, decodes it there, and compares. */
export async function demo({ options, tell, measured, input, output }: DemoContext): Promise<void> {
  const data = input === undefined ? sampleFile(60) : readBytes(input);
  if (data.length > maxFileBytes)
    throw new InputError(`${input}: has ${data.length} bytes, but the firmware takes at most ${maxFileBytes}.`);
  tell("STORM and its bus run at 48 MHz, the SDRAM at 100 MHz, the SD controller at 45 MHz and PCI at 33 MHz.");
  tell(`The card holds ${input ?? "a weather log"}: ${data.length} bytes. The firmware says:`);

  const sent = await simulate(socWith(), options, async (sim, dut) => {
    const start = performance.now();
    const target = { retries: 0.1, disconnects: 0.02 };
    const board = await startBoard(sim, dut, { card: { storage: archiveOf(data) }, target });
    const status = await board.finish(100_000 + 40 * data.length);
    const { cycles } = board.clk;
    measured?.({ cycles, seconds: (performance.now() - start) / 1000 });
    for (const line of board.serial.text.trimEnd().split("\r\n")) tell(`  ${line}`);
    if (status !== statuses.done)
      throw new SimulationError(`The firmware has ${status === 0 ? "not finished" : "failed"} after ${cycles} clocks.`);
    board.pci.finish();

    const { stream, file } = board.received();
    if (Buffer.compare(file, data) !== 0)
      throw new SimulationError("What came over PCI does not decode to the file on the card.");
    tell(`The PCI target got ${stream.length} bytes, which decode to the same ${file.length} bytes as the file.`);
    const { cpu, sd, dma, encoder } = board.traffic;
    tell(`In ${cycles} clocks, STORM made ${cpu.ack} transfers, the SD controller ${sd.ack}, the DMA ${dma.ack}`);
    tell(
      `and the encoder ${encoder.ack}. No rule was broken on ${board.wishboneBuses} Wishbone ports, PCI, SDRAM, SD or UART.`,
    );
    return stream;
  });
  if (output === undefined) return;
  replaceFile(output, sent);
  tell(`Wrote ${output}.`);
}
