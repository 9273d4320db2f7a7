import { defineModule, input, mux, output } from "../../../sim/index.ts";
import { swapBytes } from "./alu.ts";
import { Accessed, WriteBack } from "./stages.ts";

const ports = { accessed: input(Accessed), readData: input(16), writeBack: output(WriteBack) };

/** WB: the result, or the word that the memory has just read. */
export const writeBackStage = defineModule("atlas_write_back", ports, ({ accessed, readData, writeBack }) => {
  const loaded = mux(accessed.odd, swapBytes(readData), readData);
  writeBack.assign({ enable: accessed.writes, rd: accessed.rd, value: mux(accessed.loads, loaded, accessed.result) });
});
