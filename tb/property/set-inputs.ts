import { SimulationError } from "../../sim/index.ts";
import { InputPort } from "../../sim/kernel/probe.ts";

/** Values for some of the ports in a `dut`, or in a part of one. */
export type ValuesFor<T> = T extends { set(value: infer Value): void }
  ? Value
  : { readonly [K in keyof T as T extends readonly unknown[] ? K & number : K]?: ValuesFor<T[K]> };

/** Sets several ports, one after another: `setInputs(dut, { en: 1, bus: { data: 5 } })`. */
export function setInputs<T extends object>(ports: T, values: NoInfer<ValuesFor<T>>): void;
export function setInputs(ports: object, values: unknown): void {
  const isValue = typeof values === "number" || typeof values === "bigint" || typeof values === "boolean";
  if (ports instanceof InputPort && (isValue || typeof values === "string")) {
    const port: InputPort<number, string> = ports;
    return port.set(values);
  }
  const names = ports instanceof InputPort ? ports.path : Object.keys(ports).join(", ");
  if (ports instanceof InputPort || typeof values !== "object" || values === null)
    throw new SimulationError(`setInputs: the value does not have the form of ${names}.`);
  for (const [name, value] of Object.entries(values)) {
    if (!Object.hasOwn(ports, name)) throw new SimulationError(`setInputs: there is no port "${name}" among ${names}.`);
    if (value !== undefined) setInputs(Reflect.get(ports, name), value);
  }
}
