import type { Disassembler } from "../../harness/events.ts";
import { bit, bits, classify, rotateRight } from "./encoding.ts";

const conditions = "eq ne cs cc mi pl vs vc hi ls ge lt gt le  nv".split(" ");
const operations = "and eor sub rsb add adc sbc rsc tst teq cmp cmn orr mov bic mvn".split(" ");
const shifts = ["lsl", "lsr", "asr", "ror"];

export const registerName = (number: number): string => ["sp", "lr", "pc"][number - 13] ?? `r${number}`;
const constant = (value: number, sign = ""): string => `#${sign}${value < 256 ? value : `0x${value.toString(16)}`}`;

function shiftedRegister(word: number): string {
  const [rm, kind, amount] = [registerName(bits(word, 3, 0)), shifts[bits(word, 6, 5)], bits(word, 11, 7)];
  if (bit(word, 4)) return `${rm}, ${kind} ${registerName(bits(word, 11, 8))}`;
  if (amount > 0) return `${rm}, ${kind} #${amount}`;
  return kind === "lsl" ? rm : kind === "ror" ? `${rm}, rrx` : `${rm}, ${kind} #32`;
}

/** The text of an ARMv4 instruction in unified syntax, or `.word` for one that STORM does not have. */
export const disassembleArm: Disassembler = (word, pc, nameOf) => {
  const [rn, rd, rs, rm] = [16, 12, 8, 0].map((low) => registerName(bits(word, low + 3, low)));
  const flag = (place: number, text: string, otherwise = ""): string => (bit(word, place) ? text : otherwise);
  const line = (name: string, ...operands: string[]): string =>
    `${name}${conditions[word >>> 28]} ${operands.join(", ")}`;
  const operand = flag(25, constant(rotateRight(word & 0xff, 2 * bits(word, 11, 8))), shiftedRegister(word));
  const sign = flag(23, "", "-");
  const address = (offset: string): string => flag(24, `[${rn}, ${offset}]${flag(21, "!")}`, `[${rn}], ${offset}`);
  const status = flag(22, "spsr", "cpsr");

  switch (classify(word)) {
    case "data": {
      const name = operations[bits(word, 24, 21)];
      if (bits(word, 24, 23) === 2) return line(name, rn, operand);
      return line(name + flag(20, "s"), ...(name === "mov" || name === "mvn" ? [rd] : [rd, rn]), operand);
    }
    case "multiply":
      return line(flag(21, "mla", "mul") + flag(20, "s"), rn, rm, rs, ...(bit(word, 21) ? [rd] : []));
    case "swap":
      return line(`swp${flag(22, "b")}`, rd, rm, `[${rn}]`);
    case "transfer": {
      const name = flag(20, "ldr", "str") + flag(22, "b") + flag(24, "", flag(21, "t"));
      return line(name, rd, address(flag(25, sign + shiftedRegister(word), constant(word & 0xfff, sign))));
    }
    case "narrow": {
      const offset = flag(22, constant(16 * bits(word, 11, 8) + (word & 15), sign), sign + rm);
      return line(flag(20, "ldr", "str") + flag(6, "s") + flag(5, "h", "b"), rd, address(offset));
    }
    case "block": {
      const list = Array.from({ length: 16 }, (_, number) => flag(number, registerName(number))).filter(Boolean);
      const name = flag(20, "ldm", "stm") + flag(23, "i", "d") + flag(24, "b", "a");
      return line(name, rn + flag(21, "!"), `{${list.join(", ")}}${flag(22, "^")}`);
    }
    case "branch": {
      const target = (pc + 8 + ((word << 8) >> 6)) >>> 0;
      const name = nameOf(target);
      return line(flag(24, "bl", "b"), `0x${target.toString(16)}${name === undefined ? "" : ` <${name}>`}`);
    }
    case "mrs":
      return line("mrs", rd, status);
    case "msr":
      return line(
        "msr",
        `${status}_${flag(19, "f")}${flag(18, "s")}${flag(17, "x")}${flag(16, "c")}`,
        flag(25, operand, rm),
      );
    case "coprocessor": {
      const [first, crn, crm, second] = [bits(word, 23, 21), bits(word, 19, 16), word & 15, bits(word, 7, 5)];
      return line(flag(20, "mrc", "mcr"), `p15, ${first}, ${rd}, c${crn}, c${crm}, ${second}`);
    }
    case "swi":
      return line("swi", constant(bits(word, 23, 0)));
    case "undefined":
      return `.word 0x${word.toString(16).padStart(8, "0")}`;
  }
};
