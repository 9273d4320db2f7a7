import type { Core } from "../core.ts";
import { demo, design, waves } from "./demo.ts";

export const core: Core = {
  summary: "FIFO between two unrelated clocks, with gray-code pointers",
  design: () => design,
  demo,
  waves,
};
