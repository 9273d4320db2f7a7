import { pciBridge } from "../../rtl/pci/index.ts";
import type { Core } from "../core.ts";
import { demo, waves } from "./demo.ts";

export const core: Core = {
  summary: "PCI bridge to and from Wishbone, across two clocks, as host or guest",
  design: () => pciBridge(),
  demo,
  waves,
};
