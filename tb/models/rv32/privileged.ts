import { csrAddresses as csr, csrNames, exceptionCodes } from "./names.ts";
import { Exception, type Rv32ModelOptions, type Surroundings } from "./platform.ts";

const [MIE, MPIE, MPP, MTI] = [0x8, 0x80, 0x1800, 0x80];
const interruptBit = 0x8000_0000;

/** A 64-bit counter whose next count is skipped if software has just written it. */
class Counter {
  value = 0n;
  #written = false;

  write(half: 0 | 1, word: number): void {
    const shift = BigInt(32 * half);
    this.value = (this.value & ~(0xffff_ffffn << shift)) | (BigInt(word) << shift);
    this.#written = true;
  }

  count(amount: number): void {
    if (!this.#written) this.value = BigInt.asUintN(64, this.value + BigInt(amount));
    this.#written = false;
  }
}

const half = (value: bigint, address: number): number =>
  Number(BigInt.asUintN(32, (address & 0x80) === 0 ? value : value >> 32n));

/** Machine mode: the CSRs, and the ways into and out of a trap. */
export class PrivilegedState {
  readonly #stored = new Map<number, number>();
  readonly #writableBits: ReadonlyMap<number, number>;
  readonly #originalMret: boolean;
  readonly #cycle = new Counter();
  readonly #instret = new Counter();
  /** `mcountinhibit` as it was when the present instruction began. */
  #inhibit = 0;

  constructor({ registers, multiplyDivide = true, vectored = true, originalMret = false }: Rv32ModelOptions) {
    this.#originalMret = originalMret;
    this.#stored.set(csr.mstatus, MPP);
    this.#stored.set(csr.misa, 0x4000_0000 + (registers === 16 ? 0x10 : 0x100) + (multiplyDivide ? 0x1000 : 0));
    this.#writableBits = new Map([
      [csr.mstatus, MIE | MPIE],
      [csr.mie, MTI],
      [csr.mtvec, vectored ? ~0b10 : ~0b11],
      [csr.mcountinhibit, 0b101],
      [csr.mscratch, ~0],
      [csr.mepc, ~0b11],
      [csr.mcause, interruptBit | 0x1f],
      [csr.mtval, ~0],
    ]);
  }

  read(address: number, { pending = 0, time = 0n }: Surroundings = {}): number {
    const name = csrNames.get(address);
    if (name === undefined) throw new Exception(exceptionCodes.illegalInstruction);
    if (/^m?cycleh?$/.test(name)) return half(this.#cycle.value, address);
    if (/^m?instreth?$/.test(name)) return half(this.#instret.value, address);
    if (/^timeh?$/.test(name)) return half(time, address);
    return address === csr.mip ? pending : (this.#stored.get(address) ?? 0);
  }

  write(address: number, value: number): void {
    if (address >= 0xc00) throw new Exception(exceptionCodes.illegalInstruction);
    if (address === csr.mcycle || address === csr.mcycleh) this.#cycle.write(address === csr.mcycle ? 0 : 1, value);
    if (address === csr.minstret || address === csr.minstreth)
      this.#instret.write(address === csr.minstret ? 0 : 1, value);
    const writable = this.#writableBits.get(address);
    if (writable !== undefined)
      this.#stored.set(address, ((this.read(address) & ~writable) | (value & writable)) >>> 0);
  }

  /** Ends an instruction or a trap. */
  count(cycles: number, retired: boolean): void {
    this.#cycle.count((this.#inhibit & 0b001) === 0 ? cycles : 0);
    this.#instret.count((this.#inhibit & 0b100) === 0 && retired ? 1 : 0);
    this.#inhibit = this.read(csr.mcountinhibit);
  }

  /** The `mcause` of the interrupt that must be taken now, if any. */
  dueInterrupt(pending: number): number | undefined {
    if ((this.read(csr.mstatus) & MIE) === 0) return undefined;
    if ((pending & this.read(csr.mie) & MTI) !== 0) return interruptBit + 7;
    return pending >>> 16 === 0 ? undefined : interruptBit + 31 - Math.clz32(pending);
  }

  /** Returns the handler's address. */
  enterTrap(cause: number, pc: number, value: number): number {
    this.write(csr.mstatus, (this.read(csr.mstatus) & MIE) === 0 ? 0 : MPIE);
    this.write(csr.mepc, pc);
    this.write(csr.mcause, cause);
    this.write(csr.mtval, value);
    const mtvec = this.read(csr.mtvec);
    const throughTable = cause >= interruptBit && mtvec % 4 === 1;
    return ((mtvec & ~0b11) + (throughTable ? 4 * (cause - interruptBit) : 0)) >>> 0;
  }

  /** Returns the address to go on at. */
  leaveTrap(): number {
    this.write(csr.mstatus, (this.read(csr.mstatus) & MPIE) === 0 ? MPIE : MPIE | MIE);
    const [mepc, mcause] = [this.read(csr.mepc), this.read(csr.mcause)];
    if (!this.#originalMret) return mepc;
    for (const address of [csr.mepc, csr.mcause, csr.mtval]) this.write(address, 0);
    return mcause === exceptionCodes.breakpoint || mcause === exceptionCodes.environmentCall ? (mepc + 4) >>> 0 : mepc;
  }
}
