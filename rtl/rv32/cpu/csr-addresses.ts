import { enumeration, type Pattern } from "../../../sim/index.ts";

/** Numbers 3 to 31 of the block of 32 addresses that starts with these seven bits. */
const from3To31 = (block: string): Pattern => ["00011", "001??", "01???", "1????"].map((rest) => block + rest);

/** Every CSR. Those from 0xc00 up are read-only. */
export const csrAddresses = {
  mstatus: 0x300,
  misa: 0x301,
  mie: 0x304,
  mtvec: 0x305,
  mcounteren: 0x306,
  mstatush: 0x310,
  mcountinhibit: 0x320,
  mhpmevent: from3To31("0011_001"),
  mscratch: 0x340,
  mepc: 0x341,
  mcause: 0x342,
  mtval: 0x343,
  mip: 0x344,
  mcycle: 0xb00,
  minstret: 0xb02,
  mcycleh: 0xb80,
  minstreth: 0xb82,
  mhpmcounter: from3To31("1011_?00"),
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
};

export type CsrName = keyof typeof csrAddresses;
export const Csr = enumeration(
  "csr",
  Object.keys(csrAddresses).filter((name): name is CsrName => name in csrAddresses),
);
