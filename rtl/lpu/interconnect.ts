import {
  anyOf,
  assert,
  clocked,
  defineModule,
  flip,
  input,
  mux,
  output,
  priority,
  signals,
  when,
  wire,
  type Bits,
} from "../../sim/index.ts";
import { addresses, dataBus } from "./bus.ts";
import { lpuCoprocessorPorts, type LpuCoprocessor } from "./coprocessor.ts";

const { window, start, busy, bus } = lpuCoprocessorPorts;
const socket = flip({ window, start, busy, bus });

/** Gives the bus to the CPU or the busy coprocessor, decodes its addresses, and holds the output port. */
export function interconnect(windows: readonly Pick<LpuCoprocessor, "base" | "size">[]) {
  const ports = {
    clk: input(1),
    rst: input(1),
    cpu: flip(dataBus),
    busy: output(1),
    ram: dataBus,
    sockets: windows.map(() => socket),
    port: output(8, { init: 0 }),
    portWritten: output(1, { init: 0 }),
  };
  return defineModule("lpu_interconnect", ports, (io) => {
    const { cpu, ram, sockets } = io;
    function granted<W extends number>(name: string, of: (master: typeof cpu) => Bits<W>): Bits<W> {
      const requests = sockets.map((it): [Bits<1>, Bits<W>] => [it.busy, of(it.bus)]);
      return wire(name, priority(requests, of(cpu)));
    }
    const enable = granted("enable", (master) => master.enable);
    const writes = wire("writes", enable.and(granted("write", (master) => master.write)));
    const address = granted("address", (master) => master.address);
    const writeData = granted("writeData", (master) => master.writeData);
    io.busy.assign(anyOf(sockets.map((it) => it.busy)));

    const { fromRam, registerData } = signals({ fromRam: 1, registerData: 8 }, { init: 0 });
    const readData = wire("readData", mux(fromRam, ram.readData, registerData));
    for (const master of [cpu, ...sockets.map((it) => it.bus)]) master.readData.assign(readData);

    ram.enable.assign(enable.and(address.ge(addresses.message)));
    ram.write.assign(writes);
    ram.address.assign(address);
    ram.writeData.assign(writeData);

    const answers = sockets.map((it, index): [Bits<1>, Bits<8>] => {
      const { base, size } = windows[index];
      const offset = address.sub(base);
      const selected = offset.lt(size).and(it.busy.not());
      // Only the CPU gives commands, so the bus never has two masters.
      const isCommand = offset.eq(size - 1);
      it.start.assign(writes.and(isCommand, io.busy.not()));
      it.window.write.assign(writes.and(selected, isCommand.and(io.busy).not()));
      it.window.address.assign(offset.slice(4, 0));
      it.window.writeData.assign(writeData);
      return [selected, it.window.readData];
    });
    const atPort = address.eq(addresses.port);
    const portWrite = wire("portWrite", writes.and(atPort));

    clocked({ clock: io.clk, reset: io.rst }, () => {
      fromRam.assign(ram.enable);
      when(enable.and(ram.enable.not()), () => registerData.assign(priority([[atPort, io.port], ...answers], 0)));
      when(portWrite, () => io.port.assign(writeData));
      io.portWritten.assign(portWrite);
      for (const [index, it] of sockets.entries())
        for (const other of sockets.slice(0, index)) assert(it.busy.and(other.busy).not(), "two coprocessors are busy");
    });
  });
}
