/** The instructions without an operand. They keep the ZPU's codes. */
export const opcodes = {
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
  lessthan: 0x24,
  lessthanorequal: 0x25,
  ulessthan: 0x26,
  ulessthanorequal: 0x27,
  lshiftright: 0x2a,
  ashiftleft: 0x2b,
  ashiftright: 0x2c,
  call: 0x2d,
  eq: 0x2e,
  neq: 0x2f,
  neg: 0x30,
  sub: 0x31,
  xor: 0x32,
  eqbranch: 0x37,
  neqbranch: 0x38,
  poppcrel: 0x39,
  pushpc: 0x3b,
  pushspadd: 0x3d,
  callpcrel: 0x3f,
};

/** PAGE0 to PAGE7. */
export const pageOpcodes: readonly number[] = [0x0f, 0x22, 0x23, 0x29, 0x33, 0x34, 0x35, 0x36];

const names = new Map(Object.entries(opcodes).map(([name, code]) => [code, name]));

/** The mnemonic of a byte, if it has one, and its operand: a signed constant, a number of cells, or a page. */
export function decodeLpu(code: number): { readonly name?: string; readonly operand: number } {
  if (code >= 0x80) return { name: "im", operand: code < 0xc0 ? code - 0x80 : code - 0x100 };
  if (code >= 0x40) return { name: code < 0x60 ? "storesp" : "loadsp", operand: (code % 32) ^ 16 };
  if (code >> 4 === 1) return { name: "addsp", operand: code % 16 };
  if (pageOpcodes.includes(code)) return { name: "page", operand: pageOpcodes.indexOf(code) };
  return { name: names.get(code), operand: 0 };
}

/** The text of an LPU instruction, as the assembler reads it. */
export function disassembleLpu(code: number): string {
  const { name, operand } = decodeLpu(code);
  if (name === undefined) return `.byte 0x${code.toString(16).padStart(2, "0")}`;
  if (name === "im") return `im ${operand}`;
  if (name === "page") return `page${operand}`;
  return names.has(code) ? name : `${name} ${4 * operand}`;
}
