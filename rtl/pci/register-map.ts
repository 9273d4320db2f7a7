import { registerMap } from "../lib/registers/map.ts";
import type { Access } from "../lib/registers/table.ts";
import { checkOptions, type Build, type PciBridgeOptions } from "./options.ts";

/** A field that is not built reads its reset value. */
const ifBuilt = (built: boolean, access: Access = "rw"): Access => (built ? access : "const");

interface ImageShape {
  readonly bits: number;
  /** Whether it has a base, and whether it leads to the other bus. */
  readonly exists: boolean;
  readonly bridges: boolean;
  readonly translates: boolean;
  readonly readsLines: boolean;
  readonly spaceIsWritable: boolean;
  readonly size?: number;
  readonly isIo?: boolean;
}

function imageTable({ bits, exists, bridges, translates, readsLines, spaceIsWritable, size, isIo }: ImageShape) {
  const page = { at: 32 - bits, width: bits };
  const mask = size === undefined ? 0 : (2 ** 32 - size) / 2 ** page.at;
  return {
    img_ctrl: {
      offset: 0,
      fields: {
        mrl_en: { access: ifBuilt(bridges && readsLines), doc: "Wishbone images: read by line or multiple" },
        pref_en: { at: 1, access: ifBuilt(bridges), doc: "Reads may prefetch" },
        at_en: { at: 2, access: ifBuilt(bridges && translates), doc: "Translate addresses" },
      },
    },
    ba: {
      offset: 4,
      fields: {
        io: { access: ifBuilt(bridges && spaceIsWritable), reset: isIo === true ? 1 : 0, doc: "I/O space on PCI" },
        base: { ...page, access: ifBuilt(exists), doc: "Reads back ANDed with the mask" },
      },
    },
    am: { offset: 8, ...page, access: ifBuilt(bridges), reset: mask, doc: "Mask; bit 31 turns the image on" },
    ta: { offset: 12, ...page, access: ifBuilt(bridges && translates), doc: "Replaces the bits under the mask" },
  } as const;
}

function pciImage(build: Build, number: number) {
  const image = build.pciImages.at(number);
  const isRegisters = number === 0 && build.pciSeesRegisters;
  const registers = imageTable({
    bits: build.pciDecodedBits,
    exists: isRegisters || image !== undefined,
    bridges: image !== undefined,
    translates: build.translation,
    readsLines: false,
    spaceIsWritable: build.isHost,
    size: isRegisters ? 2 ** (32 - build.pciDecodedBits) : image?.size,
    isIo: image?.space === "io",
  });
  return { offset: 0x100 + 16 * number, registers };
}

function wbImage({ wbImages, wbDecodedBits: bits, translation: translates }: Build, number: number) {
  const exists = number <= wbImages;
  const registers = imageTable({ bits, exists, bridges: exists, translates, readsLines: true, spaceIsWritable: true });
  return { offset: 0x174 + 16 * number, registers };
}

const errorTable = (es: string, rtyExp: string) =>
  ({
    cs: {
      offset: 0,
      fields: {
        err_en: { doc: "Report failed posted writes" },
        err_sig: { at: 8, access: "w1c", doc: "A posted write failed" },
        es: { at: 9, access: "ro", doc: es },
        rty_exp: { at: 10, access: "ro", doc: rtyExp },
        command: { at: 24, width: 4, access: "ro", doc: "Its PCI command" },
        be: { at: 28, width: 4, access: "ro", doc: "Its byte enables, active low" },
      },
    },
    addr: { offset: 4, access: "ro", doc: "The failed word's address, translated" },
    data: { offset: 8, access: "ro", doc: "The failed word" },
  }) as const;

