import { defineModule, instance, output } from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { comparator } from "./comparator.ts";
import { hashTable } from "./hash.ts";
import { history } from "./history.ts";
import { lookAhead } from "./look-ahead.ts";
import { outputEncoder } from "./output-encoder.ts";
import { FrameByte } from "./stages.ts";

const { hold, flushing, fifo } = lookAhead.ports;
const ports = { ...clockPorts(), hold, flushing, fifo, frame: output(FrameByte), done: output(1) };

/**
 * The pipeline. It never stalls and has no feedback. Hashing runs one position ahead of the window:
 *
 *     edge          0      1      2      3      4      5        6
 *     position p           hash   table  read   read   compare  encode
 *     window        p-1           p             p+1
 */
export const compressor = defineModule("lzrw1_compressor", ports, ({ clk, rst, hold, flushing, fifo, frame, done }) => {
  const { window, entering, next_valid } = instance("look_ahead", lookAhead, { clk, rst, hold, flushing, fifo });
  const { candidate } = instance("hash", hashTable, { clk, rst, valid: next_valid, bytes: window.bytes.slice(31, 8) });
  const { fetched } = instance("history", history, { clk, rst, write: entering, byte: fifo.byte, window, candidate });
  const { match } = instance("comparator", comparator, { clk, rst, fetched });
  instance("encoder", outputEncoder, { clk, rst, match, frame, done });
});
