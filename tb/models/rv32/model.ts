import { branchConditions, divisions, integerOperations, multiplications } from "./arithmetic.ts";
import { decodeInstruction, encodings, type Instruction } from "./encoding.ts";
import { exceptionCodes } from "./names.ts";
import { AddressSpace, Exception, type Rv32ModelOptions, type Size, type Surroundings } from "./platform.ts";
import { PrivilegedState } from "./privileged.ts";

/** One retired instruction, or one trap. All numbers are unsigned. */
export interface Rv32Step {
  readonly pc: number;
  /** The instruction; 0 for an interrupt, or if it could not be fetched. */
  readonly word: number;
  /** What the step costs on the three-stage pipeline. */
  readonly cycles: number;
  /** The register that it writes, unless that is x0. */
  readonly write?: { readonly rd: number; readonly value: number };
  readonly store?: { readonly address: number; readonly size: number; readonly value: number };
  /** The new `mcause` and `mtval`. */
  readonly trap?: { readonly cause: number; readonly value: number };
}

interface Effect {
  readonly cycles: number;
  readonly result?: number;
  readonly target?: number;
  readonly store?: Rv32Step["store"];
}

const costs = { plain: 1, load: 2, jump: 3, multiply: 3, trap: 4, reset: 2 };
const sizeOf = (mnemonic: string): Size => (mnemonic[1] === "b" ? 1 : mnemonic[1] === "h" ? 2 : 4);

/** An instruction-set model of the `rv32` microcontroller without its peripherals. It shares no code with the RTL. */
export class Rv32Model {
  pc: number;
  /** The cycles since reset, whatever software has done to `mcycle`. */
  cycles = 0;
  /** Signed. */
  readonly x: Int32Array;
  readonly #options: Rv32ModelOptions;
  readonly #memory: AddressSpace;
  readonly #csrs: PrivilegedState;

  constructor(options: Rv32ModelOptions = {}) {
    this.pc = options.bootRom === undefined ? 0 : 0x1000_0000;
    this.x = new Int32Array(options.registers ?? 32);
    this.#options = options;
    this.#memory = new AddressSpace(options);
    this.#csrs = new PrivilegedState(options);
    this.#spend(costs.reset, false);
  }

  /** The `mcause` of the interrupt that these requests make due, if any. */
  dueInterrupt(pending: number): number | undefined {
    return this.#csrs.dueInterrupt(pending);
  }

  /** Takes the interrupt that is due, or else runs one instruction. */
  step(surroundings: Surroundings = {}): Rv32Step {
    const interrupt = this.dueInterrupt(surroundings.pending ?? 0);
    if (interrupt !== undefined) return this.#trap(0, interrupt, 0, surroundings.abandonedCycles);
    let word = 0;
    try {
      word = this.#memory.fetch(this.pc);
      return this.#run(word, surroundings);
    } catch (thrown) {
      if (thrown instanceof Exception) return this.#trap(word, thrown.code, thrown.value);
      throw thrown;
    }
  }

  #spend(cycles: number, retired: boolean): void {
    this.cycles += cycles;
    this.#csrs.count(cycles, retired);
  }

  #trap(word: number, cause: number, value: number, abandonedCycles = 0): Rv32Step {
    const step = { pc: this.pc, word, cycles: abandonedCycles + costs.trap, trap: { cause, value } };
    this.pc = this.#csrs.enterTrap(cause, this.pc, value);
    this.#spend(step.cycles, false);
    return step;
  }

  #run(word: number, surroundings: Surroundings): Rv32Step {
    const { pc } = this;
    const instruction = decodeInstruction(word);
    if (instruction === undefined || !this.#implements(instruction))
      throw new Exception(exceptionCodes.illegalInstruction);
    const { cycles, result, target = pc + 4, store } = this.#execute(instruction, surroundings);
    if (target % 4 !== 0) throw new Exception(exceptionCodes.instructionMisaligned, target >>> 0);

    const { rd } = instruction;
    const write = result === undefined || rd === 0 ? undefined : { rd, value: result >>> 0 };
    if (write !== undefined) this.x[rd] = write.value;
    this.pc = target >>> 0;
    this.#spend(cycles, true);
    return { pc, word, cycles, write, store };
  }

  #implements({ mnemonic, rd, rs1, rs2 }: Instruction): boolean {
    const needsM = mnemonic in multiplications || mnemonic in divisions;
    return Math.max(rd, rs1, rs2) < this.x.length && !(needsM && this.#options.multiplyDivide === false);
  }

  #execute(instruction: Instruction, surroundings: Surroundings): Effect {
    const { mnemonic, imm } = instruction;
    const { syntax } = encodings[mnemonic];
    const { pc } = this;
    const [a, b] = [this.x[instruction.rs1], this.x[instruction.rs2]];

    const operation = integerOperations[mnemonic];
    if (operation !== undefined) return { cycles: costs.plain, result: operation(a, syntax === "register" ? b : imm) };
    const multiply = multiplications[mnemonic];
    if (multiply !== undefined) return { cycles: costs.multiply, result: multiply(a, b) };
    const divide = divisions[mnemonic];
    if (divide !== undefined) return { cycles: this.#options.dividerRadix === 2 ? 34 : 18, result: divide(a, b) };
    if (branchConditions[mnemonic]?.(a, b) === true) return { cycles: costs.jump, target: pc + imm };
    if (syntax === "csr" || syntax === "csrImmediate") return this.#accessCsr(instruction, surroundings);

    const [address, size] = [(a + imm) >>> 0, sizeOf(mnemonic)];
    const spare = 32 - 8 * size;
    switch (mnemonic) {
      case "lui":
        return { cycles: costs.plain, result: imm };
      case "auipc":
        return { cycles: costs.plain, result: pc + imm };
      case "jal":
        return { cycles: costs.jump, result: pc + 4, target: pc + imm };
      case "jalr":
        return { cycles: costs.jump, result: pc + 4, target: address & ~1 };
      case "lb":
      case "lh":
        return { cycles: costs.load, result: (this.#memory.load(address, size, 0) << spare) >> spare };
      case "lw":
      case "lbu":
      case "lhu":
        return { cycles: costs.load, result: this.#memory.load(address, size, surroundings.ioValue ?? 0) };
      case "sb":
      case "sh":
      case "sw": {
        const value = (b << spare) >>> spare;
        this.#memory.store(address, size, value);
        return { cycles: costs.plain, store: { address, size, value } };
      }
      case "ecall":
        throw new Exception(exceptionCodes.environmentCall);
      case "ebreak":
        throw new Exception(exceptionCodes.breakpoint);
      case "mret":
        return { cycles: costs.jump, target: this.#csrs.leaveTrap() };
      default: // FENCE, FENCE.I, WFI and a branch that is not taken
        return { cycles: costs.plain };
    }
  }

  #accessCsr({ mnemonic, rs1, imm, csr }: Instruction, surroundings: Surroundings): Effect {
    const old = this.#csrs.read(csr, surroundings);
    const [source, operand] = mnemonic.endsWith("i") ? [imm, imm] : [rs1, this.x[rs1]];
    if (mnemonic.startsWith("csrrw")) this.#csrs.write(csr, operand >>> 0);
    else if (source !== 0) this.#csrs.write(csr, (mnemonic.startsWith("csrrs") ? old | operand : old & ~operand) >>> 0);
    return { cycles: costs.plain, result: old };
  }
}
