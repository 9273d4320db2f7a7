import {
  InputError,
  picoseconds,
  SimulationError,
  type Duration,
  type InputPort,
  type Probe,
  type Simulation,
} from "../../sim/index.ts";
import { mailbox, oneAtATime } from "./mailbox.ts";

/** The frame on a serial line; 8N1 by default. A model may take a function instead, which it asks at each frame. */
export interface UartLine {
  /** A function is asked at the start of each frame, so that it can follow a divider in the design. */
  readonly bitTime: Duration | (() => Duration);
  /** From 5 to 9. */
  readonly dataBits?: number;
  readonly parity?: "none" | "even" | "odd";
  readonly stopBits?: 1 | 2;
}

type Format<Line> = Line & Required<UartLine> & { readonly bitTime: number };

function checked<Line extends UartLine>(line: Line): Format<Line> {
  const { dataBits = 8, parity = "none", stopBits = 1 } = line;
  if (![5, 6, 7, 8, 9].includes(dataBits)) throw new InputError(`dataBits must be from 5 to 9, but is ${dataBits}.`);
  if (!["none", "even", "odd"].includes(parity))
    throw new InputError(`parity must be "none", "even" or "odd", but is "${parity}".`);
  if (![1, 2].includes(stopBits)) throw new InputError(`stopBits must be 1 or 2, but is ${stopBits}.`);
  const bitTime = picoseconds(typeof line.bitTime === "function" ? line.bitTime() : line.bitTime);
  if (bitTime < 2) throw new InputError(`bitTime must be at least 2 ps, but is ${bitTime}.`);
  return { ...line, bitTime, dataBits, parity, stopBits };
}

/** Returns a function that gives the format of the next frame. What is known already is checked at once. */
function following<Line extends UartLine>(line: Line | (() => Line)): () => Format<Line> {
  if (typeof line === "function") return () => checked(line());
  checked(typeof line.bitTime === "function" ? { ...line, bitTime: "1ns" } : line);
  return () => checked(line);
}

const parityBit = (bits: readonly number[], parity: string): number =>
  bits.reduce((sum, bit) => sum ^ bit, Number(parity === "odd"));

/** Sends frames into a design. */
export interface UartDriver {
  /** A value, several, or text as UTF-8. Resumes after the last stop bit; calls that overlap take turns. */
  send(
    data: number | string | Iterable<number>,
    faults?: { readonly badParity?: boolean; readonly badStop?: boolean },
  ): Promise<void>;
}

/** Drives a design's receive pin, which it sets high at once. Let the design see that level before the first frame. */
export function uartDriver(sim: Simulation, pin: InputPort<1>, line: UartLine | (() => UartLine)): UartDriver {
  const format = following(line);
  const inTurn = oneAtATime();
  pin.set(1);
  return {
    send: (data, { badParity = false, badStop = false } = {}) =>
      inTurn(async () => {
        for (const value of typeof data === "number"
          ? [data]
          : typeof data === "string"
            ? new TextEncoder().encode(data)
            : data) {
          const { bitTime, dataBits, parity, stopBits } = format();
          if (badParity && parity === "none") throw new InputError("badParity needs a line with a parity bit.");
          if (value !== (value & (2 ** dataBits - 1)))
            throw new SimulationError(`${value} does not fit a frame of ${dataBits} bits on ${pin.path}.`);
          const bits = Array.from({ length: dataBits }, (_, place) => (value >> place) & 1);
          if (parity !== "none") bits.push(parityBit(bits, parity) ^ Number(badParity));
          // After a low stop bit the line must rise, or the next frame would have no edge to start on.
          for (const level of [0, ...bits, ...(badStop ? [0] : []), ...(stopBits === 2 ? [1, 1] : [1])]) {
            pin.set(level);
            await sim.wait(bitTime);
          }
        }
      }),
  };
}

/** What a `uartListener` saw. */
export interface UartFrame {
  readonly value: number;
  readonly parityError: boolean;
  /** A stop bit was low. */
  readonly framingError: boolean;
  /** When the start bit began, in picoseconds. */
  readonly start: number;
}

/** The options of `uartListener`. */
export interface UartListenerOptions extends UartLine {
  /** Takes every frame, also bad ones, and the listener keeps none. Without it a bad frame fails the simulation. */
  readonly onFrame?: (frame: UartFrame) => void;
}

/** Collects the frames that a design sends. */
export interface UartListener {
  /** Every value so far. */
  readonly values: readonly number[];
  /** The same as UTF-8. */
  readonly text: string;
  /** Whether a frame is on its way. */
  readonly busy: boolean;
  /** The oldest value not yet taken; waits if there is none. */
  receive(): Promise<number>;
  /** Takes values until they end with this text, and returns them all as text. */
  receiveUntil(ending: string): Promise<string>;
}

const decode = (values: readonly number[]): string => new TextDecoder().decode(Uint8Array.from(values));

/** Listens to a design's transmit pin. It wakes once a bit, and not at all while the line is idle. */
export function uartListener(
  sim: Simulation,
  pin: Probe<1>,
  options: UartListenerOptions | (() => UartListenerOptions),
): UartListener {
  const format = following(options);
  let busy = false;
  const values: number[] = [];
  const unread = mailbox<number>(sim, `a frame on ${pin.path}`);

  function keep({ value, parityError, framingError, start }: UartFrame): void {
    if (parityError || framingError)
      throw new SimulationError(
        `The frame that began at ${start / 1000} ns on ${pin.path} has ${framingError ? "a low stop bit" : "the wrong parity"}.`,
      );
    values.push(value);
    unread.put(value);
  }

  sim.fork(async () => {
    for (;;) {
      busy = false;
      await sim.falling(pin);
      busy = true;
      const start = sim.now;
      const { bitTime, dataBits, parity, stopBits, onFrame = keep } = format();
      const checkedBits = dataBits + Number(parity !== "none");
      await sim.wait(Math.floor(bitTime / 2));
      if (pin.get() === 1) continue;
      const bits: number[] = [];
      while (bits.length < checkedBits + stopBits) {
        await sim.wait(bitTime);
        bits.push(pin.get());
      }
      onFrame({
        value: bits.slice(0, dataBits).reduce((sum, bit, place) => sum | (bit << place), 0),
        parityError: parity !== "none" && parityBit(bits.slice(0, checkedBits), parity) !== 0,
        framingError: bits.includes(0, checkedBits),
        start,
      });
    }
  });

  return {
    values,
    get busy() {
      return busy;
    },
    get text() {
      return decode(values);
    },
    receive: () => unread.take(),
    async receiveUntil(ending) {
      const wanted = new TextEncoder().encode(ending);
      const taken: number[] = [];
      while (!wanted.every((byte, place) => taken[taken.length - wanted.length + place] === byte))
        taken.push(await unread.take());
      return decode(taken);
    },
  };
}
