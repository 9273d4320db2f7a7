import { InputError } from "../../../sim/index.ts";
import { maxSize } from "./identity.ts";
import { bufferStorage, type SdStorage } from "./storage.ts";

/** How a card model is set up. Delays count card clocks. */
export interface SdCardOptions {
  /** A buffer, which writes change in place, or `sdDiskImage(path)`. By default 1 MiB of zeros. */
  readonly storage?: Uint8Array | SdStorage;
  /** Addresses count blocks, which always have 512 bytes. By default, only for over 2 GiB. */
  readonly highCapacity?: boolean;
  /** A card of version 1 does not know CMD8. 2 by default. */
  readonly version?: 1 | 2;
  /** How many ACMD41 find it still powering up: 1 by default. */
  readonly powerUpPolls?: number;
  /** From a command to its response: 2 (the default) to 64. */
  readonly responseDelay?: number;
  /** Before each block that it sends: 8 by default, and at least 2. */
  readonly readDelay?: number;
  /** How long it is busy with each block written: 8 by default. */
  readonly programTime?: number;
  readonly onCommand?: (command: { readonly name: string; readonly argument: number }) => void;
}

/** A fault that acts once, at its first chance after `skip` of them have passed. */
export type SdFault = { readonly skip?: number } & (
  | { readonly kind: "response-crc" | "response-index" | "no-response" }
  | { readonly kind: "read-crc"; readonly line?: number }
  | { readonly kind: "no-data" | "write-crc" | "no-token" }
  | { readonly kind: "busy"; readonly clocks: number }
);

const faultKinds = "response-crc response-index no-response read-crc no-data write-crc no-token busy".split(" ");

function checked(name: string, value: number, low: number, high = 2 ** 32): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new InputError(`The SD card's ${name} must be a whole number from ${low} to ${high}, but is ${value}.`);
}

export function cardSettings(options: SdCardOptions) {
  const { storage: given = new Uint8Array(2 ** 20) } = options;
  const storage = given instanceof Uint8Array ? bufferStorage(given) : given;
  const { highCapacity = storage.size > maxSize(false) } = options;
  checked("size in bytes", storage.size, 512, maxSize(highCapacity));
  return {
    storage,
    highCapacity,
    version: checked("version", options.version ?? 2, highCapacity ? 2 : 1, 2),
    powerUpPolls: checked("powerUpPolls", options.powerUpPolls ?? 1, 0),
    responseDelay: checked("responseDelay", options.responseDelay ?? 2, 2, 64),
    readDelay: checked("readDelay", options.readDelay ?? 8, 2),
    programTime: checked("programTime", options.programTime ?? 8, 0),
    onCommand: options.onCommand,
  };
}

export type CardSettings = ReturnType<typeof cardSettings>;

/** The faults that have been injected and have not yet acted. */
export class Faults {
  readonly #waiting: { readonly fault: SdFault; skip: number }[] = [];

  add(fault: SdFault): void {
    if (!faultKinds.includes(fault.kind))
      throw new InputError(`An SD card has no fault "${fault.kind}". The faults are: ${faultKinds.join(", ")}.`);
    if (fault.kind === "busy") checked("busy clocks", fault.clocks, 0);
    if (fault.kind === "read-crc") checked("faulty line", fault.line ?? 0, 0, 3);
    this.#waiting.push({ fault, skip: checked("skip", fault.skip ?? 0, 0) });
  }

  /** One chance for a fault of this kind. */
  take(kind: SdFault["kind"]): SdFault | undefined {
    const place = this.#waiting.findIndex(({ fault }) => fault.kind === kind);
    if (place < 0 || this.#waiting[place].skip-- > 0) return undefined;
    return this.#waiting.splice(place, 1)[0].fault;
  }
}
