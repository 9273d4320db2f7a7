import { clocked, defineModule, input, memory, when, type Bits } from "../../sim/index.ts";
import { dataPort, readPort } from "./buses.ts";

const wordIndex = (address: Bits<32>, bytes: number): Bits => address.slice(Math.log2(bytes) - 1, 2);

/** A block RAM with a port for instructions and one for data. If it is `writable`, it takes whole words. */
export const codeMemory = (name: string, bytes: number, init: ArrayLike<number>, writable: boolean) =>
  defineModule(name, { clk: input(1), code: readPort, data: dataPort }, ({ clk, code, data }) => {
    const words = memory("words", { width: 32, depth: bytes / 4, init });
    clocked({ clock: clk }, () => {
      for (const port of [code, data])
        when(port.read, () => port.readData.assign(words.read(wordIndex(port.address, bytes))));
      if (writable) when(data.write, () => words.write(wordIndex(data.address, bytes), data.writeData));
    });
  });

/** A block RAM with a write enable for each byte. */
export const dataMemory = (bytes: number, init: ArrayLike<number>) =>
  defineModule("rv32_ram", { clk: input(1), data: dataPort }, ({ clk, data }) => {
    const words = memory("words", { width: 32, depth: bytes / 4, init });
    const index = wordIndex(data.address, bytes);
    clocked({ clock: clk }, () => {
      when(data.read, () => data.readData.assign(words.read(index)));
      when(data.write, () => words.write(index, data.writeData, { mask: data.lanes }));
    });
  });
