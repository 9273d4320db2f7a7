import { cat, lit, signals, type Bits, type Operand, type Pattern, type Signal } from "../../../sim/index.ts";
import type { CpuConfig } from "../options.ts";

/** The bits of the CSRs that are stored. */
export const declareCsrs = () =>
  signals(
    {
      mstatus: { mpie: 1, mie: 1 },
      mie: { mtie: 1 },
      mtvec: { base: 30, vectored: 1 },
      mcountinhibit: { ir: 1, cy: 1 },
      mscratch: 32,
      mepc: { word: 30 },
      mcause: { interrupt: 1, code: 5 },
      mtval: 32,
      mcycle: 64,
      minstret: 64,
    },
    { init: 0 },
  );

/** Without `write`, a write is ignored; at an address from 0xc00 up it is an illegal instruction. */
interface Csr {
  readonly address: Pattern;
  readonly read: Operand<32>;
  readonly write?: (value: Bits<32>) => void;
}

const zeros = <W extends number>(width: W): Bits<W> => lit(width, 0);
const low = (counter: Bits<64>): Bits<32> => counter.slice(31, 0);
const high = (counter: Bits<64>): Bits<32> => counter.slice(63, 32);

const plain = (address: number, register: Signal<32>): Csr => ({
  address,
  read: register,
  write: (value) => register.assign(value),
});

/** A write to one half of a counter takes the place of that cycle's count. */
const lowHalf = (address: number, counter: Signal<64>): Csr => ({
  address,
  read: low(counter),
  write: (value) => counter.assign(cat(high(counter), value)),
});
const highHalf = (address: number, counter: Signal<64>): Csr => ({
  address,
  read: high(counter),
  write: (value) => counter.assign(cat(value, low(counter))),
});

/** Numbers 3 to 31 of the block of 32 addresses that starts with these seven bits. */
const performanceMonitor = (block: string): Pattern => ["00011", "001??", "01???", "1????"].map((rest) => block + rest);

const extension = (letter: string): number => 1 << (letter.charCodeAt(0) - "A".charCodeAt(0));
const misa = ({ registers, multiplyDivide }: CpuConfig): number =>
  0x4000_0000 | extension(registers === 16 ? "E" : "I") | (multiplyDivide ? extension("M") : 0);

/** Every CSR as software sees it. */
export function csrTable(
  config: CpuConfig,
  stored: ReturnType<typeof declareCsrs>,
  { mip, time }: { readonly mip: Bits<32>; readonly time: Bits<64> },
): Record<string, Csr> {
  const { mstatus, mie, mtvec, mcountinhibit, mscratch, mepc, mcause, mtval, mcycle, minstret } = stored;
  const machineMode = lit(2, 0b11);
  return {
    mstatus: {
      address: 0x300,
      read: cat(zeros(19), machineMode, zeros(3), mstatus.mpie, zeros(3), mstatus.mie, zeros(3)),
      write: (value) => mstatus.assign({ mpie: value.bit(7), mie: value.bit(3) }),
    },
    misa: { address: 0x301, read: misa(config) },
    mie: {
      address: 0x304,
      read: cat(zeros(24), mie.mtie, zeros(7)),
      write: (value) => mie.mtie.assign(value.bit(7)),
    },
    mtvec: {
      address: 0x305,
      read: cat(mtvec.base, zeros(1), mtvec.vectored),
      write: (value) => mtvec.assign({ base: value.slice(31, 2), vectored: config.vectored ? value.bit(0) : 0 }),
    },
    mcounteren: { address: 0x306, read: 0 },
    mstatush: { address: 0x310, read: 0 },
    mcountinhibit: {
      address: 0x320,
      read: cat(zeros(29), mcountinhibit.ir, zeros(1), mcountinhibit.cy),
      write: (value) => mcountinhibit.assign({ ir: value.bit(2), cy: value.bit(0) }),
    },
    mhpmevent: { address: performanceMonitor("0011_001"), read: 0 },

    mscratch: plain(0x340, mscratch),
    mepc: { address: 0x341, read: cat(mepc.word, zeros(2)), write: (value) => mepc.word.assign(value.slice(31, 2)) },
    mcause: {
      address: 0x342,
      read: cat(mcause.interrupt, zeros(26), mcause.code),
      write: (value) => mcause.assign({ interrupt: value.msb(), code: value.slice(4, 0) }),
    },
    mtval: plain(0x343, mtval),
    mip: { address: 0x344, read: mip },

    mcycle: lowHalf(0xb00, mcycle),
    minstret: lowHalf(0xb02, minstret),
    mcycleh: highHalf(0xb80, mcycle),
    minstreth: highHalf(0xb82, minstret),
    mhpmcounter: { address: performanceMonitor("1011_?00"), read: 0 },

    cycle: { address: 0xc00, read: low(mcycle) },
    time: { address: 0xc01, read: low(time) },
    instret: { address: 0xc02, read: low(minstret) },
    cycleh: { address: 0xc80, read: high(mcycle) },
    timeh: { address: 0xc81, read: high(time) },
    instreth: { address: 0xc82, read: high(minstret) },

    mvendorid: { address: 0xf11, read: 0 },
    marchid: { address: 0xf12, read: 0 },
    mimpid: { address: 0xf13, read: 0 },
    mhartid: { address: 0xf14, read: 0 },
    mconfigptr: { address: 0xf15, read: 0 },
  };
}
