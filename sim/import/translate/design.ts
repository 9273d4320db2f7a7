import type { InputError } from "../../netlist/errors.ts";
import { cached } from "../../netlist/walk.ts";
import type { ModuleCode } from "../code/code.ts";
import { Identifiers } from "../code/identifiers.ts";
import { refusal } from "../messages.ts";
import { unquote, type Cell, type RtlilModule } from "../tools/rtlil.ts";
import { isLogicCell } from "./cells.ts";
import { plainName, type Context } from "./context.ts";
import type { Interface } from "./instances.ts";
import { ModuleTranslation } from "./module.ts";
import { pullOf } from "./signals.ts";

export const hdlName = ({ name, attributes }: RtlilModule): string => {
  const original = attributes.get("hdlname");
  return original === undefined ? plainName(name) : plainName(unquote(original));
};

const isInstance = (cell: Cell): boolean =>
  !isLogicCell(cell) && !/^\$(mem(rd|init)(_v2)?|check)$/.test(cell.type) && pullOf(cell) === undefined;

const padded = ({ name }: Cell): string => name.replaceAll(/\d+/g, (digits) => digits.padStart(9, "0"));
const byName = (a: Cell, b: Cell): number => (padded(a) < padded(b) ? -1 : 1);

/** The modules under the tops, each after those that it uses, and the name under which each top is exported. */
export function translateDesign(
  modules: ReadonlyMap<string, RtlilModule>,
  tops: readonly RtlilModule[],
  problems: ReadonlyMap<string, InputError | undefined>,
  context: Context,
): { modules: ModuleCode[]; tops: string[] } {
  // A module that is used with several sets of parameters is numbered from the second on.
  const identifiers = new Identifiers();
  const exports = new Set<string>();
  const ownNames = new Set([...modules.values()].map(hdlName));
  const names = new Map<RtlilModule, { identifier: string; exportedAs: string }>();
  const nameOf = (module: RtlilModule): { identifier: string; exportedAs: string } =>
    cached(names, module, () => {
      const wanted = hdlName(module);
      let exportedAs = wanted;
      for (let number = 2; exports.has(exportedAs) || (exportedAs !== wanted && ownNames.has(exportedAs)); number++)
        exportedAs = `${wanted}_${number}`;
      exports.add(exportedAs);
      return { exportedAs, identifier: identifiers.take(exportedAs) };
    });
  const topNames = tops.map((top) => nameOf(top).exportedAs);

  const childOf = (cell: Cell): RtlilModule => {
    const child = modules.get(cell.type);
    if (child !== undefined) return child;
    const type = plainName(cell.type.replace(/^\$array:\d+:\d+:/, ""));
    const cause = type.startsWith("$")
      ? `${type} cannot be imported.`
      : `the module ${type} is in none of the files.\nAdd its file, or a model of it if it is a vendor's primitive.`;
    throw problems.get(type) ?? refusal(context.lineOf(cell), cause);
  };

  const codes: ModuleCode[] = [];
  const interfaces = new Map<RtlilModule, Interface>();
  const open = new Set<RtlilModule>();
  const translate = (module: RtlilModule): Interface =>
    cached(interfaces, module, () => {
      if (open.has(module)) throw refusal(context.lineOf(module), `the module ${hdlName(module)} contains itself.`);
      open.add(module);
      const { identifier, exportedAs } = nameOf(module);
      const instances = module.cells
        .filter(isInstance)
        .sort(byName)
        .map((cell) => ({ cell, child: translate(childOf(cell)) }));
      const locals = new Identifiers(instances.map(({ child }) => child.identifier));
      const translation = new ModuleTranslation(module, instances, locals, context);
      codes.push({ identifier, exportedAs, definition: translation.definition(hdlName(module)) });
      return { identifier, ports: translation.ports };
    });
  for (const top of tops) translate(top);
  return { modules: codes, tops: topNames };
}
