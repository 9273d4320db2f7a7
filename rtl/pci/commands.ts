import { enumeration, mux, select, type Bits, type EnumBits } from "../../sim/index.ts";

/** The codes on C/BE# in an address phase. The missing ones are reserved. */
export const pciCommands = {
  interrupt_acknowledge: 0x0,
  special_cycle: 0x1,
  io_read: 0x2,
  io_write: 0x3,
  memory_read: 0x6,
  memory_write: 0x7,
  config_read: 0xa,
  config_write: 0xb,
  memory_read_multiple: 0xc,
  dual_address: 0xd,
  memory_read_line: 0xe,
  memory_write_invalidate: 0xf,
} as const;

/** The name of a PCI command. */
export type PciCommand = keyof typeof pciCommands;

export const Command = enumeration("command", pciCommands);
type CommandBits = EnumBits<PciCommand>;

export const isWrite = (command: CommandBits): Bits<1> => command.bit(0);
export const isIo = (command: CommandBits): Bits<1> => command.is("io_read", "io_write");
export const isConfiguration = (command: CommandBits): Bits<1> => command.is("config_read", "config_write");
export const isMemoryRead = (command: CommandBits): Bits<1> =>
  command.is("memory_read", "memory_read_line", "memory_read_multiple");
export const isMemory = (command: CommandBits): Bits<1> =>
  isMemoryRead(command).or(command.is("memory_write", "memory_write_invalidate"));

/** The lowest enabled byte, which bits 1:0 of an I/O address must name. */
export const firstByte = (enables: Bits<4>): Bits<2> =>
  select<2>(
    enables,
    [
      ["???1", 0],
      ["??10", 1],
      ["?100", 2],
    ],
    enables.bit(3).repeat(2).resize(2),
  );

/** Wide enough for the longest read of the deepest FIFO. */
export const lengthWidth = 12;

/** What a prefetch may read: a cache line, or all that a FIFO of this depth takes. */
export function readLengths(cacheLine: Bits<8>, depth: number) {
  const full = depth - 1;
  const words = cacheLine.zext(lengthWidth);
  return { canBurst: cacheLine.any().and(cacheLine.slice(1, 0).eq(0)), line: mux(words.gt(full), full, words), full };
}
