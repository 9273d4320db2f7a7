import { seededRandom } from "../models/index.ts";

/** The log of an imaginary weather station, as the file on the card. */
export function sampleFile(lines: number): Uint8Array {
  const random = seededRandom(13);
  const winds = ["north", "east", "south", "west"];
  const line = (_: unknown, hour: number): string =>
    `hour ${hour}: ${random.between(8, 24)} degrees, ${random.between(990, 1030)} hPa, wind from the ${random.pick(winds)}\n`;
  return new TextEncoder().encode(Array.from({ length: lines }, line).join(""));
}
