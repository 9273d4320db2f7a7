import { assert, clocked, defineModule, input, mux, output, when } from "../../../sim/index.ts";
import { dataBus } from "../buses.ts";
import { swapBytes } from "./alu.ts";
import { Accessed, Executed, timing, WriteBack } from "./stages.ts";

const { readData: _forWriteBack, ...request } = dataBus;
const ports = {
  ...timing,
  executed: input(Executed),
  writeBack: input(WriteBack),
  bus: request,
  accessed: output(Accessed, { init: 0 }),
};

/** MA. An odd address reaches the word below it, with its bytes exchanged. */
export const memoryAccessStage = defineModule("atlas_memory_access", ports, (io) => {
  const { executed, bus } = io;
  const { writes, rd, result, loads, stores, address } = executed;
  const odd = address.bit(0);
  const data = mux(executed.storesLoaded, io.writeBack.value, executed.data);
  bus.enable.assign(loads.or(stores).and(io.ce));
  bus.write.assign(stores);
  bus.address.assign(address);
  bus.writeData.assign(mux(odd, swapBytes(data), data));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.ce, () => io.accessed.assign({ writes, rd, result, loads, odd }));
    assert(loads.and(stores).not(), "a load and a store share a cycle");
  });
});
