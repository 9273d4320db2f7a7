import type { Clock, Simulation } from "../../sim/index.ts";
import { uartDriver } from "../models/uart.ts";
import type { SerialTaps } from "./taps.ts";

/** Bytes for a serial port, which may come while the program runs. */
export interface SerialInput {
  next(): number | "none yet" | "end";
}

export function bytesToSend(input: string | Uint8Array | SerialInput = ""): SerialInput {
  if (typeof input !== "string" && "next" in input) return input;
  const bytes = Buffer.from(input).values();
  return { next: () => bytes.next().value ?? "end" };
}

export interface SerialBridge {
  /** Resumes once every byte that the program has written is decoded. */
  drained(): Promise<void>;
  /** Resumes once the input has ended and the program can do nothing without more. */
  starved(): Promise<void>;
}

/** Each look leaves the compiled clock loop, so a long wait looks less and less often, down to this many cycles. */
const longestPause = 2 ** 12;
const shortestPause = 32;

/** The far end of a system's serial line, at whatever format the firmware has set for each frame. */
export function bridgeSerial(
  sim: Simulation,
  clk: Clock,
  serial: SerialTaps,
  input: SerialInput,
  onByte: (byte: number) => void = () => {},
): SerialBridge {
  async function poll(isDone: () => boolean): Promise<void> {
    for (let pause = shortestPause; !isDone(); pause = Math.min(pause + (pause >> 1), longestPause))
      await clk.tick(pause);
  }

  // A `uartListener` keeps one number of bits for good, and firmware may change it between frames.
  let isInFrame = false;
  sim.fork(async () => {
    for (;;) {
      await sim.falling(serial.tx);
      isInFrame = true;
      const { bitCycles, dataBits = 8, parity = "none" } = serial.format();
      await clk.tick(Math.floor(bitCycles / 2));
      let value = 0;
      for (let bit = 0; bit < dataBits; bit++) {
        await clk.tick(bitCycles);
        value |= serial.tx.get() << bit;
      }
      await clk.tick(bitCycles * (parity === "none" ? 1 : 2));
      onByte(value & 0xff);
      isInFrame = false;
    }
  });

  /** Firmware sets a port up in several writes, so it must be ready with the same format at two looks in a row. */
  function isSteadilyReady(): () => boolean {
    let before: string | undefined;
    return () => {
      const now = serial.canReceive?.() === false ? undefined : JSON.stringify(serial.format());
      const isSteady = now !== undefined && now === before;
      before = now;
      return isSteady;
    };
  }

  const feeding = sim.fork(async () => {
    const { rx } = serial;
    if (rx === undefined) return;
    for (let byte = input.next(); byte !== "end"; byte = input.next()) {
      if (byte === "none yet") await clk.tick(longestPause);
      else {
        await poll(isSteadilyReady());
        const { bitCycles, dataBits = 8, ...frame } = serial.format();
        await uartDriver(sim, rx, { ...frame, dataBits, bitTime: bitCycles * clk.period }).send(byte % 2 ** dataBits);
      }
    }
  });

  return {
    drained: () => poll(() => !isInFrame && !serial.isSending()),
    async starved() {
      await feeding;
      // The last byte may still be on its way to the interrupt controller.
      await clk.tick(shortestPause);
      await poll(() => serial.awaitsInput?.() === true);
    },
  };
}
