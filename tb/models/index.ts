export { i2cSensor, type I2cSensor } from "./i2c-sensor.ts";
export { i2cDevice, openDrain, type I2cBehaviour, type I2cOptions, type I2cPins } from "./i2c.ts";
export { seededRandom, type Random } from "./random.ts";
export { registerAccess, type RegisterHandle, type RegisterHandles, type WordBus } from "./registers/access.ts";
export { registerHeader, registerMarkdown, type RegisterHeaderOptions } from "./registers/documents.ts";
export { spiEeprom, type SpiEepromOptions } from "./spi-eeprom.ts";
export { spiDevice, type SpiBehaviour, type SpiFormat, type SpiPins } from "./spi.ts";
export {
  uartDriver,
  uartListener,
  type UartDriver,
  type UartFrame,
  type UartLine,
  type UartListener,
  type UartListenerOptions,
} from "./uart.ts";
export { scoreboard, type Scoreboard, type ScoreboardOptions } from "./scoreboard.ts";
export { SparseMemory } from "./sparse-memory.ts";
export {
  streamMonitor,
  streamSink,
  streamSource,
  type StreamMonitorOptions,
  type StreamOptions,
  type StreamPins,
  type StreamSink,
  type StreamSource,
  type StreamWord,
} from "./stream.ts";
export type { WishboneRequest, WishboneResponse } from "./wishbone/master-cycle.ts";
export { wishboneMaster, type WishboneMaster, type WishboneMasterOptions } from "./wishbone/master.ts";
export { wishboneMemory, type WishboneMemory, type WishboneMemoryOptions } from "./wishbone/memory.ts";
export { wishboneMonitor, type WishboneMonitorOptions, type WishboneTransfer } from "./wishbone/monitor.ts";
export { wishboneProbes, type WishbonePins } from "./wishbone/pins.ts";
