import { registerMap } from "../lib/registers/map.ts";

/** The status registers of the PLB-to-Wishbone bridge. Bit 31 here is PLB bit 0. A write of any value is a command. */
export const plb2wbRegisters = registerMap(
  "plb2wb",
  { width: 32 },
  {
    wb_stat: {
      offset: 0,
      access: "ro",
      doc: "A write clears the event, and admits the next",
      fields: {
        master: { width: 4, doc: "The master whose write failed" },
        write_error: { at: 29, doc: "A write failed, and is held" },
        reset: { at: 30, doc: "The Wishbone reset rose" },
        interrupt: { at: 31, doc: "An interrupt line became active" },
      },
    },
    wb_dat: { offset: 4, access: "ro", doc: "The data that failed. A write tries that word again, and continues" },
    wb_adr: { offset: 8, access: "ro", doc: "The PLB address of that word. A write drops the rest of its transfer" },
    wb_irq: {
      offset: 12,
      access: "ro",
      doc: "The lines that became active, the highest on top. A write is a soft reset",
    },
  },
);
