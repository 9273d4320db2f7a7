import type { Simulation } from "../../sim/index.ts";
import { i2cDevice, type I2cOptions, type I2cPins } from "./i2c.ts";

/** The state of an `i2cSensor`, which a test may change. Temperatures are in °C. */
export interface I2cSensor {
  temperature: number;
  configuration: number;
  hysteresis: number;
  limit: number;
}

const registers = ["temperature", "configuration", "hysteresis", "limit"] as const;

/**
 * A thermometer with the registers of an LM75, at address 0x48 by default. The first byte written picks register 0 to
 * 3. A temperature is two bytes, high first, with half degrees in two's complement in the top 9 bits.
 */
export function i2cSensor(
  sim: Simulation,
  pins: I2cPins,
  { address = 0x48, stretch, temperature = 25 }: Partial<I2cOptions> & { readonly temperature?: number } = {},
): I2cSensor {
  const sensor = { temperature, configuration: 0, hysteresis: 75, limit: 80 };
  let register: keyof I2cSensor = "temperature";
  let [count, word] = [0, 0];

  function start(): boolean {
    count = 0;
    word = register === "configuration" ? sensor.configuration * 0x101 : Math.round(sensor[register] * 2) << 7;
    return true;
  }

  function write(byte: number): boolean {
    word = (word << 8) | byte;
    if (++count === 1) register = registers[byte & 3];
    else if (register === "configuration") sensor.configuration = byte;
    else if (register !== "temperature" && count === 3) sensor[register] = ((word << 16) >> 23) / 2;
    return true;
  }

  i2cDevice(
    sim,
    pins,
    { start, write, read: () => (count++ % 2 === 0 ? word >> 8 : word) & 0xff },
    { address, stretch },
  );
  return sensor;
}
