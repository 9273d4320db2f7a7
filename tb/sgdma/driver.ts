import { hex } from "../../rtl/lib/options.ts";
import { AddressMode } from "../../rtl/sgdma/descriptor.ts";
import { sgdmaDescriptorMap, sgdmaRegisters } from "../../rtl/sgdma/index.ts";
import type { SgdmaBus, SgdmaOptions, SgdmaWidth } from "../../rtl/sgdma/index.ts";
import { Bus } from "../../rtl/sgdma/links.ts";
import { configure, descriptorOffset, sizeCode } from "../../rtl/sgdma/options.ts";
import { InputError } from "../../sim/index.ts";
import { registerAccess, type RegisterHandles, type WordBus } from "../models/registers/access.ts";

/** One end of a descriptor. For the packet buffer only `bus` counts. */
export interface SgdmaEnd {
  readonly bus: SgdmaBus;
  readonly address?: number;
  /** The bits of each transfer; by default those of the bus. */
  readonly width?: SgdmaWidth;
  /** `"linear"` by default. `"loop"` goes back to `address` at each burst. */
  readonly mode?: "constant" | "linear" | "loop";
}

/** A buffer descriptor. Sizes count bytes. */
export interface SgdmaDescriptor {
  readonly from: SgdmaEnd;
  readonly to: SgdmaEnd;
  readonly size: number;
  /** By default there is one burst. */
  readonly burst?: number;
  readonly split?: boolean;
  readonly lock?: boolean;
  /** The autonomous retries that a burst may take. Without it, a retry waits for a new request. */
  readonly retries?: number;
  readonly subChannel?: number;
  /** Ends a transfer. By default the last of a chain does. */
  readonly last?: boolean;
  /** A transfer that ends here is followed by one from the next descriptor, not from the channel's first. */
  readonly continues?: boolean;
  /** Turns on the status check, and gives the status. */
  readonly available?: boolean;
}

/** How a channel is set up. */
export interface SgdmaChannelSetup {
  /** The number of its first descriptor. */
  readonly first: number;
  readonly group?: number;
  readonly packetOffset?: number;
  /** Listens to `dma_req`. */
  readonly pin?: boolean;
}

/** What software does with a controller. */
export interface SgdmaDriver {
  readonly regs: RegisterHandles<ReturnType<typeof sgdmaRegisters>["table"]>;
  descriptor(index: number): RegisterHandles<typeof sgdmaDescriptorMap.table>;
  /** Enables the controller and its masters. */
  enable(): Promise<void>;
  /** Writes descriptors from number `first` on. It refuses a misaligned one, or one that crosses 64 KiB. */
  writeChain(first: number, chain: readonly SgdmaDescriptor[]): Promise<void>;
  /** Resets a channel, and enables it with its event and error pins unmasked. */
  open(channel: number, setup: SgdmaChannelSetup): Promise<void>;
  start(channel: number): Promise<void>;
}

/** Drives a controller that was built with `options` and lies at `base` on a bus. */
export function sgdmaDriver(bus: WordBus, options: SgdmaOptions = {}, base = 0): SgdmaDriver {
  const { widthA, widthB, channels, descriptors, lanes } = configure(options);
  const regs = registerAccess(sgdmaRegisters(options), bus, base);

  function checked(what: string, number: number, count: number): number {
    if (Number.isInteger(number) && number >= 0 && number < count) return number;
    throw new InputError(`This sgdma has ${what}s 0 to ${count - 1}, so there is no ${what} ${number}.`);
  }
  const descriptor = (index: number) =>
    registerAccess(sgdmaDescriptorMap, bus, base + descriptorOffset + 16 * checked("descriptor", index, descriptors));
  const sizeOf = (end: SgdmaEnd): number => sizeCode(end.width ?? (end.bus === "b" && widthB > 0 ? widthB : widthA));

  /** The hardware checks none of this, and would move the wrong bytes. */
  function checkEnd(where: string, end: SgdmaEnd, { size, burst = 0 }: SgdmaDescriptor): void {
    const { address = 0, mode = "linear" } = end;
    const bytes = end.bus === "pb" ? lanes : 2 ** sizeOf(end);
    const burstBytes = burst === 0 ? size : Math.min(burst, size);
    if (burstBytes < size && burst % bytes !== 0)
      throw new InputError(
        `${where} moves ${bytes} bytes at a time, so burst must be a multiple of that, but is ${burst}.`,
      );
    if (end.bus === "pb") return;
    if (address % bytes !== 0)
      throw new InputError(`${where} must be at a multiple of ${bytes} bytes, but is at ${hex(address)}.`);
    const span = { constant: 0, linear: size, loop: burstBytes }[mode];
    if ((address % 0x10000) + span > 0x10000)
      throw new InputError(`${where} crosses a 64 KiB boundary after ${hex(address)}. Use two descriptors.`);
  }

  async function writeDescriptor(index: number, given: SgdmaDescriptor, last: boolean): Promise<void> {
    const { from, to } = given;
    const words = descriptor(index);
    await words.src_addr.write(from.address ?? 0);
    await words.dst_addr.write(to.address ?? 0);
    await words.config1.write({ xfer_size: given.size, burst_size: given.burst ?? given.size });
    // Last, since it may hand the descriptor to a running channel.
    await words.config0.write({
      eol: given.last ?? last,
      split: given.split,
      lock: given.lock,
      autoretry: given.retries !== undefined,
      retrythresh: given.retries,
      src_bus: Bus.code(from.bus),
      srcbus_size: sizeOf(from),
      srcincr: AddressMode.code(from.mode ?? "linear"),
      dst_bus: Bus.code(to.bus),
      dstbus_size: sizeOf(to),
      dstincr: AddressMode.code(to.mode ?? "linear"),
      subchan: given.subChannel,
      bd_next: given.continues,
      bd_status: given.available,
      bd_status_en: given.available !== undefined,
    });
  }

  async function change(register: { readonly address: number }, clear: number, set = 0): Promise<void> {
    await bus.write(register.address, (((await bus.read(register.address)) & ~clear) | set) >>> 0);
  }

  return {
    regs,
    descriptor,
    enable: () => regs.gstatus.write({ aenable: 1, benable: 1, genable: 1 }),
    async writeChain(first, chain) {
      chain.forEach((one, place) => {
        const index = checked("descriptor", first + place, descriptors);
        checkEnd(`The source of descriptor ${index}`, one.from, one);
        checkEnd(`The destination of descriptor ${index}`, one.to, one);
      });
      for (const [place, one] of chain.entries()) await writeDescriptor(first + place, one, place === chain.length - 1);
    },
    async open(channel, { first, group = 0, packetOffset = 0, pin = false }) {
      const own = regs.channel[checked("channel", channel, channels)];
      const [bit, mask] = [1 << channel, 0x10000 << channel];
      await change(regs.gcontrol, bit);
      await own.control.write({ bdbase: first, prigrp: group, errmask: 0 });
      await own.pboffset.write(packetOffset);
      await change(regs.gevent, mask);
      await change(regs.gerror, mask);
      await change(regs.gcontrol, mask, pin ? bit : bit | mask);
    },
    start: async (channel) =>
      regs.channel[checked("channel", channel, channels)].status.write({ start: 1, clrcomp: 1 }),
  };
}
