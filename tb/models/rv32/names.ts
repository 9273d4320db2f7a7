/** The ABI's names of x0 to x31. */
export const registerNames: readonly string[] =
  "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6".split(" ");

export const csrAddresses = {
  mstatus: 0x300,
  misa: 0x301,
  mie: 0x304,
  mtvec: 0x305,
  mcounteren: 0x306,
  mstatush: 0x310,
  mcountinhibit: 0x320,
  mscratch: 0x340,
  mepc: 0x341,
  mcause: 0x342,
  mtval: 0x343,
  mip: 0x344,
  mcycle: 0xb00,
  minstret: 0xb02,
  mcycleh: 0xb80,
  minstreth: 0xb82,
  cycle: 0xc00,
  time: 0xc01,
  instret: 0xc02,
  cycleh: 0xc80,
  timeh: 0xc81,
  instreth: 0xc82,
  mvendorid: 0xf11,
  marchid: 0xf12,
  mimpid: 0xf13,
  mhartid: 0xf14,
  mconfigptr: 0xf15,
} as const;

const numbered = (name: (index: number) => string, base: number): [number, string][] =>
  Array.from({ length: 29 }, (_, place) => [base + place + 3, name(place + 3)]);

/** Every CSR of the hart, by address. */
export const csrNames: ReadonlyMap<number, string> = new Map([
  ...Object.entries(csrAddresses).map(([name, address]): [number, string] => [address, name]),
  ...numbered((index) => `mhpmevent${index}`, 0x320),
  ...numbered((index) => `mhpmcounter${index}`, 0xb00),
  ...numbered((index) => `mhpmcounter${index}h`, 0xb80),
]);

/** The values of `mcause` for exceptions. */
export const exceptionCodes = {
  instructionMisaligned: 0,
  instructionAccessFault: 1,
  illegalInstruction: 2,
  breakpoint: 3,
  loadMisaligned: 4,
  loadAccessFault: 5,
  storeMisaligned: 6,
  storeAccessFault: 7,
  environmentCall: 11,
} as const;
