import { lzrw1 } from "../../rtl/lzrw1/index.ts";
import type { Core } from "../core.ts";
import { demo } from "./demo.ts";

const within = (path: string, ...names: readonly string[]): string[] => names.map((name) => `core.${path}.${name}`);

export const core: Core = {
  summary: "LZRW1 compressor with a Wishbone slave and a DMA master, at two clocks a byte",
  design: () => lzrw1,
  demo,
  takesFiles: true,
  waves: {
    show: {
      host: ["clk", "slstbxsi", "slwexsi", "sladrxdi", "sldatxdi", "sldatxdo"],
      input: [...within("input_fifo", "level", "byte"), "core.compressor.look_ahead.state"],
      search: [
        ...within("compressor.hash", "hash", "candidate"),
        ...within("compressor.comparator", "match_valid", "match_literal", "match_length", "match_offset"),
      ],
      frames: [...within("compressor.encoder", "state", "covered", "header", "done"), "core.output_fifo.level"],
      dma: ["core.dma.state", "maadrxdo", "maselxdo", "madatxdo", "maackxsi"],
    },
    radix: {
      "core.input_fifo.byte": "ascii",
      "core.input_fifo.level": "decimal",
      "core.output_fifo.level": "decimal",
      "core.compressor.comparator.match_literal": "ascii",
      "core.compressor.comparator.match_length": "decimal",
      "core.compressor.comparator.match_offset": "decimal",
    },
  },
};
