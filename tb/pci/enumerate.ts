import { hex } from "../../rtl/lib/options.ts";
import { pciRegisterMap } from "../../rtl/pci/index.ts";
import { SimulationError } from "../../sim/index.ts";
import { registerAccess, type WordBus } from "../models/registers/access.ts";

/** The configuration space of a device on a host bridge's own bus. `base` is the host's `configurationBase`. */
export function pciConfiguration(host: WordBus, base: number, device: number): WordBus {
  const { cnf_addr, cnf_data } = registerAccess(pciRegisterMap(), host, base);
  const point = (offset: number): Promise<void> => cnf_addr.write({ device, register: offset / 4 });
  return {
    read: (offset) => point(offset).then(() => cnf_data.read()),
    write: (offset, value) => point(offset).then(() => cnf_data.write(value)),
  };
}

/** A base address register that has been sized and assigned. */
export interface PciBar {
  readonly index: number;
  readonly space: "memory" | "io";
  readonly size: number;
  readonly base: number;
}

/** A device that answered. */
export interface PciFoundDevice {
  readonly device: number;
  readonly vendorId: number;
  readonly deviceId: number;
  readonly bars: readonly PciBar[];
}

/**
 * Does what a BIOS does: finds the devices behind a host bridge whose `bus_master` bit is set, sizes their 32-bit BARs,
 * and gives them addresses from `from` upwards. It leaves the devices off.
 */
export async function pciEnumerate(
  host: WordBus,
  base: number,
  from: Readonly<Record<PciBar["space"], number>>,
): Promise<PciFoundDevice[]> {
  const free = { ...from };
  const found: PciFoundDevice[] = [];
  for (let device = 0; device <= 20; device++) {
    const header = pciConfiguration(host, base, device);
    const id = await header.read(0);
    if (id === 0xffff_ffff) continue;
    const bars: PciBar[] = [];
    // A host bridge's BARs are set from its own side.
    const isHostBridge = (await header.read(8)) >>> 16 === 0x0600;
    for (let index = 0; index < 6 && !isHostBridge; index++) {
      const offset = 0x10 + 4 * index;
      await header.write(offset, 0xffff_ffff);
      const kept = await header.read(offset);
      const space = kept % 2 === 1 ? "io" : "memory";
      const mask = kept & (space === "io" ? ~3 : ~15);
      if (mask === 0) continue;
      const size = (mask & -mask) >>> 0;
      const start = Math.ceil(free[space] / size) * size;
      free[space] = start + size;
      if (free[space] > 2 ** 32)
        throw new SimulationError(`BAR${index} of PCI device ${device} needs ${hex(size)} bytes, which do not fit.`);
      await header.write(offset, start);
      bars.push({ index, space, size, base: start });
    }
    found.push({ device, vendorId: id & 0xffff, deviceId: id >>> 16, bars });
  }
  return found;
}
