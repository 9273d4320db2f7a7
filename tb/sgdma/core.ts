import { sgdma } from "../../rtl/sgdma/index.ts";
import type { Core } from "../core.ts";
import { demo, waves } from "./demo.ts";

export const core: Core = {
  summary: "Scatter-gather DMA controller with 16 channels and two Wishbone masters",
  design: () => sgdma(),
  demo,
  waves,
};
