/** The instructions without an operand that every ZPU has in hardware, and ZPUng's POPINT. */
export const coreOpcodes = {
  breakpoint: 0x00,
  pushsp: 0x02,
  poppc: 0x04,
  add: 0x05,
  and: 0x06,
  or: 0x07,
  load: 0x08,
  not: 0x09,
  flip: 0x0a,
  nop: 0x0b,
  store: 0x0c,
  popsp: 0x0d,
  popint: 0x0f,
} as const;

/** The instructions that trap to a routine. */
export const optionalOpcodes = {
  loadh: 0x22,
  storeh: 0x23,
  lessthan: 0x24,
  lessthanorequal: 0x25,
  ulessthan: 0x26,
  ulessthanorequal: 0x27,
  swap: 0x28,
  mult: 0x29,
  lshiftright: 0x2a,
  ashiftleft: 0x2b,
  ashiftright: 0x2c,
  call: 0x2d,
  eq: 0x2e,
  neq: 0x2f,
  neg: 0x30,
  sub: 0x31,
  xor: 0x32,
  loadb: 0x33,
  storeb: 0x34,
  div: 0x35,
  mod: 0x36,
  eqbranch: 0x37,
  neqbranch: 0x38,
  poppcrel: 0x39,
  config: 0x3a,
  pushpc: 0x3b,
  syscall: 0x3c,
  pushspadd: 0x3d,
  mult16x16: 0x3e,
  callpcrel: 0x3f,
} as const;

const names = new Map<number, string>(
  Object.entries({ ...coreOpcodes, ...optionalOpcodes }).map(([name, opcode]) => [opcode, name]),
);

/** An opcode taken apart. `operand` is IM's seven bits, a slot, or the number of a trap. */
export function parseOpcode(opcode: number): { readonly name: string; readonly operand: number } {
  if (opcode >= 0x80) return { name: "im", operand: opcode - 0x80 };
  if (opcode >= 0x40) return { name: opcode >= 0x60 ? "loadsp" : "storesp", operand: (opcode + 16) % 32 };
  if (opcode >= 0x20) return { name: "emulate", operand: opcode - 0x20 };
  if (opcode >= 0x10) return { name: "addsp", operand: opcode - 0x10 };
  return { name: names.get(opcode) ?? "unassigned", operand: 0 };
}

/** The text of an opcode, which assembles to it again. An IM shows as the first of a chain. */
export function disassembleZpu(opcode: number): string {
  const { name, operand } = parseOpcode(opcode);
  if (name === "im") return `im ${operand < 64 ? operand : operand - 128}`;
  if (opcode >= 0x10 && name !== "emulate") return `${name} ${4 * operand}`;
  return names.get(opcode) ?? (name === "emulate" ? `emulate ${operand}` : `.byte ${opcode}`);
}
