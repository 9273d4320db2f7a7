import { clocked, defineModule, input, mux, output, when, wire } from "../../../sim/index.ts";
import { coprocessorPort, devicePort, readPort, Store } from "../memory/ports.ts";
import type { StormConfig } from "../options.ts";
import { storeLanes } from "./byte-lanes.ts";
import { modes } from "./modes.ts";
import { Forward, InMemoryAccess, InWriteBack } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  cachesIo: input(1),
  protectsIo: input(1),
  now: input(InMemoryAccess),
  cache: readPort,
  device: devicePort,
  store: output(Store),
  coprocessor: coprocessorPort,
  /** The access is refused, or the bus failed it. A load then gives 0, and a store is dropped. */
  fault: output(1),
  forward: output(Forward),
  /** The data cache's output register. */
  cachedWord: output(32),
  next: output(InWriteBack, { init: 0 }),
};

/** MA: reaches the data cache, a device in the I/O window, or coprocessor 15. */
export const memoryAccess = ({ ioWindow, byteOrder }: StormConfig) =>
  defineModule("storm_memory_access", ports, (io) => {
    const { run, now, next, cache, device, coprocessor } = io;
    const { action, address } = now;
    const offset = address.slice(1, 0);

    const accesses = action.is("load", "store");
    const [first, last] = [ioWindow.first, ioWindow.last].map((end) => Math.floor(end / 4));
    const inWindow = wire(
      "inWindow",
      address
        .slice(31, 2)
        .sub(first)
        .le(last - first),
    );
    const refused = wire("refused", accesses.and(inWindow, io.protectsIo, now.mode.eq(modes.usr)));
    const bypasses = inWindow.and(io.cachesIo.not());

    cache.request.assign(accesses.and(refused.not(), bypasses.not()));
    cache.address.assign(address);
    cache.take.assign(run);
    device.request.assign(accesses.and(refused.not(), bypasses));
    io.store.assign({ enable: action.is("store"), ...storeLanes(now.data, now.size, offset, byteOrder) });
    io.cachedWord.assign(cache.data);
    const failed = wire("failed", refused.or(cache.failed, device.failed));
    io.fault.assign(run.and(failed));

    coprocessor.register.assign(now.word.slice(19, 16));
    coprocessor.read.assign(run.and(action.is("readCoprocessor")));
    coprocessor.write.assign(run.and(action.is("writeCoprocessor")));
    coprocessor.writeData.assign(now.data);

    const value = action.select({ readCoprocessor: coprocessor.readData }, now.value);
    io.forward.assign({ writes: now.writes, rd: now.rd, ready: action.is("load").not(), value });

    clocked({ clock: io.clk, reset: io.rst }, () =>
      when(run, () => {
        next.assign({ ...now, value });
        when(action.is("load"), () =>
          next.assign({ offset, cached: cache.request.and(failed.not()), value: mux(failed, 0, device.data) }),
        );
      }),
    );
  });
