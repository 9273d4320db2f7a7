import { registerMap } from "../../lib/registers/map.ts";
import { at, space } from "./unit.ts";

/** The words of each FIFO, and so of the longest burst. */
export const fifoDepth = 32;

export const wishboneRegisters = registerMap("wb", space, {
  ctrl: {
    offset: at(3, 0),
    fields: {
      done: { at: 0, access: "rc", doc: "Every word was acknowledged" },
      error: { at: 1, access: "rc", doc: "ERR ended the transfer" },
      timeout: { at: 2, access: "rc", doc: "Time ran out" },
      enables: { at: 3, width: 3, doc: "Bits 2:0 interrupt, in the same order" },
      busy: { at: 6, access: "ro", doc: "A transfer is under way" },
      writing: { at: 7, access: "ro", doc: "It, or the last one, is a write" },
      last_word: { at: 8, width: 5, doc: "The words of a burst, minus 1" },
    },
  },
  base_adr_l: { offset: at(3, 1), doc: "The first address, bits 15:0" },
  base_adr_h: { offset: at(3, 2), doc: "The first address, bits 31:16" },
  adr_offs: { offset: at(3, 3), doc: "The signed step from one address to the next" },
  rtx_fifo: {
    offset: at(3, 4),
    fields: {
      push: { width: 16, access: "strobe", doc: "The next word to send" },
      pop: { width: 16, access: "ro", doc: "The next word that was read" },
    },
  },
  timeout_val: { offset: at(3, 5), doc: "The most clocks that a transfer may take" },
});
