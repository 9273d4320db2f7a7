import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fileError } from "../sim/files/read.ts";
import { InputError, type Module } from "../sim/index.ts";
import { coreNames, loadCore } from "../tb/cores.ts";

/** For the help text of a DESIGN argument. */
export const designHelp = "a core, or file.ts#export (the name may be left out if the file exports one module)";

const sourceFile = /^(.+\.[cm]?[jt]sx?)(?:#([^#]*))?$/is;

/** The file that a DESIGN argument names, unless it is a core. */
export const designFile = (spec: string): string | undefined => sourceFile.exec(spec)?.[1];

/** The module that a DESIGN argument names. `image` is the path of a program for a processor's memory. */
export async function loadDesign(spec: string, { image }: { readonly image?: string } = {}): Promise<Module> {
  const [, file, name] = sourceFile.exec(spec) ?? [];
  if (file === undefined) return coreDesign(spec, image);
  if (image !== undefined) throw new InputError(`--image is for the processor cores, not for ${spec}.`);
  return chooseModule(file, await exportsOf(file), name || undefined);
}

async function coreDesign(name: string, image: string | undefined): Promise<Module> {
  if (!coreNames.includes(name))
    throw new InputError(`"${name}" is neither a core nor file.ts#export. The cores are: ${coreNames.join(", ")}.`);
  const core = await loadCore(name);
  if (image !== undefined && core.processor === undefined)
    throw new InputError(`--image is for the processor cores, and ${name} is not one.`);
  return core.design({ image });
}

/** By its form, since the user's file may have loaded another copy of the library. */
const isModule = (value: unknown): value is Module =>
  isRecord(value) && typeof value.name === "string" && typeof value.netlist === "function" && isRecord(value.ports);

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

function chooseModule(file: string, exported: Record<string, unknown>, name: string | undefined): Module {
  const modules = Object.entries(exported).filter(([, value]) => isModule(value));
  const choices =
    modules.length === 0 ? "It exports no module." : `Its modules are: ${modules.map(([key]) => key).join(", ")}.`;
  const distinct = new Set(modules.map(([, value]) => value));
  const chosen = name ?? (distinct.size === 1 ? modules[0][0] : "default");
  const value = Object.hasOwn(exported, chosen) ? exported[chosen] : undefined;
  if (isModule(value)) return value;
  if (typeof value === "function") {
    throw new InputError(
      `${file}: ${chosen} is a function, not a module. Export what it returns: export const top = ${chosen}(…).`,
    );
  }
  if (name === undefined) throw new InputError(`${file}: name a module, as in ${file}#top. ${choices}`);
  throw new InputError(
    `${file}: ${value === undefined ? `there is no export named ${name}` : `${name} is not a module`}. ${choices}`,
  );
}

let loaders: Promise<void> | undefined;

/** For the whole process, not in a namespace, so that the user's file shares this copy of the library where it can. */
async function registerLoaders(): Promise<void> {
  // From source tsx is loaded already, and a second pass would spoil the paths in its source maps.
  if (import.meta.url.endsWith(".ts")) return;
  process.setSourceMapsEnabled(true);
  (await import("tsx/cjs/api")).register();
  (await import("tsx/esm/api")).register();
}

async function exportsOf(file: string): Promise<Record<string, unknown>> {
  try {
    statSync(file);
  } catch (error) {
    throw fileError(file, "read", error);
  }
  await (loaders ??= registerLoaders());
  try {
    const loaded: Record<string, unknown> = await import(pathToFileURL(resolve(file)).href);
    // A CommonJS file's exports all arrive as `default`.
    const { default: inner, "module.exports": _same, ...named } = loaded;
    return isRecord(inner) && !isModule(inner) ? { ...named, ...inner } : { ...named, default: inner };
  } catch (error) {
    if (error instanceof Error && ["DesignError", "InputError"].includes(error.name)) throw error;
    throw new InputError(`${file}: cannot load: ${describeFailure(error)}`, { cause: error });
  }
}

/** The message, and the first place in the user's code if the stack has one. */
function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const place = error.stack?.split("\n").find((line) => /^\s+at .*:\d+/.test(line) && !/node_modules|node:/.test(line));
  return place === undefined ? error.message : `${error.message}\n${place}`;
}
