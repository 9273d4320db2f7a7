import { clocked, defineModule, input, output, type PortSpec, type Signal } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import type { RegisterMap } from "../../lib/registers/map.ts";
import type { MappedField, MappedRegister } from "../../lib/registers/table.ts";
import { unitPorts } from "./peripheral.ts";

/** The pins of a custom unit, named `register` or `register_field`. */
export type CustomPins = {
  /** The read-only fields, and for `w1c` and `rc` fields the bits to set. */
  readonly in: Readonly<Record<string, PortSpec<"input", [number]>>>;
  /** The fields that software writes. */
  readonly out: Readonly<Record<string, PortSpec<"output", [number]>>>;
};

const fieldsOf = (map: RegisterMap): { pin: string; register: MappedRegister; field: MappedField }[] =>
  map.registers.flatMap((register) =>
    register.fields.map((field) => ({
      pin: register.plain ? register.name : `${register.name}_${field.name}`,
      register,
      field,
    })),
  );

const isInput = ({ access }: MappedField): boolean => ["ro", "w1c", "rc"].includes(access);
const isOutput = ({ access }: MappedField): boolean => !["ro", "rc", "const"].includes(access);

export function customPins(map: RegisterMap): CustomPins {
  const pins = <Port>(wanted: typeof isInput, port: (width: number) => Port): Record<string, Port> =>
    Object.fromEntries(fieldsOf(map).flatMap(({ pin, field }) => (wanted(field) ? [[pin, port(field.width)]] : [])));
  return { in: pins(isInput, (width) => input(width)), out: pins(isOutput, (width) => output(width)) };
}

/** A unit that is only registers: its fields are pins of the system, for logic outside it. */
export const customUnit = (map: RegisterMap) =>
  defineModule("zpu_custom", { ...unitPorts, pins: customPins(map) }, ({ pins, ...io }) => {
    const { regs, readData, applyBus, raise } = registerBank(map, io.bus);
    io.read_data.assign(readData);
    const fields = fieldsOf(map).map(({ pin, register, field }) => {
      const value = signalAt(regs, [...register.path, field.name]);
      if (isOutput(field)) pins.out[pin].assign(value);
      if (field.access === "ro") value.assign(pins.in[pin]);
      return { pin, field, value };
    });
    clocked({ clock: io.clk, reset: io.rst }, () => {
      applyBus();
      for (const { pin, field, value } of fields)
        if (isInput(field) && field.access !== "ro") raise(value, pins.in[pin]);
    });
  });

function signalAt(regs: object, path: readonly (string | number)[]): Signal;
function signalAt(regs: object, path: readonly (string | number)[]): object {
  return path.reduce((parent: object, key): object => Reflect.get(parent, key), regs);
}
