import type { Simulation } from "../../sim/index.ts";
import type { PciDesignPins } from "../models/pci/agents.ts";
import { lineNames } from "../models/pci/lines.ts";

/**
 * Describes a `pciBridge` to a `pciBus`. `path` is that of its instance, or `""` if it is the top. Give `gntn` if
 * `pciArbiter` is to drive it.
 */
export function pciBridgeDevice(sim: Simulation, path: string, gntn?: PciDesignPins["gntn"]): PciDesignPins {
  const probe = (name: string) => sim.probe(path === "" ? name : `${path}.${name}`);
  return {
    name: path === "" ? "the bridge" : path,
    enables: Object.fromEntries(lineNames.map((line) => [line, probe(`core.pci_${line}_en_out`)])),
    reqn: probe("pci_reqn"),
    gntn: gntn ?? probe("pci_gntn"),
    idsel: probe("pci_idsel"),
    latencyTimer: probe("core.master.latency"),
    parityResponse: probe("core.parity.control_parity_response"),
  };
}