const headerTable = ({ isHost, vendorId, deviceId, revisionId, pci66 }: Build) =>
  ({
    id: {
      offset: 0,
      access: "const",
      fields: { vendor: { width: 16, reset: vendorId }, device: { at: 16, width: 16, reset: deviceId } },
    },
    command: {
      offset: 4,
      fields: {
        io_space: { doc: "Answer I/O commands" },
        memory_space: { at: 1, doc: "Answer memory commands" },
        bus_master: { at: 2, doc: "Take requests from Wishbone" },
        parity_response: { at: 6, doc: "Act on parity errors" },
        serr_enable: { at: 8, doc: "Drive SERR#" },
        pci66: { at: 21, access: "const", reset: pci66 ? 1 : 0, doc: "Runs at 66 MHz" },
        back_to_back: { at: 23, access: "const", reset: 1, doc: "Takes fast back-to-back transactions" },
        master_parity_error: { at: 24, access: "w1c", doc: "As master, drove or saw PERR#" },
        devsel_timing: { at: 25, width: 2, access: "const", reset: 1, doc: "Medium" },
        signalled_abort: { at: 27, access: "w1c", doc: "As target, signalled Target-Abort" },
        target_abort: { at: 28, access: "w1c", doc: "As master, got Target-Abort" },
        master_abort: { at: 29, access: "w1c", doc: "As master, found no target" },
        signalled_serr: { at: 30, access: "w1c", doc: "Drove SERR#" },
        parity_error: { at: 31, access: "w1c", doc: "Received wrong parity" },
      },
    },
    class: {
      offset: 8,
      access: "const",
      fields: {
        revision: { width: 8, reset: revisionId },
        code: { at: 8, width: 24, reset: isHost ? 0x06_0000 : 0x06_8000, doc: "0x68000 in a guest" },
      },
    },
    timing: {
      offset: 0xc,
      fields: { cache_line: { width: 8, doc: "In words" }, latency: { at: 8, width: 8, doc: "In PCI clocks" } },
    },
    interrupt: {
      offset: 0x3c,
      access: "const",
      fields: {
        line: { width: 8, access: "rw" },
        pin: { at: 8, width: 8, reset: 1, doc: "INTA#" },
        min_gnt: { at: 16, width: 8, reset: 0x08 },
        max_lat: { at: 24, width: 8, reset: 0x1a },
      },
    },
  }) as const;

/** The two registers without storage, whose accesses become PCI cycles. */
export const cycleOffsets = { cnf_data: 0x1e4, int_ack: 0x1e8 } as const;

export function mapOf(build: Build) {
  const host = (access?: Access): Access => ifBuilt(build.isHost, access);
  return registerMap(
    "pci",
    { width: 32, size: 4096 },
    {
      ...headerTable(build),
      p0: pciImage(build, 0),
      p1: pciImage(build, 1),
      p2: pciImage(build, 2),
      p3: pciImage(build, 3),
      p4: pciImage(build, 4),
      p5: pciImage(build, 5),
      p_err: { offset: 0x160, registers: errorTable("Retries used the limit up, not silence", "The limit ran out") },
      wb_conf_spc_bar: {
        offset: 0x180,
        access: "const",
        reset: build.configurationBase,
        doc: "Where these lie on Wishbone",
      },
      w1: wbImage(build, 1),
      w2: wbImage(build, 2),
      w3: wbImage(build, 3),
      w4: wbImage(build, 4),
      w5: wbImage(build, 5),
      w_err: { offset: 0x1d4, registers: errorTable("Master-Abort, not Target-Abort", "Always 0") },
      cnf_addr: {
        offset: 0x1e0,
        access: host(),
        fields: {
          type: { doc: "Host only, like the other fields: type 0 or 1" },
          register: { at: 2, width: 6 },
          function: { at: 8, width: 3 },
          device: { at: 11, width: 5 },
          bus: { at: 16, width: 8 },
        },
      },
      cnf_data: { offset: cycleOffsets.cnf_data, access: host("strobe"), doc: "Host: a configuration read or write" },
      int_ack: { offset: cycleOffsets.int_ack, access: "const", doc: "Host: a read runs Interrupt Acknowledge" },
      icr: {
        offset: 0x1ec,
        fields: {
          int_prop_en: { doc: "Pass the other bus's interrupt on" },
          wb_eint_en: { at: 1 },
          pci_eint_en: { at: 2 },
          perr_int_en: { at: 3, access: host(), doc: "Host only" },
          serr_int_en: { at: 4, access: host(), doc: "Host only" },
          sw_rst: { at: 31, doc: "Holds the other bus in reset" },
        },
      },
      isr: {
        offset: 0x1f0,
        access: "w1c",
        fields: {
          int: { access: "ro", doc: "The other bus's interrupt" },
          wb_eint: { at: 1, doc: "A write from Wishbone failed" },
          pci_eint: { at: 2, doc: "A write from PCI failed" },
          perr_int: { at: 3, doc: "As master, it drove or saw PERR#" },
          serr_int: { at: 4, doc: "It drove SERR#" },
        },
      },
    },
  );
}

/** The registers of a bridge with these options. BAR0 to BAR5, at 0x10 to 0x24, are `p0.ba` to `p5.ba` again. */
export const pciRegisterMap = (options: PciBridgeOptions = {}) => mapOf(checkOptions(options));
