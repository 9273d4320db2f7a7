import { clocked, defineModule, flip, input, mux, priority, signal, when } from "../../../sim/index.ts";
import { ioBus } from "../cpu/ports.ts";
import { unitPorts } from "../io/peripheral.ts";
import type { ZpuInstance } from "./description.ts";

const unitSide = flip({ bus: unitPorts.bus, read_data: unitPorts.read_data });

/** Gives each access to the unit whose window holds it. Elsewhere a read gives 0 and a write is dropped. */
export function addressDecoder(instances: readonly ZpuInstance[]) {
  const ports = { clk: input(1), cpu: flip(ioBus), units: instances.map(() => unitSide) };
  return defineModule("zpu_address_decoder", ports, ({ clk, cpu, units }) => {
    // The cores show the top of the stack as the address. Held at 0 between accesses, it leaves the units at rest.
    const address = signal("address", 16);
    address.assign(mux(cpu.read.or(cpu.write), cpu.address, 0));
    const answers = instances.map((place, index) => {
      const { bus, read_data } = units[index];
      const isSelected = address.shr(Math.log2(place.size)).eq(place.address / place.size);
      bus.address.assign(address);
      bus.read.assign(cpu.read.and(isSelected));
      bus.write.assign(cpu.write.and(isSelected));
      bus.writeData.assign(cpu.write_data);
      return [isSelected, read_data] as const;
    });
    const answer = signal("answer", 32, { init: 0 });
    cpu.read_data.assign(answer);
    cpu.busy.assign(0);
    clocked({ clock: clk }, () => when(cpu.read, () => answer.assign(priority(answers, 0))));
  });
}
