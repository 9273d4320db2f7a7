import { InputError, picoseconds, type Duration, type InoutPort, type Simulation } from "../../sim/index.ts";

/** A design's I2C pins. One that floats counts as high. */
export interface I2cPins {
  readonly scl: InoutPort<1>;
  readonly sda: InoutPort<1>;
}

const pullers = new WeakMap<InoutPort<1>, Set<object>>();

/** One of any number of open-drain drivers on a pin: call it with 0 to pull low, and with 1 to let go. */
export function openDrain(pin: InoutPort<1>): (level: number) => void {
  const pulling = pullers.get(pin) ?? new Set();
  pullers.set(pin, pulling);
  return function drive(level) {
    if (level === 0) pulling.add(drive);
    else pulling.delete(drive);
    if (pulling.size > 0) pin.set(0);
    else pin.release();
  };
}

/** What makes one device differ from another. */
export interface I2cBehaviour {
  /** The device was addressed. Returns whether to acknowledge. */
  start(reading: boolean): boolean;
  /** Returns whether to acknowledge the byte. */
  write(byte: number): boolean;
  /** The next byte to send. */
  read(): number;
  /** A STOP ended a transfer in which it was addressed. */
  stop?(): void;
}

/** The options of `i2cDevice`. */
export interface I2cOptions {
  /** 7 bits. */
  readonly address: number;
  /** Holds SCL low this long after each byte that was acknowledged. */
  readonly stretch?: Duration;
}

/** The bus logic of an I2C device. Several may share the pins. It wakes only when one of them changes. */
export function i2cDevice(
  sim: Simulation,
  { scl, sda }: I2cPins,
  behaviour: I2cBehaviour,
  { address, stretch = 0 }: I2cOptions,
): void {
  if (address !== (address & 0x7f)) throw new InputError(`An I2C address must be from 0 to 127, but is ${address}.`);
  const [driveScl, driveSda] = [openDrain(scl), openDrain(sda)];
  const levelOf = (pin: InoutPort<1>): number => Number(pin.bits() !== "0");
  const stretchTime = picoseconds(stretch);
  const stretched = sim.event("clock stretching");
  let phase: "idle" | "address" | "write" | "read" = "idle";
  let [clock, data, clocks, incoming, outgoing, addressed, reading] = [
    levelOf(scl),
    levelOf(sda),
    0,
    0,
    0,
    false,
    false,
  ];

  function acknowledges(byte: number): boolean {
    if (phase === "write") return behaviour.write(byte);
    reading = (byte & 1) === 1;
    const accepted = byte >> 1 === address && behaviour.start(reading);
    addressed ||= accepted;
    return accepted;
  }

  function nextByte(): void {
    phase = reading ? "read" : "write";
    clocks = incoming = 0;
    if (reading) outgoing = behaviour.read();
    if (stretchTime === 0) return;
    driveScl(0);
    stretched.fire();
  }

  function clockFell(): void {
    if (clocks === 8 && phase !== "read") {
      if (acknowledges(incoming)) driveSda(0);
      else phase = "idle";
      return;
    }
    if (clocks === 9 && (incoming & 1) === 1) phase = "idle";
    else if (clocks === 9) nextByte();
    driveSda(phase === "read" && clocks < 8 ? (outgoing >> (7 - clocks)) & 1 : 1);
  }

  function startOrStop(): void {
    phase = data === 0 ? "address" : "idle";
    clocks = incoming = 0;
    if (data === 0 || !addressed) return;
    addressed = false;
    behaviour.stop?.();
  }

  sim.process([scl, sda], () => {
    const [clockBefore, dataBefore] = [clock, data];
    [clock, data] = [levelOf(scl), levelOf(sda)];
    if (clock === clockBefore) {
      if (clock === 1 && data !== dataBefore) startOrStop();
    } else if (phase !== "idle" && clock === 0) clockFell();
    else if (phase !== "idle") [clocks, incoming] = [clocks + 1, (incoming << 1) | data];
  });

  if (stretchTime === 0) return;
  sim.fork(async () => {
    for (;;) {
      await stretched.wait();
      await sim.wait(stretchTime);
      driveScl(1);
    }
  });
}
