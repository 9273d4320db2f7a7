import { connect, defineModule, flip, inout, input, instance, type Bits, type Net } from "../../sim/index.ts";
import { driveRequest, driveResponse, wishbone } from "../lib/wishbone/bundle.ts";
import { pciBridgeCore } from "./core.ts";
import { checkOptions, type PciBridgeOptions } from "./options.ts";
import { corePorts, pciBusPorts } from "./ports.ts";

function bridgePorts() {
  const { clk_i, rst_i, rst_o, int_i, int_o } = corePorts();
  return {
    wb: { clk_i, rst_i, rst_o, int_i, int_o },
    /** Requests for PCI, and the registers. */
    wbs: flip(wishbone()),
    /** Requests from PCI. */
    wbm: wishbone(),
    pci: {
      clk: input(1),
      idsel: input(1, { default: 0 }),
      gntn: input(1),
      reqn: inout(1, { pull: "up" }),
      ...pciBusPorts(),
    },
  };
}

/** The PCI bridge with tri-state pins, and Wishbone bundles. */
export function pciBridge(options: PciBridgeOptions = {}) {
  const { role } = checkOptions(options);
  const core = pciBridgeCore({ ...options, enables: "high" });
  return defineModule(`pci_${role}`, bridgePorts(), ({ wb, wbs, wbm, pci }) => {
    const inner = instance("core", core, {
      ...wb,
      cyc_i: wbs.cyc,
      stb_i: wbs.stb,
      we_i: wbs.we,
      adr_i: wbs.adr,
      sel_i: wbs.sel.resize(4),
      sdat_i: wbs.dat_w,
      cti_i: wbs.cti,
      bte_i: wbs.bte,
      mdat_i: wbm.dat_r,
      ack_i: wbm.ack,
      err_i: wbm.err,
      rty_i: wbm.rty,
      pci: { clk_in: pci.clk, gntn_in: pci.gntn, idsel_in: pci.idsel },
    });
    driveResponse(wbs, { dat_r: inner.sdat_o, ack: inner.ack_o, err: inner.err_o, rty: inner.rty_o });
    const { cyc_o: cyc, stb_o: stb, we_o: we, adr_o: adr, sel_o: sel, mdat_o: dat_w, cti_o: cti } = inner;
    driveRequest(wbm, { cyc, stb, we, adr, sel, dat_w, cti });

    const sampled = [
      "rstn",
      "intan",
      "ad",
      "cben",
      "par",
      "framen",
      "irdyn",
      "trdyn",
      "stopn",
      "devseln",
      "perrn",
    ] as const;
    for (const name of [...sampled, "reqn", "serrn"] as const) {
      const pin: Net = pci[name];
      const { out, en_out }: Record<"out" | "en_out", Bits> = inner.pci[name];
      // All the enables of a bus are equal.
      pin.drive(out, en_out.bit(0));
    }
    for (const name of sampled) connect(inner.pci[name].in, pci[name]);
  });
}
