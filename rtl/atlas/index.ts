export { atlas, type AtlasPorts } from "./base-system.ts";
export { atlasCoprocessorPorts, atlasExampleCoprocessor, type AtlasCoprocessorPorts } from "./example-coprocessor.ts";
export type { AtlasOptions, AtlasProcessorOptions } from "./options.ts";
export { atlasProcessor, type AtlasProcessorPorts } from "./processor.ts";
