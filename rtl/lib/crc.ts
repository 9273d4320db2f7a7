import { lit, mux, type Bits, type Operand } from "../../sim/index.ts";

/** A CRC, whose width is that of its register. */
export interface CrcOptions {
  /** Without its top term, highest power first: x^16 + x^12 + x^5 + 1 is 0x1021. */
  readonly polynomial: number | bigint;
  /** Takes the lowest data bit first and keeps the register mirrored, as Ethernet's CRC-32 does. */
  readonly reflected?: boolean;
}

/** The CRC register after all the bits of `data`. The starting value and any final inversion are the caller's. */
export function crcStep<W extends number>(
  crc: Bits<W>,
  data: Bits,
  { polynomial, reflected = false }: CrcOptions,
): Bits<W> {
  const taps = lit(crc.width, polynomial);
  const bits = data.split(1);
  return reflected
    ? bits.reduce((state, bit) => state.shr(1).xor(mux(state.bit(0).xor(bit), taps.reverse(), 0)), crc)
    : bits.reduceRight((state, bit) => state.shl(1).xor(mux(state.msb().xor(bit), taps, 0)), crc);
}

/** The next state of a Fibonacci LFSR: it shifts left, and takes in the parity of the bits that `taps` marks. */
export const lfsrStep = <W extends number>(state: Bits<W>, taps: Operand<NoInfer<W>>): Bits<W> =>
  state.shl(1).or(state.and(taps).parity().zext(state.width));
