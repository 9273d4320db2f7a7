import { registerMap } from "../lib/registers/map.ts";
import { configure, descriptorOffset, type SgdmaOptions, type Config } from "./options.ts";

/** The bits of a channel's `errors` and `errmask`. */
export const sgdmaErrors = { bus: 1, range: 2, timeout: 4, retry: 8, unavailable: 16 } as const;

const channelRegisters = {
  control: {
    offset: 0,
    fields: {
      prigrp: { at: 6, width: 2, doc: "Priority group" },
      errmask: { at: 8, width: 8, reset: 0xff, doc: "1 keeps that error out of cherr. Disabling sets all" },
      bdbase: { at: 16, width: 16, doc: "The first descriptor" },
    },
  },
  status: {
    offset: 4,
    access: "ro",
    fields: {
      enabled: { doc: "This channel's bit of chenable" },
      request: { at: 1, doc: "A transfer is under way" },
      start: { at: 1, access: "strobe", doc: "1 sets request" },
      xfercomp: { at: 2, doc: "A transfer has ended" },
      eod: { at: 3, doc: "The source ended it" },
      clrcomp: { at: 4, access: "strobe", doc: "1 clears xfercomp and eod" },
      rtrycnt: { at: 7, width: 5, doc: "Autonomous retries in this burst" },
      state: { at: 12, width: 4, doc: "0 disabled, 1 idle, 2 pending, 3 active, 4 waiting, 5 frozen" },
      errors: { at: 16, width: 5, access: "w1c", doc: "From the lowest: bus, range, timeout, retry, unavailable" },
    },
  },
  cursrc: { offset: 8, access: "ro", doc: "The source address after the last turn" },
  curdst: { offset: 12, access: "ro", doc: "The destination address after the last turn" },
  curxfercnt: {
    offset: 16,
    access: "ro",
    fields: {
      cnt: { width: 16, doc: "The bytes of this descriptor that have been delivered" },
      curr_bd: { at: 16, width: 16, doc: "The current descriptor" },
    },
  },
  pboffset: { offset: 20, doc: "Where this channel's part of the packet buffer starts, in bytes" },
} as const;

export function registersOf({ channels: width, subChannels, widthB, packetBuffer, bigEndian }: Config) {
  const all = 2 ** width - 1;
  return registerMap(
    "sgdma",
    { width: 32, size: descriptorOffset },
    {
      ipid: {
        offset: 0,
        access: "const",
        fields: { ipnum: { width: 16 }, vendorid: { at: 16, width: 16, reset: 0x1204 } },
      },
      ipver: {
        offset: 4,
        access: "const",
        fields: {
          has_b: { reset: Number(widthB > 0), doc: "There is a bus B" },
          has_pb: { at: 1, reset: Number(packetBuffer > 0), doc: "There is a packet buffer" },
          big_endian: { at: 2, reset: Number(bigEndian) },
          numsub: { at: 8, width: 3, reset: Math.max(0, subChannels - 1), doc: "The highest sub-channel" },
          numchan: { at: 12, width: 4, reset: width - 1, doc: "The highest channel" },
          minor: { at: 16, width: 8 },
          major: { at: 24, width: 8, reset: 1 },
        },
      },
      gcontrol: {
        offset: 8,
        fields: {
          chenable: { width, doc: "0 holds a channel in its initial state" },
          chmask: { at: 16, width, reset: all, doc: "1 hides a channel's request pin" },
        },
      },
      gstatus: {
        offset: 12,
        fields: {
          chactive: { width, access: "ro", doc: "Each channel's request" },
          aenable: { at: 29, doc: "0 holds master A in reset" },
          benable: { at: 30, doc: "0 holds master B in reset" },
          genable: { at: 31, doc: "0 holds both masters, the arbiter and every channel in reset" },
        },
      },
      gevent: {
        offset: 16,
        fields: {
          chevent: { width, access: "ro", doc: "Each channel's xfercomp" },
          chevmsk: { at: 16, width, reset: all, doc: "1 holds a channel's event pin low" },
        },
      },
      gerror: {
        offset: 20,
        fields: {
          cherr: { width, access: "ro", doc: "The channel has an error that its errmask lets through" },
          cherrmsk: { at: 16, width, reset: all, doc: "1 holds a channel's error pin low" },
        },
      },
      garbiter: {
        offset: 24,
        fields: {
          share0: { width: 4, doc: "The turns of priority group 0 in a round" },
          share1: { at: 4, width: 4 },
          share2: { at: 8, width: 4 },
          share3: { at: 12, width: 4 },
          charbmsk: { at: 16, width, doc: "1 gives a channel no turns, and keeps its state" },
        },
      },
      gaux: {
        offset: 28,
        fields: {
          auxctrl: { width: 16, access: "strobe", doc: "On the pins for the clock of the write" },
          auxstat: { at: 16, width: 16, access: "ro", doc: "The pins" },
        },
      },
      channel: { offset: 0x200, count: width, stride: 32, registers: channelRegisters },
    },
  );
}

/** The global and channel registers of a controller with these options. */
export const sgdmaRegisters = (options: SgdmaOptions = {}) => registersOf(configure(options));

/** The four words of a descriptor. Number X lies at 0x400 + 16 X in the slave's window. */
export const sgdmaDescriptorMap = registerMap(
  "sgdma_bd",
  { width: 32 },
  {
    config0: {
      offset: 0,
      fields: {
        eol: { at: 0, doc: "The last of its chain" },
        split: { at: 1, doc: "Each burst goes through the packet buffer" },
        lock: { at: 2, doc: "Locks the bus" },
        autoretry: { at: 3, doc: "After a retry, 1 tries again and 0 waits for a request" },
        retrythresh: { at: 4, width: 4, doc: "The autonomous retries that a burst may take" },
        src_bus: { at: 8, width: 2, doc: "0 bus A, 1 bus B, 2 the packet buffer" },
        srcbus_size: { at: 10, width: 3, doc: "A transfer has 2 to this power of bytes" },
        srcincr: { at: 13, width: 2, doc: "0 constant, 1 linear, 2 loop" },
        dst_bus: { at: 16, width: 2, doc: "As for the source" },
        dstbus_size: { at: 18, width: 3 },
        dstincr: { at: 21, width: 2 },
        subchan: { at: 24, width: 3, doc: "Shown on the pins" },
        bd_next: { at: 29, doc: "If a transfer ends here, the next starts at 1: the next descriptor, 0: bdbase" },
        bd_status: { at: 30, doc: "The buffer is available" },
        bd_status_en: { at: 31, doc: "Checks the status, and clears it when done" },
      },
    },
    config1: {
      offset: 4,
      fields: {
        xfer_size: { at: 0, width: 16, doc: "The bytes to move" },
        burst_size: { at: 16, width: 16, doc: "The most bytes in a burst; 0 for no limit" },
      },
    },
    src_addr: { offset: 8 },
    dst_addr: { offset: 12 },
  },
);
