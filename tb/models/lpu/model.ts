import type { Retirement } from "../../harness/events.ts";
import { LpuDataSpace } from "./data-space.ts";
import { decodeLpu } from "./opcodes.ts";

const signed = (byte: number): number => (byte < 0x80 ? byte : byte - 0x100);

/** Pop the top `t` and the next `n`, and push the result. */
const binary: Partial<Record<string, (t: number, n: number) => number | boolean>> = {
  add: (t, n) => t + n,
  and: (t, n) => t & n,
  or: (t, n) => t | n,
  xor: (t, n) => t ^ n,
  sub: (t, n) => n - t,
  eq: (t, n) => t === n,
  neq: (t, n) => t !== n,
  lessthan: (t, n) => signed(t) < signed(n),
  lessthanorequal: (t, n) => signed(t) <= signed(n),
  ulessthan: (t, n) => t < n,
  ulessthanorequal: (t, n) => t <= n,
  lshiftright: (t, n) => n >> Math.min(t, 8),
  ashiftleft: (t, n) => n << Math.min(t, 8),
  ashiftright: (t, n) => signed(n) >> Math.min(t, 8),
};

/** The LPU at the level of instructions, for `lockstep`. Its effects are `sp`, `address`, `stored` and `cycle`. */
export class LpuModel {
  readonly data = new LpuDataSpace();
  page = 0;
  pc = 0;
  sp = 0xff;
  /** The clocks so far, with those of the coprocessors. */
  cycles = 0;
  #selectedPage = 0;
  #afterIm = false;
  #written: { address?: number; stored?: number } = {};

  constructor(private readonly program: ArrayLike<number>) {}

  step(): Retirement {
    const pc = 256 * this.page + this.pc;
    const word = pc < this.program.length ? this.program[pc] : 0;
    const { name = "nop", operand } = decodeLpu(word);
    const cycle = (this.cycles += 3);
    this.#written = {};
    this.page = this.#selectedPage;
    this.pc = (this.#execute(name, operand) ?? this.pc + 1) & 0xff;
    this.#afterIm = name === "im";
    return { pc, word, effects: { sp: this.sp, ...this.#written, cycle } };
  }

  #store(address: number, value: number): undefined {
    this.#written = { address: address & 0xff, stored: value & 0xff };
    this.cycles += this.data.write(address & 0xff, value & 0xff);
  }

  #pop(): number {
    const value = this.data.read(this.sp);
    this.sp = (this.sp + 1) & 0xff;
    return value;
  }

  #push(value: number): undefined {
    this.sp = (this.sp - 1) & 0xff;
    this.#store(this.sp, value);
  }

  /** Returns the target of a jump. */
  #execute(name: string, operand: number): number | undefined {
    const { pc, sp } = this;
    const slot = (): number => this.data.read((sp + operand) & 0xff);
    const operation = binary[name];
    if (operation !== undefined) return this.#push(Number(operation(this.#pop(), this.#pop())));
    switch (name) {
      case "im":
        return this.#push(this.#afterIm ? 128 * this.#pop() + (operand & 0x7f) : operand);
      case "loadsp":
        return this.#push(slot());
      case "storesp":
        return this.#store(sp + operand, this.#pop());
      case "addsp":
        return this.#push(this.#pop() + slot());
      case "pushsp":
        return this.#push(sp);
      case "pushspadd":
        return this.#push(sp + this.#pop());
      case "pushpc":
        return this.#push(pc);
      case "load":
        return this.#push(this.data.read(this.#pop()));
      case "store":
        return this.#store(this.#pop(), this.#pop());
      case "not":
        return this.#push(255 - this.#pop());
      case "neg":
        return this.#push(-this.#pop());
      case "flip":
        return this.#push(Number.parseInt(this.#pop().toString(2).padStart(8, "0").split("").reverse().join(""), 2));
      case "poppc":
        return this.#pop();
      case "poppcrel":
        return pc + this.#pop();
      case "call":
      case "callpcrel": {
        const target = this.#pop() + (name === "call" ? 0 : pc);
        this.#push(pc + 1);
        return target;
      }
      case "eqbranch":
      case "neqbranch": {
        const [distance, condition] = [this.#pop(), this.#pop()];
        return (condition === 0) === (name === "eqbranch") ? pc + distance : undefined;
      }
      case "popsp":
        this.sp = this.#pop();
        break;
      case "page":
        this.#selectedPage = operand;
    }
    return undefined;
  }
}
