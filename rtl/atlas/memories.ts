import {
  cat,
  clocked,
  defineModule,
  flip,
  input,
  instance,
  lit,
  memory,
  mux,
  signals,
  when,
  type Bits,
} from "../../sim/index.ts";
import { memoryPorts } from "./buses.ts";

export const bootRomBytes = 2048;

/** A block RAM, or a ROM, with a port for instructions and one for data. It ignores page and address bits that it lacks. */
export const pagedMemory = (kind: "ram" | "rom", pages: number, pageBytes: number, init: ArrayLike<number>) =>
  defineModule(`atlas_${kind}`, { clk: input(1), ...memoryPorts }, ({ clk, code, data }) => {
    const words = memory("words", { width: 16, depth: (pages * pageBytes) / 2, init });
    const indexOf = ({ page, address }: Record<"page" | "address", Bits<16>>): Bits =>
      cat(page.resize(Math.log2(pages)), address.slice(Math.log2(pageBytes) - 1, 1));
    const { word, readData } = signals({ word: 16, readData: 16 }, { init: 0 });
    code.word.assign(word);
    data.readData.assign(readData);
    clocked({ clock: clk }, () => {
      when(code.enable, () => word.assign(words.read(indexOf(code))));
      when(data.enable, () => {
        readData.assign(words.read(indexOf(data)));
        if (kind === "ram") when(data.write, () => words.write(indexOf(data), data.writeData));
      });
    });
  });

/** Sends the pages from 0x8000 up to the boot ROM, and the others outside. Without a ROM they read 0. */
export const memoryGate = (bootRom: ArrayLike<number> | undefined) =>
  defineModule(
    "atlas_memory_gate",
    { clk: input(1), cpu: memoryPorts, outside: flip(memoryPorts) },
    ({ clk, cpu, outside }) => {
      const { word, ...fetch } = cpu.code;
      const { readData, ...access } = cpu.data;
      const [fetchesRom, accessesRom] = [fetch.page.msb(), access.page.msb()];
      const rom =
        bootRom &&
        instance("rom", pagedMemory("rom", 1, bootRomBytes, bootRom), {
          clk,
          code: { ...fetch, enable: fetch.enable.and(fetchesRom) },
          data: { ...access, enable: access.enable.and(accessesRom) },
        });

      outside.code.enable.assign(fetch.enable.and(fetchesRom.not()));
      outside.data.enable.assign(access.enable.and(accessesRom.not()));
      for (const name of ["page", "address"] as const) outside.code[name].assign(fetch[name]);
      outside.data.write.assign(access.write);
      for (const name of ["page", "address", "writeData"] as const) outside.data[name].assign(access[name]);

      const { wordFromRom, dataFromRom } = signals({ wordFromRom: 1, dataFromRom: 1 }, { init: 0 });
      clocked({ clock: clk }, () => {
        when(fetch.enable, () => wordFromRom.assign(fetchesRom));
        when(access.enable, () => dataFromRom.assign(accessesRom));
      });
      word.assign(mux(wordFromRom, rom?.code.word ?? lit(16, 0), outside.code.word));
      readData.assign(mux(dataFromRom, rom?.data.readData ?? lit(16, 0), outside.data.readData));
    },
  );
