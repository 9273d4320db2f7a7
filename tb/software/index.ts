export { elfMachines } from "./images/elf.ts";
export { fitImage, type MemoryRegion } from "./images/fit.ts";
export { imageOfWords, symbolAt, type Image, type ImageTarget } from "./images/image.ts";
export { loadImage, parseImage } from "./images/load.ts";
export { toBinary, toHexWords, toSrecords } from "./images/write.ts";
export { assemble, assembleFile } from "./assembler/assemble.ts";
export type { Encoder, InstructionSet } from "./assembler/instruction-set.ts";
export type { Statement } from "./assembler/statement.ts";
