export { atlas, type AtlasPorts } from "./base-system.ts";
export { atlasCoprocessorPorts, atlasExampleCoprocessor, type AtlasCoprocessorPorts } from "./example-coprocessor.ts";
export type { AtlasOptions, AtlasCoreOptions } from "./options.ts";
export { atlasCore, type AtlasCorePorts } from "./processor.ts";
