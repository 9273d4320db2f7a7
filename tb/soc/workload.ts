import { defineModule, input, instance, net, output } from "../../sim/index.ts";
import type { Workload } from "../bench/workload.ts";
import { sdramStandIn } from "../sdram/index.ts";
import { archiveOf } from "./archive.ts";
import { cardStandIn } from "./card-stand-in.ts";
import { clocks, socWith, straps } from "./firmware.ts";
import { sampleFile } from "./sample.ts";
import { targetStandIn } from "./target-stand-in.ts";

export const workloadFile = sampleFile(80);

const ports = {
  clk: input(1),
  sdram_clk: input(1),
  sd_base_clk: input(1),
  pci_clk: input(1),
  rst: input(1),
  checksum: output(32),
};

const module = () =>
  defineModule("soc_workload", ports, ({ pci_clk, checksum, ...io }) => {
    const pulledUp = (name: string) => net(name, 1, { pull: "up" });
    const pci = {
      ad: net("ad", 32),
      cben: net("cben", 4),
      par: net("par", 1),
      rstn: pulledUp("rstn"),
      framen: pulledUp("framen"),
      irdyn: pulledUp("irdyn"),
      trdyn: pulledUp("trdyn"),
      stopn: pulledUp("stopn"),
      devseln: pulledUp("devseln"),
      perrn: pulledUp("perrn"),
      serrn: pulledUp("serrn"),
      intan: pulledUp("intan"),
    };
    const card = { cmd: pulledUp("cmd"), dat: net("dat", 4, { pull: "up" }) };
    const dq = net("dq", 32);
    const { sd, sdr } = instance("system", socWith(), {
      ...io,
      straps: straps.quick | straps.repeat,
      sd: card,
      sdr: { dq },
      // The only master has the bus for good.
      pci: { ...pci, clk: pci_clk, reqn: pulledUp("reqn"), gntn: pci.rstn.not() },
    });
    instance("card", cardStandIn(archiveOf(workloadFile)), { ...card, clk: sd.clk });
    instance("target", targetStandIn, { clk: pci_clk, pci, checksum });
    instance("chip", sdramStandIn({ dataWidth: 32, rowBits: 3 }), {
      clk: io.sdram_clk,
      sdr_cs_n: sdr.cs_n,
      sdr_ras_n: sdr.ras_n,
      sdr_cas_n: sdr.cas_n,
      sdr_we_n: sdr.we_n,
      sdr_ba: sdr.ba,
      sdr_addr: sdr.addr,
      sdr_dqm: sdr.dqm,
      sdr_dq: dq,
    });
  });

/** The whole system, whose firmware sends the card's file again and again. The checksum is of what crosses PCI. */
export const workload: Workload = { module, clocks };
