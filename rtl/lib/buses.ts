export { crcStep, lfsrStep, type CrcOptions } from "./crc.ts";
export { priorityEncode, roundRobin, type Picked } from "./pickers.ts";
export { registerBank, type RegisterBank, type RegisterBus, type RegisterSignals } from "./registers/bank.ts";
export { registerMap, type RegisterMap } from "./registers/map.ts";
export type { RegisterEntry, RegisterTable } from "./registers/table.ts";
export { spiMaster, type SpiMasterOptions, type SpiMasterPorts } from "./spi-master.ts";
export {
  uartReceiver,
  uartTransmitter,
  type UartReceiverOptions,
  type UartReceiverPorts,
  type UartTransmitterPorts,
} from "./uart.ts";
export {
  cycleType,
  driveRequest,
  driveResponse,
  wishbone,
  type Wishbone,
  type WishboneOptions,
} from "./wishbone/bundle.ts";
export { wishboneRegisters, type WishboneRegistersOptions } from "./wishbone/registers.ts";
export { stream, type Stream } from "./stream.ts";
export { wishboneClassicToPipelined, wishbonePipelinedToClassic } from "./wishbone/adapters.ts";
export { wishboneArbiter } from "./wishbone/arbiter.ts";
export { wishboneClockBridge } from "./wishbone/clock-bridge.ts";
export {
  wishboneDecoder,
  type WishboneDecoderOptions,
  type WishboneDecoderPorts,
  type WishboneRegion,
} from "./wishbone/decoder.ts";
export { wishboneRam, type WishboneRamOptions } from "./wishbone/ram.ts";
