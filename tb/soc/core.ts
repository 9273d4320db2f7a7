import type { Core } from "../core.ts";
import { demo } from "./demo.ts";
import { socWith } from "./firmware.ts";

const named = (prefix: string, names: string): string[] => names.split(" ").map((name) => prefix + name);

const show = {
  Firmware: ["clk", "status", "lines", "uart_tx", "cpu.core.cpu.ex_pc"],
  "Shared bus": ["fabric.arbiter.owner", ...named("fabric.arbiter.slave_", "cyc we adr dat_w dat_r ack rty")],
  Card: named("sd_", "clk cmd dat"),
  SDRAM: named("sdr_", "ras_n cas_n we_n ba addr dq"),
  Encoder: named("encoder.", "slave_stb master_stb"),
  PCI: named("pci_", "clk framen irdyn trdyn stopn ad cben"),
};

export const core: Core = {
  summary: "A system of STORM, SDRAM, SD, DMA, LZRW1, PCI and a UART, on four clocks",
  design: ({ image }) => socWith(image),
  demo,
  takesFiles: true,
  waves: { show },
};
