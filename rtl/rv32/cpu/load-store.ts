import { cat, defineModule, enumeration, input, lit, mux, output, signal, wire } from "../../../sim/index.ts";
import { dataBus } from "../buses.ts";
import { Decoded } from "./stages.ts";

const Size = enumeration("size", ["byte", "half", "word"]);

const ports = {
  decoded: input(Decoded),
  start: input(1),
  bus: dataBus,
  misaligned: output(1),
  /** What a load gives, in the cycle after `start`. */
  value: output(32),
};

/** Moves bytes and halfwords between the low end of a register and their lanes on the bus. */
export const loadStoreUnit = defineModule("rv32_load_store", ports, (io) => {
  const { action, funct3, a, b, immediate } = io.decoded;
  const address = a.add(immediate);
  const offset = address.slice(1, 0);
  const size = signal("size", Size);
  size.assign(funct3.slice(1, 0));

  io.bus.enable.assign(io.start.and(action.is("load", "store")));
  io.bus.write.assign(action.is("store"));
  io.bus.address.assign(address);
  io.bus.lanes.assign(size.select({ byte: lit(4, 0b0001), half: 0b0011, word: 0b1111 }).shl(offset));
  io.bus.writeData.assign(size.select({ byte: b.slice(7, 0).repeat(4), half: b.slice(15, 0).repeat(2), word: b }));
  io.misaligned.assign(
    size.select({ byte: io.bus.wordsOnly, half: io.bus.wordsOnly.or(offset.bit(0)), word: offset.any() }),
  );

  const lowered = wire("lowered", io.bus.readData.shr(cat(offset, lit(3, 0))));
  const [byte, half] = [lowered.slice(7, 0), lowered.slice(15, 0)];
  const unsigned = funct3.bit(2);
  io.value.assign(
    size.select({
      byte: mux(unsigned, byte.zext(32), byte.sext(32)),
      half: mux(unsigned, half.zext(32), half.sext(32)),
      word: io.bus.readData,
    }),
  );
});
