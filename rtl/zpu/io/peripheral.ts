import { input, output } from "../../../sim/index.ts";
import { registerBank, type RegisterBank, type RegisterBus } from "../../lib/registers/bank.ts";
import type { RegisterMap } from "../../lib/registers/map.ts";
import type { RegisterTable } from "../../lib/registers/table.ts";

/** What every unit has. `read_data` is combinational: the address decoder holds the register behind it. */
export const unitPorts = {
  clk: input(1),
  rst: input(1),
  bus: { address: input(16), read: input(1), write: input(1), writeData: input(32) },
  read_data: output(32),
};

/**
 * The bank of a unit, laid out as the system description says and typed by the unit's standard table.
 * `zpuSystem` has checked that the one has every field of the other.
 */
export function bankOf<Standard extends RegisterMap>(
  map: RegisterMap,
  bus: RegisterBus<32>,
): RegisterBank<Standard["table"], 32>;
export function bankOf(map: RegisterMap, bus: RegisterBus): RegisterBank<RegisterTable> {
  return registerBank(map, bus);
}
