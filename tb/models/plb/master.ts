import { hex } from "../../../rtl/lib/options.ts";
import { InputError, SimulationError, type InputPort, type Simulation } from "../../../sim/index.ts";
import type { AnyClock } from "../edges.ts";
import { arbiter, type PlbBusOptions, type PlbRequest, type PlbResponse } from "./arbiter.ts";
import { sizeCode, type PlbPins } from "./pins.ts";

/**
 * A PLB master. Words have 32 bits, and the lowest address is a word's top byte. Calls may overlap, and their requests
 * go out in order. All but `request` reject on an error flag or when no slave answers.
 */
export interface PlbMaster {
  readonly read: (address: number) => Promise<number>;
  readonly write: (address: number, word: number) => Promise<void>;
  /** Bytes within one aligned unit of the master's width. Each word that they touch takes a request. */
  readonly readBytes: (address: number, count: number) => Promise<number[]>;
  readonly writeBytes: (address: number, bytes: readonly number[]) => Promise<void>;
  /** The line of 4, 8 or 16 words that holds `address`, from its first word. */
  readonly readLine: (address: number, words: number) => Promise<readonly number[]>;
  readonly writeLine: (address: number, words: readonly number[]) => Promise<void>;
  /** A fixed burst of 2 to 16 words. */
  readonly readBurst: (address: number, words: number) => Promise<readonly number[]>;
  readonly writeBurst: (address: number, words: readonly number[]) => Promise<void>;
  /** Any request, in the bus's codes. */
  readonly request: (request: PlbRequest) => Promise<PlbResponse>;
}

/** A PLB with a round-robin arbiter and one 32-bit slave. */
export interface PlbBus {
  /** The master with this number. Its width is by default the bus's. */
  master(id?: number, options?: { readonly width?: 32 | 64 | 128 }): PlbMaster;
}

function check(holds: boolean, rule: string): void {
  if (!holds) throw new InputError(`${rule}.`);
}

const isWord = (value: number): boolean => value >>> 0 === value;

/** Drives a design's PLB slave port. */
export function plbBus(
  sim: Simulation,
  clock: AnyClock,
  pins: PlbPins<InputPort>,
  options: PlbBusOptions = {},
): PlbBus {
  const submit = arbiter(sim, clock, pins, options);
  const [busBytes, masters] = [pins.plb_be.width, pins.sl_mbusy.width];

  function master(id = 0, { width = 8 * busBytes }: { readonly width?: number } = {}): PlbMaster {
    check(Number.isInteger(id) && id >= 0 && id < masters, `This PLB has masters 0 to ${masters - 1}, but got ${id}`);
    check(
      [32, 64, 128].includes(width) && width <= 8 * busBytes,
      `A master has 32, 64 or 128 bits, and at most the bus's ${8 * busBytes}, but got ${width}`,
    );

    async function request(raw: PlbRequest): Promise<PlbResponse> {
      for (const value of [raw.address, ...(raw.data ?? [])])
        check(isWord(value), `A PLB address or word is a whole number from 0 to 0xffffffff, but got ${value}`);
      return submit({ id, width }, raw);
    }

    async function checked(raw: PlbRequest): Promise<readonly number[]> {
      const { acknowledgedAt, data, errors } = await request(raw);
      if (acknowledgedAt !== undefined && !errors.includes(true)) return data;
      const cause = acknowledgedAt === undefined ? "found no slave" : `failed in word ${errors.indexOf(true)}`;
      throw new SimulationError(
        `At ${sim.now / 1000} ns, the PLB ${raw.data === undefined ? "read" : "write"} of master ${id} at ${hex(raw.address)} ${cause}.`,
      );
    }

    /** Each request enables all the bytes that are left, of which a 32-bit slave takes one word. */
    async function single(address: number, count: number, bytes?: readonly number[]): Promise<number[]> {
      const unit = width / 8;
      check(
        Number.isInteger(count) && count >= 1 && (address % unit) + count <= unit,
        `${count} bytes at ${hex(address)} must lie within one unit of ${unit} bytes`,
      );
      for (const byte of bytes ?? []) check((byte & 0xff) === byte, `A byte is from 0 to 255, but got ${byte}`);
      const [end, found]: [number, number[]] = [address + count, []];
      for (let at = address; at < end; at += 4 - (at % 4)) {
        const enables = (2 ** (end - at) - 1) << (busBytes - (at % busBytes) - (end - at));
        const word = Buffer.alloc(4);
        const stop = Math.min(4, end - at + (at % 4));
        word.set(bytes?.slice(at - address, at - address + stop - (at % 4)) ?? [], at % 4);
        const [read = 0] = await checked({ address: at, enables, data: bytes && [word.readUInt32BE()] });
        word.writeUInt32BE(read);
        found.push(...word.subarray(at % 4, stop));
      }
      return found;
    }

    async function words(
      address: number,
      size: number,
      enables: number,
      data?: readonly number[],
    ): Promise<readonly number[]> {
      check(address % 4 === 0, `The address of a word must be a multiple of 4, but is ${hex(address)}`);
      return checked({ address, size, enables, data });
    }
    const word = (address: number, data?: readonly number[]) =>
      words(address, sizeCode.single, 0xf << (busBytes - 4 - (address % busBytes)), data);

    async function line(address: number, count: number, data?: readonly number[]): Promise<readonly number[]> {
      check([4, 8, 16].includes(count), `A line has 4, 8 or 16 words, but got ${count}`);
      check(
        data === undefined || address % (4 * count) === 0,
        `A line write starts at the line's first word, but got ${hex(address)}`,
      );
      return words(address, Math.log2(count) - 1, 0, data);
    }

    async function burst(address: number, count: number, data?: readonly number[]): Promise<readonly number[]> {
      check(Number.isInteger(count) && count >= 2 && count <= 16, `A fixed burst has 2 to 16 words, but got ${count}`);
      return words(address, sizeCode.wordBurst, (count - 1) << (busBytes - 4), data);
    }

    return {
      request,
      read: async (address) => (await word(address))[0],
      write: async (address, data) => void (await word(address, [data])),
      readBytes: (address, count) => single(address, count),
      writeBytes: async (address, bytes) => void (await single(address, bytes.length, bytes)),
      readLine: (address, count) => line(address, count),
      writeLine: async (address, data) => void (await line(address, data.length, data)),
      readBurst: (address, count) => burst(address, count),
      writeBurst: async (address, data) => void (await burst(address, data.length, data)),
    };
  }
  return { master };
}
