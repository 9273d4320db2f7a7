import { input, output } from "../../sim/index.ts";
import type { Config } from "./options.ts";

const low = { init: 0 };
const optional = { default: 0 };

/** The clock and the asynchronous reset of a unit. */
export const unitPorts = () => ({ clk: input(1), rst: input(1) });

/** A Wishbone master. With a `dataWidth` of 0 none of its ports has any bits, and Verilog has none of them. */
export function masterPorts(addressWidth: number, dataWidth: number) {
  const present = Math.sign(dataWidth);
  return {
    /** In bytes. */
    addr: output(addressWidth * present, low),
    wdat: output(dataWidth, low),
    rdat: input(dataWidth, optional),
    sel: output(dataWidth / 8, low),
    we: output(present, low),
    cyc: output(present, low),
    lock: output(present, low),
    stb: output(present, low),
    cti: output(3 * present, low),
    ack: input(present, optional),
    err: input(present, optional),
    retry: input(present, optional),
    /** With the `ack` of a read: this word is the source's last. */
    eod: input(present, optional),
  };
}

export const slavePorts = ({ addressWidth }: Config) => ({
  saddr: input(addressWidth),
  swdat: input(32),
  srdat: output(32, low),
  ssel: input(4, { default: 15 }),
  swe: input(1),
  scyc: input(1),
  sstb: input(1),
  sack: output(1),
  serr: output(1),
  /** Always low: the slave waits instead. */
  sretry: output(1),
});

/** Addresses count words. Each clock of `re` must be answered by a clock of `rval`, in order, within 255 clocks. */
export const descriptorPorts = ({ descriptorAddressBits }: Config) => ({
  waddr: output(descriptorAddressBits, low),
  wdat: output(32, low),
  we: output(1, low),
  re: output(1, low),
  raddr: output(descriptorAddressBits, low),
  rdat: input(32),
  rval: input(1),
});

/** Addresses count bytes. Each clock of `read` must be answered by a clock of `rval`, in order. */
export function packetPorts({ packetBuffer, packetAddressBits, lanes }: Config) {
  const present = Math.sign(packetBuffer);
  return {
    write: output(present, low),
    wdat: output(8 * lanes * present, low),
    waddr: output(packetAddressBits, low),
    read: output(present, low),
    raddr: output(packetAddressBits, low),
    rdat: input(8 * lanes * present, optional),
    rval: input(present, optional),
  };
}

export const channelPins = ({ channels, aux }: Config) => ({
  dma_req: input(channels, optional),
  /** High from the end of a transfer that `dma_req` asked for, until `dma_req` is low. */
  dma_ack: output(channels),
  event: output(channels),
  error: output(channels),
  auxctrl: output(aux ? 16 : 0),
  auxstat: input(aux ? 16 : 0, optional),
});

/** Whose burst is on the buses. */
export const tagPins = ({ channelBits, subChannelBits }: Config) => ({
  actchan: output(channelBits, low),
  subchan: output(subChannelBits),
});
