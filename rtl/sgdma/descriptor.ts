import { enumeration, signal, struct, type Bits, type Struct } from "../../sim/index.ts";
import { Bus } from "./links.ts";
import { sizeCode, type Config, type SgdmaFixedEnd } from "./options.ts";
import { sgdmaDescriptorMap } from "./registers.ts";

export const AddressMode = enumeration("address_mode", ["constant", "linear", "loop"]);

export const DescriptorEnd = struct({ bus: Bus, size: 3, mode: AddressMode, address: 32 });

export const Descriptor = struct({
  source: DescriptorEnd,
  destination: DescriptorEnd,
  length: 16,
  burst: 16,
  last: 1,
  split: 1,
  lock: 1,
  auto_retry: 1,
  retry_threshold: 4,
  sub_channel: 3,
  continues: 1,
  checked: 1,
  available: 1,
});

const fieldOf = (word: Bits, { at, width = 1 }: { readonly at: number; readonly width?: number }): Bits =>
  word.slice(at + width - 1, at);

/** Takes the four words apart. A setting that is built in replaces its field. */
export function decodeDescriptor({ fixed, bufferStatus }: Config, words: readonly Bits[]): Struct<typeof Descriptor> {
  const { config0, config1 } = sgdmaDescriptorMap.table;
  const field = (name: keyof typeof config0.fields): Bits => fieldOf(words[0], config0.fields[name]);
  const flag = (name: "lock" | "autoretry", value?: boolean): Bits | number =>
    value === undefined ? field(name) : Number(value);
  const end = (side: "src" | "dst", address: Bits, given: SgdmaFixedEnd = {}) => ({
    bus: given.bus ?? field(`${side}_bus`),
    size: given.width === undefined ? field(`${side}bus_size`) : sizeCode(given.width),
    mode: field(`${side}incr`),
    address: given.address ?? address,
  });

  const descriptor = signal("descriptor", Descriptor);
  descriptor.assign({
    source: end("src", words[2], fixed.source),
    destination: end("dst", words[3], fixed.destination),
    length: fieldOf(words[1], config1.fields.xfer_size),
    burst: fieldOf(words[1], config1.fields.burst_size),
    last: field("eol"),
    split: field("split"),
    lock: flag("lock", fixed.lock),
    auto_retry: flag("autoretry", fixed.autoRetry),
    retry_threshold: fixed.retryThreshold ?? field("retrythresh"),
    sub_channel: field("subchan"),
    continues: field("bd_next"),
    checked: bufferStatus ? field("bd_status_en") : 0,
    available: field("bd_status"),
  });
  return descriptor;
}
