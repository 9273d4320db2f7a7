import { clocked, defineModule, flip, input, memory, signal, when, type Bits } from "../../../sim/index.ts";
import { codeBus, dataBus } from "../cpu/ports.ts";

/** A block RAM with a port for code and one for data. Addresses past its size alias. */
export const dualPortRam = (bytes: number, init: ArrayLike<number>) =>
  defineModule("zpu_ram", { clk: input(1), code: flip(codeBus), data: flip(dataBus) }, ({ clk, code, data }) => {
    const words = memory("words", { width: 32, depth: bytes / 4, init });
    const indexOf = (address: Bits<16>): Bits => address.slice(Math.log2(bytes) - 1, 2);
    for (const [name, port] of Object.entries({ code, data })) {
      const word = signal(`${name}_word`, 32, { init: 0 });
      port.read_data.assign(word);
      clocked({ clock: clk }, () => when(port.read, () => word.assign(words.read(indexOf(port.address)))));
    }
    clocked({ clock: clk }, () => when(data.write, () => words.write(indexOf(data.address), data.write_data)));
  });
