import { flatten } from "../checks/flatten.ts";
import type { Module } from "../dsl/module.ts";
import { PortSpec, type Direction, type PortTree } from "../dsl/ports.ts";
import { InputError } from "../netlist/errors.ts";
import { entry } from "../netlist/walk.ts";
import type { ImportedDesign, Sources, Top } from "./read-design.ts";

/** What to import. Relative paths start at the working folder. */
export interface ImportOptions extends Sources, Top {
  /** Gets a line for each thing that was ignored or had to be decided. The default prints it to stderr. */
  readonly onNote?: (note: string) => void;
}

/** Ports that only the HDL knows: any name can be read, set and connected, and a wrong use fails when it runs. */
export type ImportedPorts = Readonly<Record<string, PortSpec<"input", [number]>>>;

type KnownPorts = Readonly<Record<string, PortSpec<Direction, [number]>>>;

async function checkedDesign(options: ImportOptions): Promise<{ design: ImportedDesign; module: Module }> {
  const { onNote = console.warn, top } = options;
  // The importer is a quarter of the framework, so only those who use it wait for it to load.
  const [{ readDesign }, { runModules }] = await Promise.all([import("./read-design.ts"), import("./code/run.ts")]);
  try {
    const design = await readDesign(options, [options]);
    for (const note of design.notes) onNote(note);
    const module = entry(runModules(design.modules), design.tops[0]);
    flatten(module.netlist());
    return { design, module };
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new InputError(`${top}: its statements nest too deeply to import.\nSplit the longest block or loop.`, {
      cause: error,
    });
  }
}

const describe = (port: PortTree | undefined): string =>
  port instanceof PortSpec ? `${port.direction}(${JSON.stringify(port.shape)})` : "missing";

/**
 * Reads Verilog or VHDL into a module like any other. With `ports`, the module has those types, and the import fails
 * if the HDL disagrees with them.
 */
export function importHdl<P extends KnownPorts>(options: ImportOptions & { readonly ports: P }): Promise<Module<P>>;
export function importHdl(options: ImportOptions): Promise<Module<ImportedPorts>>;
export async function importHdl(options: ImportOptions & { readonly ports?: KnownPorts }): Promise<Module> {
  const { module } = await checkedDesign(options);
  for (const [name, port] of Object.entries(options.ports ?? {})) {
    if (describe(port) !== describe(module.ports[name]))
      throw new InputError(
        `The port ${name} of ${module.name} is ${describe(module.ports[name])} in the HDL, but ${describe(port)} in \`ports\`.`,
      );
  }
  return module;
}

/** The same circuit as the text of a TypeScript file. */
export async function hdlToTypeScript(options: ImportOptions): Promise<string> {
  const { printModules } = await import("./code/print.ts");
  return printModules((await checkedDesign(options)).design.modules);
}
