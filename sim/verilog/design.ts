import { flatten } from "../checks/flatten.ts";
import type { Module } from "../dsl/module.ts";
import type { ModuleNetlist } from "../netlist/module.ts";
import { cached } from "../netlist/walk.ts";
import { settle, settleDefinition } from "./edges.ts";
import { writeModule, type NamedModule } from "./module.ts";
import { identifier, Namespace, placeNamer } from "./names.ts";

export interface WrittenDesign {
  readonly text: string;
  readonly modules: ReadonlyMap<ModuleNetlist, NamedModule>;
}

const heading = `// Written by deltawire. Change the TypeScript, not this file.

// Ports keep their names even where C++ reserves them; Verilator renames those in its own output.
// verilator lint_save
// verilator lint_off SYMRSVDWORD`;

const wordLoopNote = `// Some vectors feed each other across modules or latches. The checks found no loop from any bit to itself.
// verilator lint_off UNOPTFLAT`;

export function writeDesign(top: ModuleNetlist): WrittenDesign {
  flatten(top);
  const place = placeNamer();
  const names = new Namespace();
  // Verilator refuses a top module that has the name of one of its ports.
  const clashes = top.ports.some(({ signal }) => identifier(signal.name) === identifier(top.name));
  const topName = names.take(clashes ? `${top.name}_top` : top.name);
  const modules = new Map<ModuleNetlist, NamedModule>();
  /** A generator makes a new module object at each call, so copies are found by their content. */
  const namesByContent = new Map<string, string>();
  const texts: string[] = [];

  const visit = (module: ModuleNetlist): NamedModule =>
    cached(modules, module, () => {
      const written = writeModule(module, (instance) => visit(instance.module), place);
      const name = cached(namesByContent, `${module.name}\n${written.content}`, () => {
        const fresh = module === top ? topName : names.take(module.name);
        texts.push(`// at ${place(module.at)}\nmodule ${fresh} ${written.text}`);
        return fresh;
      });
      return { ...written, name };
    });
  visit(top);

  const settles = texts.some((text) => text.includes(settle));
  const sections = [
    heading,
    ...([...modules.values()].some(({ hasWordLoop }) => hasWordLoop) ? [wordLoopNote] : []),
    ...(settles ? [settleDefinition] : []),
    ...texts,
    ...(settles ? ["`undef DELTAWIRE_SETTLE"] : []),
    "// verilator lint_restore\n",
  ];
  return { text: sections.join("\n\n"), modules };
}

/** The module and all below it as Verilog-2005, in one text. It runs the same checks as `simulate`. */
export const toVerilog = (module: Module): string => writeDesign(module.netlist()).text;
