import {
  anyOf,
  cat,
  clocked,
  decode,
  defineModule,
  input,
  instance,
  lit,
  match,
  mux,
  output,
  select,
  signal,
  when,
  wire,
  type Bits,
  type StructSignal,
} from "../../../sim/index.ts";
import type { CpuConfig } from "../options.ts";
import { Csr, csrAddresses } from "./csr-addresses.ts";
import {
  baseInstructions,
  Format,
  formats,
  multiplyDivideInstructions,
  type InstructionTable,
} from "./instructions.ts";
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

/** Looks at the opcode first, and then at the few rows that have it. */
function lookUp(instruction: Bits<32>, table: InstructionTable, decoded: StructSignal<typeof Decoded>): void {
  const unknown = { mnemonic: "unknown", action: "illegal", alu: "add" } as const;
  const rows = Object.entries(table).map(([mnemonic, [bits, control]]) => [bits, { ...control, mnemonic }] as const);
  const byOpcode = match(instruction.slice(6, 0));
  for (const opcode of new Set(rows.map(([bits]) => bits.slice(-7)))) {
    const sharing = rows.filter(([bits]) => bits.endsWith(opcode));
    byOpcode.case(opcode, () => decode(instruction, decoded, unknown, sharing));
  }
  byOpcode.otherwise(() => decoded.assign(unknown));
}

function lookUpCsr(instruction: Bits<32>, decoded: StructSignal<typeof Decoded>): void {
  const address = instruction.slice(31, 20);
  // CSRRS and CSRRC with x0, or with a constant 0, only read.
  const writes = instruction.bit(13).not().or(instruction.slice(19, 15).any());
  const refuse = (): void => decoded.action.assign("illegal");

  const byAddress = match(address);
  for (const name of Csr.names) byAddress.case(csrAddresses[name], () => decoded.csr.assign(name));
  byAddress.otherwise(refuse);
  when(writes.and(address.ge(0xc00)), refuse);
  decoded.writesCsr.assign(writes);
}

/** Stage 2: looks the instruction up in the tables, and reads its operands. */
export const decodeStage = ({ registers, multiplyDivide }: CpuConfig) =>
  defineModule("rv32_decode", ports, (io) => {
    const { pc, instruction, unmapped } = io.fetched;
    const [rd, rs1, rs2] = [instruction.slice(11, 7), instruction.slice(19, 15), instruction.slice(24, 20)];
    const table = { ...baseInstructions, ...(multiplyDivide ? multiplyDivideInstructions : {}) };

    const format = signal("format", Format);
    format.assign(select(instruction.slice(14, 0), formats, Format.lit("none")));
    const hasRd = format.is("R", "I", "U", "J", "C", "Z");
    const hasRs1 = format.is("R", "I", "S", "B", "C");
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
          pc,
          instruction,
          funct3: instruction.slice(14, 12),
          rd: mux(hasRd, rd, 0),
          a: mux(hasRs1, file.rs1.value, rs1.zext(32)),
          b: mux(hasRs2, file.rs2.value, immediate),
          immediate,
        });
        lookUp(instruction, table, io.decoded);
        when(format.is("C", "Z"), () => lookUpCsr(instruction, io.decoded));

        if (registers === 16) {
          const namesUpperRegister = anyOf([hasRd.and(rd.msb()), hasRs1.and(rs1.msb()), hasRs2.and(rs2.msb())]);
          when(namesUpperRegister, () => io.decoded.action.assign("illegal"));
        }
        when(unmapped, () => io.decoded.action.assign("fetchFault"));
      });
    });
  });
