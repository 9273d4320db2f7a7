// From the WebAssembly core specification, section 5.4.

export const op = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  wrap: 0xa7,
  extend: 0xad,
} as const;

export const i32 = {
  type: 0x7f,
  bits: 32,
  load: 0x28,
  load8: 0x2d,
  load16: 0x2f,
  store: 0x36,
  store8: 0x3a,
  store16: 0x3b,
  const: 0x41,
  eqz: 0x45,
  eq: 0x46,
  ne: 0x47,
  slt: 0x48,
  lt: 0x49,
  ge: 0x4f,
  clz: 0x67,
  ctz: 0x68,
  popcnt: 0x69,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  div: 0x6e,
  rem: 0x70,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  sra: 0x75,
  shr: 0x76,
} as const;

export const i64 = {
  type: 0x7e,
  bits: 64,
  load: 0x29,
  store: 0x37,
  const: 0x42,
  eqz: 0x50,
  eq: 0x51,
  ne: 0x52,
  slt: 0x53,
  lt: 0x54,
  ge: 0x5a,
  clz: 0x79,
  popcnt: 0x7b,
  add: 0x7c,
  sub: 0x7d,
  mul: 0x7e,
  div: 0x80,
  rem: 0x82,
  and: 0x83,
  or: 0x84,
  xor: 0x85,
  shl: 0x86,
  sra: 0x87,
  shr: 0x88,
} as const;

/** Each follows the prefix. */
export const simd = { prefix: 0xfd, load: 0x00, ne32: 0x38, bitmask32: 0xa4 } as const;

export type IntegerType = typeof i32 | typeof i64;

/** The type that holds a value of this width, with its unused high bits at 0. */
export const typeFor = (width: number): IntegerType => (width <= 32 ? i32 : i64);
