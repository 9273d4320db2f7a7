export { asyncFifo, type AsyncFifoOptions, type AsyncFifoPorts } from "./async-fifo.ts";
export { bitSynchroniser, type SynchroniserOptions } from "./bit-synchroniser.ts";
export type { FifoOptions } from "./fifo-ports.ts";
export { grayCounter } from "./gray-counter.ts";
export { handshakeSynchroniser, type HandshakePorts } from "./handshake-synchroniser.ts";
export { pulseSynchroniser } from "./pulse-synchroniser.ts";
export { resetSynchroniser } from "./reset-synchroniser.ts";
export { syncFifo, type SyncFifoPorts } from "./sync-fifo.ts";
