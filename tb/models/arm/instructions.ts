import { operate, rotatedImmediate, shift, shiftByImmediate, type Shifted } from "./arithmetic.ts";
import { bit, bits, rotateRight, type InstructionClass } from "./encoding.ts";
import { userMode, type ArmState } from "./state.ts";

/** What an instruction may do. Register 15 reads as its address plus 8, and a write to it jumps. */
export interface Machine {
  readonly state: ArmState;
  get(register: number, mode?: number): number;
  set(register: number, value: number, mode?: number): void;
  /** Both ignore the address bits below the size. */
  load(address: number, bytes: number): number;
  store(address: number, bytes: number, value: number): void;
  readCoprocessor(register: number): number;
  writeCoprocessor(register: number, value: number): void;
  trap(exception: "undefined" | "swi"): void;
}

const pc = 15;
const fields = (word: number) => ({ n: bits(word, 19, 16), d: bits(word, 15, 12), s: bits(word, 11, 8), m: word & 15 });

function shifterOperand(word: number, cpu: Machine): Shifted {
  const { s, m } = fields(word);
  const { c } = cpu.state.flags;
  if (bit(word, 25)) return rotatedImmediate(word, c);
  return bit(word, 4)
    ? shift(bits(word, 6, 5), cpu.get(m), cpu.get(s) & 0xff, c)
    : shiftByImmediate(word, cpu.get(m), c);
}

function loadSized(cpu: Machine, address: number, bytes: number): number {
  const value = cpu.load(address, bytes);
  return bytes === 4 ? rotateRight(value, 8 * (address & 3)) : value;
}

function transfer(word: number, cpu: Machine, offset: number, bytes: number, signed = false): void {
  const { n, d } = fields(word);
  const [base, data] = [cpu.get(n), cpu.get(d)];
  const moved = (bit(word, 23) ? base + offset : base - offset) >>> 0;
  const address = bit(word, 24) ? moved : base;
  if ((!bit(word, 24) || bit(word, 21)) && n !== pc) cpu.set(n, moved);
  if (!bit(word, 20)) return cpu.store(address, bytes, data);
  const [value, spare] = [loadSized(cpu, address, bytes), 32 - 8 * bytes];
  cpu.set(d, signed ? (value << spare) >> spare : value);
}

function block(word: number, cpu: Machine): void {
  const { n } = fields(word);
  const list = Array.from({ length: 16 }, (_, register) => register).filter((register) => bit(word, register));
  const [base, span] = [cpu.get(n), 4 * list.length];
  const [decrementAfter, incrementAfter, decrementBefore, incrementBefore] = [
    base - span + 4,
    base,
    base - span,
    base + 4,
  ];
  const start = [decrementAfter, incrementAfter, decrementBefore, incrementBefore][bits(word, 24, 23)];
  const addressOf = (place: number): number => (start + 4 * place) >>> 0;
  const returns = bit(word, 22) && bit(word, 20) && bit(word, pc);
  const mode = bit(word, 22) && !returns ? userMode : cpu.state.mode;
  if (!bit(word, 20)) list.forEach((register, place) => cpu.store(addressOf(place), 4, cpu.get(register, mode)));
  if (bit(word, 21) && n !== pc) cpu.set(n, bit(word, 23) ? base + span : base - span);
  if (bit(word, 20)) list.forEach((register, place) => cpu.set(register, cpu.load(addressOf(place), 4), mode));
  if (returns) cpu.state.cpsr = cpu.state.spsr;
}

/** What each class of instruction does once its condition has passed. */
export const instructions: Readonly<Record<InstructionClass, (word: number, cpu: Machine) => void>> = {
  data(word, cpu) {
    const { n, d } = fields(word);
    const { state } = cpu;
    const { result, flags } = operate(bits(word, 24, 21), cpu.get(n), shifterOperand(word, cpu), state.flags);
    const hasResult = bits(word, 24, 23) !== 2;
    if (hasResult) cpu.set(d, result);
    if (!bit(word, 20)) return;
    if (hasResult && d === pc) state.cpsr = state.spsr;
    else state.flags = flags;
  },
  multiply(word, cpu) {
    const { n: destination, d: addend, s, m } = fields(word);
    const result = (Math.imul(cpu.get(m), cpu.get(s)) + (bit(word, 21) ? cpu.get(addend) : 0)) | 0;
    cpu.set(destination, result);
    if (bit(word, 20)) cpu.state.flags = { ...cpu.state.flags, n: result < 0, z: result === 0 };
  },
  swap(word, cpu) {
    const { n, d, m } = fields(word);
    const bytes = bit(word, 22) ? 1 : 4;
    const old = loadSized(cpu, cpu.get(n), bytes);
    cpu.store(cpu.get(n), bytes, cpu.get(m));
    cpu.set(d, old);
  },
  transfer(word, cpu) {
    const offset = bit(word, 25) ? shiftByImmediate(word, cpu.get(word & 15), cpu.state.flags.c)[0] : word & 0xfff;
    transfer(word, cpu, offset, bit(word, 22) ? 1 : 4);
  },
  narrow(word, cpu) {
    const { s: high, m } = fields(word);
    transfer(word, cpu, bit(word, 22) ? 16 * high + m : cpu.get(m), bit(word, 5) ? 2 : 1, bit(word, 6));
  },
  block,
  branch(word, cpu) {
    if (bit(word, 24)) cpu.set(14, cpu.get(pc) - 4);
    cpu.set(pc, cpu.get(pc) + ((word << 8) >> 6));
  },
  mrs: (word, cpu) => cpu.set(fields(word).d, bit(word, 22) ? cpu.state.spsr : cpu.state.cpsr),
  msr(word, cpu) {
    const value = bit(word, 25) ? rotatedImmediate(word, false)[0] : cpu.get(word & 15);
    const allowed = cpu.state.mode === userMode ? [3] : [0, 1, 2, 3];
    const mask = allowed.reduce((sum, field) => (bit(word, 16 + field) ? sum | (0xff << (8 * field)) : sum), 0);
    const register = bit(word, 22) ? "spsr" : "cpsr";
    cpu.state[register] = (cpu.state[register] & ~mask) | (value & mask);
  },
  coprocessor(word, cpu) {
    const { n, d } = fields(word);
    if (!bit(word, 20))
      return cpu.state.mode === userMode ? cpu.trap("undefined") : cpu.writeCoprocessor(n, cpu.get(d));
    const value = cpu.readCoprocessor(n);
    if (d !== pc) cpu.set(d, value);
    else cpu.state.cpsr = (cpu.state.cpsr & 0x0fff_ffff) | (value & 0xf000_0000);
  },
  swi: (_, cpu) => cpu.trap("swi"),
  undefined: (_, cpu) => cpu.trap("undefined"),
};
