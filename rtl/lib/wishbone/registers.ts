import { clocked, signal, when, type Clocking } from "../../../sim/index.ts";
import { registerBank, type RegisterBank } from "../registers/bank.ts";
import type { RegisterMap } from "../registers/map.ts";
import type { RegisterTable } from "../registers/table.ts";
import { driveResponse, type WishboneSlaveSide } from "./bundle.ts";

/** How a bank answers on Wishbone. */
export interface WishboneRegistersOptions extends Clocking {
  /** Speaks B4 pipelined, and takes an access on every clock. */
  readonly pipelined?: boolean;
  /** What an address without a register answers; `"ack"` by default, and it reads 0. */
  readonly unmapped?: "ack" | "err";
}

/** A register bank behind a Wishbone slave port, which answers one clock after the strobe. */
export function wishboneRegisters<T extends RegisterTable, W extends number>(
  map: RegisterMap<T, W>,
  bus: WishboneSlaveSide,
  { pipelined = false, unmapped = "ack", ...clocking }: WishboneRegistersOptions,
): RegisterBank<T, W> {
  const ack = signal(`${map.name}_wb_ack`, 1, { init: 0 });
  const err = signal(`${map.name}_wb_err`, 1, { init: 0 });
  const data = signal(`${map.name}_wb_data`, bus.dat_r.width, { init: 0 });
  const active = pipelined ? bus.cyc : bus.cyc.and(bus.stb);
  const access = active.and(pipelined ? bus.stb : ack.or(err).not());
  const read = access.and(bus.we.not());
  const bank = registerBank(map, {
    address: bus.adr,
    read,
    write: access.and(bus.we),
    writeData: bus.dat_w,
    byteEnable: bus.sel,
  });
  clocked(clocking, () => {
    ack.assign(unmapped === "err" ? access.and(bank.hit) : access);
    err.assign(unmapped === "err" ? access.and(bank.hit.not()) : 0);
    when(read, () => data.assign(bank.readData));
  });
  driveResponse(bus, { ack: ack.and(active), err: err.and(active), dat_r: data });
  return bank;
}
