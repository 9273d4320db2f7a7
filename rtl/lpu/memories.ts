import { clocked, defineModule, flip, input, memory, mux, output, signal, when, wire } from "../../sim/index.ts";
import { addresses, dataBus, programBytes } from "./bus.ts";

const romPorts = { clk: input(1), fetch: input(1), address: input(11), opcode: output(8, { init: 0 }) };

export const programMemory = (program: readonly number[]) =>
  defineModule("lpu_program_memory", romPorts, (io) => {
    const bytes = memory("bytes", { width: 8, depth: programBytes, init: program });
    clocked({ clock: io.clk }, () => when(io.fetch, () => io.opcode.assign(bytes.read(io.address))));
  });

/** The outside's way into the message area. An access happens at an edge with `valid` and `ready` both high. */
export const hostPort = {
  valid: input(1, { default: 0 }),
  ready: output(1),
  write: input(1, { default: 0 }),
  address: input(8, { default: 0 }),
  writeData: input(8, { default: 0 }),
  /** The byte, in the clock after a read; else 0. */
  readData: output(8),
};

const ramPorts = { clk: input(1), bus: flip(dataBus), host: hostPort };

/** Messages and the stack, in one single-port RAM. The host gets the clocks that the bus leaves free. */
export const dataMemory = defineModule("lpu_data_memory", ramPorts, ({ clk, bus, host }) => {
  const bytes = memory("bytes", { width: 8, depth: 256 - addresses.message, init: 0 });
  const readData = signal("readData", 8, { init: 0 });
  const hostHasRead = signal("hostHasRead", 1, { init: 0 });
  const inMessage = host.address.ge(addresses.message).and(host.address.lt(addresses.stack));
  const servesHost = wire("servesHost", host.valid.and(host.ready, inMessage));
  const index = wire("index", mux(bus.enable, bus.address, host.address).sub(addresses.message));

  host.ready.assign(bus.enable.not());
  host.readData.assign(mux(hostHasRead, readData, 0));
  bus.readData.assign(readData);
  clocked({ clock: clk }, () => {
    hostHasRead.assign(servesHost.and(host.write.not()));
    when(bus.enable.or(servesHost), () => {
      when(mux(bus.enable, bus.write, host.write), () =>
        bytes.write(index, mux(bus.enable, bus.writeData, host.writeData)),
      ).otherwise(() => readData.assign(bytes.read(index)));
    });
  });
});
