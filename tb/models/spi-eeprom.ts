import { isPowerOfTwo } from "../../rtl/lib/options.ts";
import { InputError, picoseconds, type Duration, type Simulation } from "../../sim/index.ts";
import { spiDevice, type SpiPins } from "./spi.ts";

/** The options of `spiEeprom`. */
export interface SpiEepromOptions {
  /** 2 by default. */
  readonly addressBytes?: 2 | 3;
  /** In bytes, a power of two; by default 64 KiB with 2 address bytes and 128 KiB with 3. */
  readonly size?: number;
  /** A write wraps within a page; 64 bytes by default. */
  readonly pageSize?: number;
  /** How long it is busy after a write; no time by default. */
  readonly writeTime?: Duration;
  /** The first bytes; the rest are 0xff. */
  readonly contents?: ArrayLike<number>;
}

const commands = { writeStatus: 1, write: 2, read: 3, disableWrite: 4, readStatus: 5, enableWrite: 6 };
const [busyBit, writeEnableBit, storedStatusBits] = [0x01, 0x02, 0x8c];
const ignored = -1;

/** A 25-series EEPROM in mode 0 or 3, with READ, WRITE, WREN, WRDI, RDSR, WRSR and block protection. */
export function spiEeprom(
  sim: Simulation,
  pins: SpiPins,
  options: SpiEepromOptions = {},
): { readonly bytes: Uint8Array } {
  const { addressBytes = 2, size = addressBytes === 2 ? 2 ** 16 : 2 ** 17, pageSize = 64, contents = [] } = options;
  if (![2, 3].includes(addressBytes)) throw new InputError(`addressBytes must be 2 or 3, but is ${addressBytes}.`);
  if (!isPowerOfTwo(size) || size > 256 ** addressBytes)
    throw new InputError(`The size of an EEPROM must be a power of two up to ${256 ** addressBytes}, but is ${size}.`);
  if (!isPowerOfTwo(pageSize) || pageSize > size)
    throw new InputError(`pageSize must be a power of two up to ${size}, but is ${pageSize}.`);
  if (contents.length > size) throw new InputError(`${contents.length} bytes do not fit an EEPROM of ${size}.`);
  const writeTime = picoseconds(options.writeTime ?? 0);
  const bytes = new Uint8Array(size).fill(0xff);
  bytes.set(contents);

  let [status, busyUntil, command, received, address] = [0, 0, ignored, 0, 0];
  let payload: number[] = [];
  const isBusy = (): boolean => sim.now < busyUntil;

  function exchange(byte: number): number {
    if (received++ === 0) command = isBusy() && byte !== commands.readStatus ? ignored : byte;
    else if (command !== commands.writeStatus && received <= 1 + addressBytes) address = (address * 256 + byte) % size;
    else if (command !== commands.read) payload.push(byte);
    if (command === commands.readStatus) return status | (isBusy() ? busyBit | writeEnableBit : 0);
    return command === commands.read && received > addressBytes ? bytes[address++ % size] : 0xff;
  }

  function writePage(): void {
    const protectedFrom = size * [1, 3 / 4, 1 / 2, 0][(status >> 2) & 3];
    payload.forEach((byte, place) => {
      const target = address - (address % pageSize) + ((address + place) % pageSize);
      if (target < protectedFrom) bytes[target] = byte;
    });
  }

  // A command takes effect only if the chip select rises right after a whole byte.
  function deselect(strayBits: number): void {
    if (strayBits !== 0) return;
    if (received === 1 && command === commands.enableWrite) status |= writeEnableBit;
    if (received === 1 && command === commands.disableWrite) status &= ~writeEnableBit;
    if (payload.length === 0 || (status & writeEnableBit) === 0) return;
    if (command === commands.write) writePage();
    else if (command === commands.writeStatus) status = payload[0];
    else return;
    status &= storedStatusBits;
    busyUntil = sim.now + writeTime;
  }

  function select(): number {
    [command, received, address, payload] = [ignored, 0, 0, []];
    return 0xff;
  }

  spiDevice(sim, pins, { select, exchange, deselect });
  return { bytes };
}
