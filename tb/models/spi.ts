import { InputError, type InoutPort, type InputPort, type Probe, type Simulation } from "../../sim/index.ts";

/** A design's SPI pins, as a device sees them. */
export interface SpiPins {
  readonly sck: Probe<1>;
  readonly mosi: Probe<1>;
  /** An inout is released while the device is not selected. */
  readonly miso: InputPort<1> | InoutPort<1>;
  /** Active low. Without it the device is always selected, so attach it once `sck` is at its idle level. */
  readonly cs?: Probe;
  /** The device's bit of a wider `cs`; 0 by default. */
  readonly csBit?: number;
}

/** How words are framed. */
export interface SpiFormat {
  /** CPOL in bit 1 and CPHA in bit 0; 0 by default. */
  readonly mode?: 0 | 1 | 2 | 3;
  /** From 1 to 32; 8 by default. */
  readonly bits?: number;
  readonly lsbFirst?: boolean;
}

/** What makes one device differ from another. */
export interface SpiBehaviour {
  /** The chip select fell. Returns the first word to send. */
  select(): number;
  /** A word has arrived. Returns the next one to send. */
  exchange(word: number): number;
  /** The chip select rose, perhaps some bits into a word. */
  deselect?(strayBits: number): void;
}

/** The shift register of an SPI device. It wakes only when `sck` or `cs` changes. */
export function spiDevice(
  sim: Simulation,
  pins: SpiPins,
  behaviour: SpiBehaviour,
  { mode = 0, bits = 8, lsbFirst = false }: SpiFormat = {},
): void {
  const { sck, mosi, miso, cs, csBit = 0 } = pins;
  if (![0, 1, 2, 3].includes(mode)) throw new InputError(`An SPI mode must be from 0 to 3, but is ${mode}.`);
  if (!Number.isInteger(bits) || bits < 1 || bits > 32)
    throw new InputError(`An SPI word must have 1 to 32 bits, but has ${bits}.`);
  if (cs !== undefined && cs.bits()[cs.width - 1 - csBit] === undefined)
    throw new InputError(`${cs.path} has no bit ${csBit}.`);
  const samplingLevel = mode === 0 || mode === 3 ? "1" : "0";
  let [selected, level, count, incoming, outgoing] = [false, sck.bits(), 0, 0, 0];
  const place = (): number => (lsbFirst ? count : bits - 1 - count);
  const present = (): void => miso.set((outgoing >>> place()) & 1);

  function sample(): void {
    incoming += mosi.get() * 2 ** place();
    if (++count < bits) return;
    outgoing = behaviour.exchange(incoming);
    count = incoming = 0;
  }

  sim.process(cs === undefined ? [sck] : [sck, cs], () => {
    const [wasSelected, before] = [selected, level];
    selected = cs === undefined || cs.bits()[cs.width - 1 - csBit] === "0";
    level = sck.bits();
    if (selected && !wasSelected) {
      count = incoming = 0;
      outgoing = behaviour.select();
      present();
    } else if (wasSelected && !selected) {
      if ("release" in miso) miso.release();
      behaviour.deselect?.(count);
    } else if (selected && level !== before) {
      if (level === samplingLevel) sample();
      else present();
    }
  });
}
