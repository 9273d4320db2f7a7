import {
  anyOf,
  cat,
  clocked,
  decode,
  defineModule,
  input,
  instance,
  lit,
  mux,
  output,
  signal,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import type { CpuConfig } from "../options.ts";
import { baseInstructions, Control, Mnemonic, multiplyDivideInstructions } from "./instructions.ts";
import { registerFile } from "./register-file.ts";
import { Decoded, Fetched, WriteBack } from "./stages.ts";

const ports = {
  clk: input(1),
  advance: input(1),
  fetched: input(Fetched),
  writeBack: input(WriteBack),
  decoded: output(Decoded, { init: 0 }),
};

const immediates = (word: Bits<32>) => ({
  S: cat(word.slice(31, 25), word.slice(11, 7)).sext(32),
  B: cat(word.bit(31), word.bit(7), word.slice(30, 25), word.slice(11, 8), lit(1, 0)).sext(32),
  U: cat(word.slice(31, 12), lit(12, 0)),
  J: cat(word.bit(31), word.slice(19, 12), word.bit(20), word.slice(30, 21), lit(1, 0)).sext(32),
});

/** Stage 2: looks the instruction up in the table, and reads its operands. */
export const decodeStage = ({ registers, multiplyDivide }: CpuConfig) =>
  defineModule("rv32_decode", ports, (io) => {
    const { pc, instruction, unmapped } = io.fetched;
    const [rd, rs1, rs2] = [instruction.slice(11, 7), instruction.slice(19, 15), instruction.slice(24, 20)];

    const table = { ...baseInstructions, ...(multiplyDivide ? multiplyDivideInstructions : {}) };
    const control = signal("control", { ...Control, mnemonic: Mnemonic });
    decode(
      instruction,
      control,
      { mnemonic: "unknown", format: "none", action: "illegal", alu: "add" },
      Object.entries(table).map(([mnemonic, [pattern, row]]) => [pattern, { ...row, mnemonic }]),
    );

    const { format } = control;
    const hasRd = format.is("R", "I", "U", "J", "Z");
    const hasRs1 = format.is("R", "I", "S", "B");
    const hasRs2 = format.is("R", "S", "B");
    const immediate = wire("immediate", format.select(immediates(instruction), instruction.slice(31, 20).sext(32)));

    const file = instance("registers", registerFile(registers), {
      clk: io.clk,
      write: io.writeBack,
      rs1: { index: rs1 },
      rs2: { index: rs2 },
    });

    clocked({ clock: io.clk }, () => {
      when(io.advance, () => {
        io.decoded.assign({
          ...control,
          pc,
          instruction,
          funct3: instruction.slice(14, 12),
          rd: mux(hasRd, rd, 0),
          a: mux(hasRs1, file.rs1.value, rs1.zext(32)),
          b: mux(hasRs2, file.rs2.value, immediate),
          immediate,
        });
        if (registers === 16) {
          const namesUpperRegister = anyOf([hasRd.and(rd.msb()), hasRs1.and(rs1.msb()), hasRs2.and(rs2.msb())]);
          when(namesUpperRegister, () => io.decoded.action.assign("illegal"));
        }
        when(unmapped, () => io.decoded.action.assign("fetchFault"));
      });
    });
  });
