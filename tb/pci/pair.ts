import { pciBridge, pciBusArbiter, pciBusPorts, type PciBridgeOptions } from "../../rtl/pci/index.ts";
import { cat, defineModule, input, instance, net } from "../../sim/index.ts";

/** The guest's slot: its IDSEL is AD[11 + this]. */
export const guestDevice = 3;

/** A host bridge, a guest bridge and an arbiter on one PCI bus. Each bridge has a Wishbone clock of its own. */
export function bridgePair(hostOptions: PciBridgeOptions, guestOptions: PciBridgeOptions) {
  const bridges = { host: pciBridge(hostOptions), guest: pciBridge({ ...guestOptions, role: "guest" }) };
  const { wb, wbs, wbm } = bridges.host.ports;
  const ports = { pci_clk: input(1), pci: pciBusPorts(), host: { wb, wbs, wbm }, guest: { wb, wbs, wbm } };
  return defineModule("pci_pair", ports, ({ pci_clk: clk, pci, host, guest }) => {
    const [hostReqn, guestReqn] = ["host_reqn", "guest_reqn"].map((name) => net(name, 1, { pull: "up" }));
    const { rstn, framen, irdyn } = pci;
    const { gntn } = instance("arbiter", pciBusArbiter(2), {
      clk,
      rstn,
      framen,
      irdyn,
      reqn: cat(guestReqn, hostReqn),
    });
    instance("host", bridges.host, { ...host, pci: { ...pci, clk, reqn: hostReqn, gntn: gntn.bit(0) } });
    const idsel = pci.ad.bit(11 + guestDevice);
    instance("guest", bridges.guest, { ...guest, pci: { ...pci, clk, idsel, reqn: guestReqn, gntn: gntn.bit(1) } });
  });
}
