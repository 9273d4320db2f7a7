import {
  DesignError,
  input,
  output,
  widthOf,
  type Bits,
  type Layout,
  type PortSpec,
  type Struct,
} from "../../sim/index.ts";

/** What a FIFO or a handshake carries: a width or a struct. */
export type Payload = number | Layout;

// Each branch picks one overload.
export const payloadInput = (payload: Payload): PortSpec<"input", [number] | Layout> =>
  typeof payload === "number" ? input(payload) : input(payload);
export const payloadOutput = (payload: Payload): PortSpec<"output", [number] | Layout> =>
  typeof payload === "number" ? output(payload) : output(payload);

/** A payload as one value. */
export const packed = (value: Bits | Struct<Layout>): Bits => ("pack" in value ? value.pack() : value);

export function checkPayload(payload: Payload): void {
  const width = widthOf(payload);
  if (!Number.isInteger(width) || width < 0)
    throw new DesignError(`the width of the data must be a whole number from 0 up, but is ${width}.`);
}
