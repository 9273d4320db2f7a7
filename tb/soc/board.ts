import { socRegions, type soc } from "../../rtl/soc/index.ts";
import type { Dut, Simulation } from "../../sim/index.ts";
import { lzrw1Decode } from "../lzrw1/index.ts";
import { uartListener, wishboneMonitor, wishboneProbes } from "../models/index.ts";
import { pciArbiter, pciBridgeDevice, pciBus, pciTarget, type PciTargetOptions } from "../pci/index.ts";
import { sdCard, type SdCardOptions } from "../sd/index.ts";
import { sdramModel } from "../sdram/index.ts";
import { clocks, mailbox, straps } from "./firmware.ts";

export interface BoardOptions {
  readonly card: SdCardOptions;
  readonly target?: PciTargetOptions;
  readonly periods?: Partial<Record<keyof typeof clocks, number>>;
  /** Off, the card is identified at 400 kHz and the UART runs at 115,200 baud. */
  readonly quick?: boolean;
}

const masters = ["cpu", "sd", "dma", "encoder", "pci"];

/** Puts the system among models of its chips, with a monitor on every bus, and resets it. */
export async function startBoard(sim: Simulation, dut: Dut<ReturnType<typeof soc>["ports"]>, options: BoardOptions) {
  const { quick = true } = options;
  const periods = { ...clocks, ...options.periods };
  const clk = sim.clock(dut.clk, { period: periods.clk });
  const sdramClock = sim.clock(dut.sdram_clk, { period: periods.sdram_clk });
  const pciClock = sim.clock(dut.pci.clk, { period: periods.pci_clk });
  sim.clock(dut.sd_base_clk, { period: periods.sd_base_clk });
  dut.rst.set(1);
  dut.uart.rx.set(1);
  dut.straps.set(quick ? straps.quick : 0);

  const pci = pciBus(sim, pciClock, dut.pci, { devices: [pciBridgeDevice(sim, "bridge", dut.pci.gntn)] });
  pciArbiter(pci);
  const target = pciTarget(pci, { memory: { base: mailbox.streamLength, size: 2 ** 22 }, ...options.target });
  const sdram = sdramModel(sim, sdramClock, dut.sdr);
  const card = sdCard(sim, dut.sd, options.card);
  await clk.tick(4);
  const serial = uartListener(sim, dut.uart.tx, { bitTime: periods.clk * (quick ? 16 : 417) });
  const monitor = (path: string) =>
    wishboneMonitor(sim, clk, wishboneProbes(sim, `fabric.${path}`), {
      pipelined: path === "masters.cpu",
      staysAwake: true,
    });
  const traffic = Object.fromEntries(masters.map((name) => [name, monitor(`masters.${name}`)]));
  const slaves = Object.keys(socRegions).map((name) => monitor(`slaves.${name}`));
  dut.rst.set(0);

  /** Runs until the firmware shows a status, and returns it. */
  async function finish(limit: number): Promise<number> {
    const deadline = clk.cycles + limit;
    while (dut.status.get() === 0 && clk.cycles < deadline) await clk.tick(200);
    return dut.status.get();
  }

  /** What the PCI target has been sent, and the file that it decodes to. */
  function received() {
    const stream = target.memory.bytes.dump(mailbox.stream, target.memory.getWord(mailbox.streamLength));
    return { stream, file: lzrw1Decode(stream).subarray(0, target.memory.getWord(mailbox.fileLength)) };
  }

  const wishboneBuses = masters.length + slaves.length;
  return { clk, pci, target, sdram, card, serial, traffic, wishboneBuses, finish, received };
}
