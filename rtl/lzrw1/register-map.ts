import { registerMap } from "../lib/registers/map.ts";

const thresholds = {
  empty: { width: 16, doc: "The empty flag is set below this level" },
  full: { at: 16, width: 16, reset: 0xffff, doc: "The full flag is set from this level up" },
} as const;

/** The registers of the LZRW1 encoder. */
export const lzrw1Registers = registerMap(
  "lzrw1",
  { width: 32 },
  {
    data_in: { offset: 0, access: "strobe", doc: "Four bytes of input, the lowest first" },
    cfg_stat: {
      offset: 4,
      doc: "Any write clears the flags in bits 29:24",
      fields: {
        dma_busy: { at: 3, access: "ro", doc: "The DMA length is not 0, or a word is still on its way" },
        inc_dest_adr: { at: 8, doc: "The DMA address counts up" },
        ie_in_fifo_empty: { at: 16, doc: "Interrupt on bit 24" },
        ie_in_fifo_full: { at: 17, doc: "Interrupt on bit 25" },
        ie_out_fifo_empty: { at: 18, doc: "Interrupt on bit 26" },
        ie_out_fifo_full: { at: 19, doc: "Interrupt on bit 27" },
        ie_dma_err: { at: 20, doc: "Interrupt on bit 28" },
        ie_core_done: { at: 21, doc: "Interrupt on bit 29" },
        in_fifo_empty: { at: 24, access: "ro", doc: "The input level has been below its empty threshold" },
        in_fifo_full: { at: 25, access: "ro", doc: "The input level has reached its full threshold" },
        out_fifo_empty: { at: 26, access: "ro", doc: "The output level has been below its empty threshold" },
        out_fifo_full: { at: 27, access: "ro", doc: "The output level has reached its full threshold" },
        dma_err: { at: 28, access: "ro", doc: "A DMA write ended with an error" },
        core_done: { at: 29, access: "ro", doc: "The end marker has entered the output FIFO" },
      },
    },
    in_fifo_thr: { offset: 8, fields: thresholds, doc: "A write clears both flags of the input FIFO" },
    out_fifo_thr: { offset: 12, fields: thresholds, doc: "A write clears both flags of the output FIFO" },
    dma_dest: { offset: 16, doc: "The address of the next byte. Writes are ignored while the DMA is busy" },
    dma_len: { offset: 20, width: 16, doc: "The bytes that the DMA may still take. Writing 0 stops it" },
    fifo_len: {
      offset: 24,
      access: "ro",
      fields: {
        input: { width: 16, doc: "Bytes in the input FIFO" },
        output: { at: 16, width: 16, doc: "Bytes in the output FIFO" },
      },
    },
    command: {
      offset: 28,
      access: "strobe",
      fields: {
        reset: { doc: "Empties the FIFOs and the pipeline, and stops the DMA" },
        flush: { at: 1, doc: "Ends the stream. Further input is ignored until a reset" },
      },
    },
  },
);
