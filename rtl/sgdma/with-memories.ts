import {
  clocked,
  defineModule,
  flip,
  input,
  instance,
  memory,
  signal,
  when,
  type Bits,
  type Module,
  type Signal,
} from "../../sim/index.ts";
import { driveRequest, driveResponse, wishbone } from "../lib/wishbone/bundle.ts";
import { configure, type Config, type SgdmaOptions } from "./options.ts";
import { channelPins, tagPins, unitPorts } from "./ports.ts";
import { sgdma } from "./sgdma.ts";

function systemPorts(config: Config) {
  const { addressWidth, widthA, widthB } = config;
  const widths: number[] = widthB === 0 ? [widthA] : [widthA, widthB];
  return {
    ...unitPorts(),
    slave: flip(wishbone({ addressWidth })),
    /** Bus A, and bus B if there is one. */
    masters: widths.map((dataWidth) => wishbone({ addressWidth, dataWidth })),
    /** The end-of-data tag of each master. */
    eod: input(widths.length, { default: 0 }),
    ...channelPins(config),
    ...tagPins(config),
  };
}

/** The ports of `sgdmaWithMemories`. */
export type SgdmaWithMemoriesPorts = ReturnType<typeof systemPorts>;

interface RamPorts {
  readonly read: Bits;
  readonly raddr: Bits;
  readonly write: Bits;
  readonly waddr: Bits;
  readonly wdat: Bits;
  readonly rdat: Signal;
  readonly rval: Signal;
}

/** `sgdma` with block RAMs named `descriptors` and `packets`, `wishbone` bundles, and an active-high asynchronous reset. */
export function sgdmaWithMemories(options: SgdmaOptions = {}): Module<SgdmaWithMemoriesPorts> {
  const config = configure(options);
  return defineModule("sgdma_with_memories", systemPorts(config), ({ clk, rst, slave, masters, eod, ...pins }) => {
    const { adr: saddr, dat_w: swdat, sel: ssel, we: swe, cyc: scyc, stb: sstb } = slave;
    const inputs = { clk, rstn: rst.not(), saddr, swdat, ssel, swe, scyc, sstb };
    const core = instance("core", sgdma(options), { ...inputs, ...pins });
    driveResponse(slave, { ack: core.sack, err: core.serr, rty: core.sretry, dat_r: core.srdat });

    masters.forEach((bus, place) => {
      const port = [core.a, core.b][place];
      const { cyc, stb, we, sel, cti, lock } = port;
      driveRequest(bus, { cyc, stb, we, sel, cti, lock, adr: port.addr, dat_w: port.wdat });
      port.rdat.assign(bus.dat_r);
      port.ack.assign(bus.ack);
      port.err.assign(bus.err);
      port.retry.assign(bus.rty);
      port.eod.assign(eod.bit(place));
    });

    function blockRam(name: string, depth: number, port: RamPorts): void {
      const words = memory(name, { width: port.wdat.width, depth, init: 0 });
      const data = signal(`${name}_data`, port.wdat.width);
      const valid = signal(`${name}_valid`, 1, { init: 0 });
      clocked({ clock: clk }, () => {
        when(port.read, () => data.assign(words.read(port.raddr)));
        when(port.write, () => words.write(port.waddr, port.wdat));
      });
      clocked({ clock: clk, asyncReset: rst }, () => valid.assign(port.read));
      port.rdat.assign(data);
      port.rval.assign(valid);
    }
    const { bd, pb } = core;
    const wordOf = (address: Bits): Bits => address.shr(Math.log2(config.lanes));
    blockRam("descriptors", 4 * config.descriptors, { ...bd, read: bd.re, write: bd.we });
    if (config.packetBuffer > 0)
      blockRam("packets", config.packetBuffer / config.lanes, {
        ...pb,
        raddr: wordOf(pb.raddr),
        waddr: wordOf(pb.waddr),
      });
  });
}
