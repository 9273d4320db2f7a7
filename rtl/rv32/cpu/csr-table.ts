import { cat, lit, signals, type Bits, type Operand } from "../../../sim/index.ts";
import type { CpuConfig } from "../options.ts";
import type { CsrName } from "./csr-addresses.ts";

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

const zeros = <W extends number>(width: W): Bits<W> => lit(width, 0);
const low = (counter: Bits<64>): Bits<32> => counter.slice(31, 0);
const high = (counter: Bits<64>): Bits<32> => counter.slice(63, 32);

const extension = (letter: string): number => 1 << (letter.charCodeAt(0) - "A".charCodeAt(0));
const misa = ({ registers, multiplyDivide }: CpuConfig): number =>
  0x4000_0000 | extension(registers === 16 ? "E" : "I") | (multiplyDivide ? extension("M") : 0);

type ByCsr<T> = { readonly [Name in CsrName]?: T };

/** The CSRs as software sees them. One that is not in `reads` is 0, and one that is not in `writes` ignores writes. */
export function csrTable(
  config: CpuConfig,
  stored: ReturnType<typeof declareCsrs>,
  { mip, time }: { readonly mip: Bits<32>; readonly time: Bits<64> },
) {
  const { mstatus, mie, mtvec, mcountinhibit, mscratch, mepc, mcause, mtval, mcycle, minstret } = stored;
  const machineMode = lit(2, 0b11);

  const reads: ByCsr<Operand<32>> = {
    mstatus: cat(zeros(19), machineMode, zeros(3), mstatus.mpie, zeros(3), mstatus.mie, zeros(3)),
    misa: misa(config),
    mie: cat(zeros(24), mie.mtie, zeros(7)),
    mtvec: cat(mtvec.base, zeros(1), mtvec.vectored),
    mcountinhibit: cat(zeros(29), mcountinhibit.ir, zeros(1), mcountinhibit.cy),
    mscratch,
    mepc: cat(mepc.word, zeros(2)),
    mcause: cat(mcause.interrupt, zeros(26), mcause.code),
    mtval,
    mip,
    mcycle: low(mcycle),
    mcycleh: high(mcycle),
    minstret: low(minstret),
    minstreth: high(minstret),
    cycle: low(mcycle),
    cycleh: high(mcycle),
    instret: low(minstret),
    instreth: high(minstret),
    time: low(time),
    timeh: high(time),
  };

  const writes = (value: Bits<32>): ByCsr<() => void> => ({
    mstatus: () => mstatus.assign({ mpie: value.bit(7), mie: value.bit(3) }),
    mie: () => mie.mtie.assign(value.bit(7)),
    mtvec: () => mtvec.assign({ base: value.slice(31, 2), vectored: config.vectored ? value.bit(0) : 0 }),
    mcountinhibit: () => mcountinhibit.assign({ ir: value.bit(2), cy: value.bit(0) }),
    mscratch: () => mscratch.assign(value),
    mepc: () => mepc.word.assign(value.slice(31, 2)),
    mcause: () => mcause.assign({ interrupt: value.msb(), code: value.slice(4, 0) }),
    mtval: () => mtval.assign(value),
    // A write to one half of a counter takes the place of that cycle's count.
    mcycle: () => mcycle.assign(cat(high(mcycle), value)),
    mcycleh: () => mcycle.assign(cat(value, low(mcycle))),
    minstret: () => minstret.assign(cat(high(minstret), value)),
    minstreth: () => minstret.assign(cat(value, low(minstret))),
  });

  return { reads, writes };
}
