import { bitsFor, enumeration, input, output, struct } from "../../../sim/index.ts";
import { maxPageWords } from "../options.ts";

/** A cache, as the pipeline sees it. At an edge with `take` the access happens, and `data` then holds its word. */
export const readPort = { request: output(1), address: output(32), take: output(1), failed: input(1), data: input(32) };

/** An uncached access, at the data cache's address. `data` and `failed` count once the pipeline runs. */
export const devicePort = { request: output(1), failed: input(1), data: input(32) };

export const coprocessorPort = {
  register: output(4),
  read: output(1),
  write: output(1),
  writeData: output(32),
  readData: input(32),
};

/** Makes the access in MA a store. */
export const Store = struct({ enable: 1, data: 32, lanes: 4 });

/** Those who use the bus, in their order of service. */
export const Client = enumeration("client", ["code", "data", "device", "writeBack"]);

/** A client holds its request until the bus is `done` with it. */
export const BusRequest = struct({ valid: 1, address: 32 });

export const indexBits = bitsFor(maxPageWords - 1);

/** How the bus unit is getting on with a request. */
export const BusProgress = struct({
  client: Client,
  /** `word` is the page's word number `arrived`. */
  arrives: 1,
  arrived: indexBits,
  word: 32,
  /** The page's word number `wanted` goes on the bus after this edge. */
  wants: 1,
  wanted: indexBits,
  done: 1,
  failed: 1,
});
