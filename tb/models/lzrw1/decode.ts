import { GrowingBytes, itemsOf } from "./stream.ts";

/** Restores the data of one whole stream. A corrupt one throws an `Lzrw1Error`, which has the offset. */
export function lzrw1Decode(stream: Uint8Array): Uint8Array {
  const data = new GrowingBytes();
  for (const item of itemsOf(stream)) {
    if (typeof item === "number") data.push(item);
    // Byte by byte, since a copy may overlap its own output.
    else for (let left = item.length; left > 0; left--) data.push(data.store[data.length - item.distance]);
  }
  return data.toArray();
}
