import { enumeration, input, struct } from "../../../sim/index.ts";
import { Operation } from "./instructions.ts";

/** `ce` low freezes the CPU. */
export const timing = { clk: input(1), rst: input(1), ce: input(1) };

/** From IF to OF. A word that is not `live` was fetched behind a jump. */
export const Fetched = struct({ live: 1, pc: 16, word: 16 });

/** From OF to EX. Bit 3 of a register's number is its bank: 1 for system mode. */
export const Decoded = struct({
  valid: 1,
  /** The second cycle of an instruction that has two. */
  second: 1,
  pc: 16,
  word: 16,
  operation: Operation,
  subtract: 1,
  withCarry: 1,
  negate: 1,
  setsFlags: 1,
  privileged: 1,
  /** The second operand is bits 2:0 of the word. */
  usesConstant: 1,
  writes: 1,
  rd: 4,
  ra: 4,
  rb: 4,
  a: 16,
  b: 16,
});

/** From EX to MA. */
export const Executed = struct({
  writes: 1,
  rd: 4,
  result: 16,
  loads: 1,
  stores: 1,
  address: 16,
  data: 16,
  /** The data to store is that of the load just ahead. */
  storesLoaded: 1,
});

/** From MA to WB. */
export const Accessed = struct({ writes: 1, rd: 4, result: 16, loads: 1, odd: 1 });

/** From WB to the registers. */
export const WriteBack = struct({ enable: 1, rd: 4, value: 16 });

/** From EX back to IF. */
export const Redirect = struct({ valid: 1, target: 16 });

/** The flags of one mode. */
export const Flags = struct({ t: 1, n: 1, o: 1, c: 1, z: 1 });

/** The machine status register. */
export const Msr = struct({ m: 1, s: 1, x1: 1, x0: 1, gx: 1, cp: 1, system: Flags, user: Flags });

/** Why the instruction in EX is cancelled. Each code is half the address of its vector. */
export const Trap = enumeration("trap", ["none", "critical", "controller", "commandError", "syscall"]);
