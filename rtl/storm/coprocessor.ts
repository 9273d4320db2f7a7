import { cat, clocked, defineModule, flip, input, lit, mux, output, struct, when } from "../../sim/index.ts";
import { lfsrStep } from "../lib/crc.ts";
import { registerBank } from "../lib/registers/bank.ts";
import { registerMap } from "../lib/registers/map.ts";
import { coprocessorPort } from "./memory/ports.ts";

/** Register `cN` is at offset 4N. */
export const coprocessorMap = registerMap(
  "cp15",
  { width: 32 },
  {
    c0: { offset: 0, access: "const", reset: 0x07dc_0311, doc: "The design's date: year, month, day" },
    c1: { offset: 4, access: "const", reset: 0x5374_4e6f, doc: 'The text "StNo"' },
    c2: { offset: 8, access: "const", reset: 0x3437_3838, doc: 'The text "4788"' },
    c6: {
      offset: 24,
      doc: "System control",
      fields: {
        dc_flush: { access: "strobe", doc: "Writes out every valid page of the data cache" },
        dc_clear: {
          at: 1,
          access: "strobe",
          doc: "Empties the data cache, dirty pages too; after a flush in the same write",
        },
        ic_clear: { at: 2, access: "strobe", doc: "Empties the instruction cache" },
        dc_wthru: { at: 3, doc: "Each store writes out its page" },
        dc_autopr: { at: 4, doc: "Each data access loads its page again" },
        ic_autopr: { at: 5, doc: "Each fetch loads its page again" },
        cached_io: { at: 6, doc: "The I/O window goes through the data cache" },
        prtc_io: { at: 7, reset: 1, doc: "User mode is refused the I/O window" },
        dc_sync: { at: 8, access: "ro", doc: "No page is dirty" },
        lfsr_en: { at: 13, doc: "The LFSR runs" },
        lfsr_m: { at: 14, doc: "It steps after each read of c12, not on each clock" },
        lfsr_d: { at: 15, doc: "It shifts left, not right" },
        mbc: { at: 16, width: 16, reset: 256, doc: "A bus cycle fails if it is not over in this many clocks and one" },
      },
    },
    c8: {
      offset: 32,
      access: "ro",
      doc: "Hits since the last miss, up to 0xFFFF",
      fields: { instruction_hits: { width: 16 }, data_hits: { at: 16, width: 16 } },
    },
    c9: { offset: 36, access: "ro", doc: "The last address on the bus" },
    c11: { offset: 44, doc: "The LFSR's taps" },
    c12: { offset: 48, doc: "The LFSR's data. A step shifts in the parity of the tapped bits" },
    c13: {
      offset: 52,
      doc: "The I/O port",
      fields: { output: { width: 16 }, input: { at: 16, width: 16, access: "ro" } },
    },
  },
);

const Control = struct({
  dc_flush: 1,
  dc_clear: 1,
  ic_clear: 1,
  dc_wthru: 1,
  dc_autopr: 1,
  ic_autopr: 1,
  cached_io: 1,
  prtc_io: 1,
  mbc: 16,
});

const ports = {
  clk: input(1),
  rst: input(1),
  cpu: flip(coprocessorPort),
  control: output(Control),
  synchronised: input(1),
  instructionHits: input(16),
  dataHits: input(16),
  busAddress: input(32),
  portIn: input(16),
  portOut: output(16),
};

/** Coprocessor 15. */
export const systemCoprocessor = defineModule("storm_coprocessor", ports, (io) => {
  const { cpu } = io;
  const { regs, readData, applyBus } = registerBank(coprocessorMap, { ...cpu, address: cat(cpu.register, lit(2, 0)) });
  const { c6, c8, c9, c11, c12, c13 } = regs;
  cpu.readData.assign(readData);
  io.control.assign({ ...c6 });
  io.portOut.assign(c13.output);
  c6.dc_sync.assign(io.synchronised);
  c8.instruction_hits.assign(io.instructionHits);
  c8.data_hits.assign(io.dataHits);
  c9.value.assign(io.busAddress);

  const [taps, lfsr] = [c11.value, c12.value];
  const shiftedRight = cat(lfsr.and(taps).parity(), lfsr.slice(31, 1));
  clocked({ clock: io.clk, reset: io.rst }, () => {
    c13.input.assign(io.portIn);
    when(c6.lfsr_en.and(c6.lfsr_m.not().or(c12.isRead)), () =>
      lfsr.assign(mux(c6.lfsr_d, lfsrStep(lfsr, taps), shiftedRight)),
    );
    applyBus();
  });
});
