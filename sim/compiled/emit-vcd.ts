// The Wasm functions that turn changed slots into VCD text. They are the same for every design.
import type { Code, ModuleEncoder } from "./wasm/encoder.ts";
import { i32, i64, op, simd } from "./wasm/opcodes.ts";

/** Byte offsets in the record of a slot. A value's slots are its 32-bit chunks, then those of its floating bits. */
export const slotRecord = {
  /** What follows the digits: up to 8 bytes. */
  ending: 0,
  endingLength: 8,
  isVector: 9,
  /** The value has more than one slot. */
  isGeneral: 10,
  canFloat: 11,
  width: 12,
  /** The offset of the value's first slot in the row. */
  first: 16,
  size: 24,
};

export interface FormatAddresses {
  /** The row of slots, and its copy from the last time step. */
  readonly current: number;
  readonly previous: number;
  readonly records: number;
  /** Holds the address of the text's end. */
  readonly end: number;
}

const char = (text: string): number => text.charCodeAt(0);

/** `time(t)` appends a `#` line. `changes(from, to)` appends a line for each value that differs in those bytes of the row. */
export function emitFormatters(module: ModuleEncoder, at: FormatAddresses): { time: Code; changes: Code } {
  return { time: emitTime(module, at), changes: emitChanges(module, at, emitGeneral(module, at)) };
}

const advance = (code: Code, local: number, amount: number): Code =>
  code.get(local).with(i32, i32.add, amount).set(local);

const vector = (code: Code, opcode: number): Code => code.op(simd.prefix).unsigned(opcode);
const lanes = (byteAt: (lane: number) => number): Uint8Array =>
  Uint8Array.from({ length: 16 }, (_, lane) => byteAt(lane));
const vectorOf = (code: Code, byteAt: (lane: number) => number): Code => vector(code, simd.const).append(lanes(byteAt));

/** Leaves 16 bytes of 0 or -1 on the stack: the bits of the high or the low half of a local, most significant first. */
function spreadHalf(code: Code, local: number, half: number): Code {
  const bitOf = (lane: number): number => 0x80 >> (lane & 7);
  vector(code.get(local), simd.splat32);
  vector(
    vectorOf(code, (lane) => 3 - 2 * half - (lane >> 3)),
    simd.swizzle,
  );
  vector(vectorOf(code, bitOf), simd.and);
  return vector(vectorOf(code, bitOf), simd.eq8);
}

/** Appends the low `count` bits of `value`. It always writes 32 digits, which needs no branch, and keeps `count`. */
function appendDigits(code: Code, out: number, count: number, value: number, floating?: number): void {
  for (const local of floating === undefined ? [value] : [value, floating]) {
    code.get(local).constant(i32, 32).get(count).op(i32.sub).op(i32.shl).set(local);
  }
  for (const half of [0, 1]) {
    vector(
      spreadHalf(
        vectorOf(code.get(out), () => char("0")),
        value,
        half,
      ),
      simd.sub8,
    );
    if (floating !== undefined) {
      vector(
        vectorOf(spreadHalf(code, floating, half), () => char("z") - char("0")),
        simd.and,
      );
      vector(code, simd.add8);
    }
    code.op(simd.prefix).access(simd.store, 16 * half);
  }
  code.get(out).get(count).op(i32.add).set(out);
}

/** Appends a line: `b` for a vector, what `digits` appends, and the code. */
function appendLine(code: Code, out: number, record: number, digits: () => void): void {
  code.get(out).constant(i32, char("b")).access(i32.store8, 0);
  code.get(out).get(record).access(i32.load8, slotRecord.isVector).op(i32.add).set(out);
  digits();
  code.get(out).get(record).access(i64.load, slotRecord.ending).access(i64.store, 0);
  code.get(out).get(record).access(i32.load8, slotRecord.endingLength).op(i32.add).set(out);
}

const significantBits = (code: Code, value: number): Code =>
  code.constant(i32, 32).get(value).with(i32, i32.or, 1).op(i32.clz).op(i32.sub);

function emitTime(module: ModuleEncoder, at: FormatAddresses): Code {
  const code = module.newFunction("format time", { params: [i64] });
  const [time, power, out] = [0, code.newLocal(i64), code.newLocal(i32)];
  code.load(i32, at.end).tee(out).constant(i32, char("#")).access(i32.store8, 0);
  code
    .constant(i64, 1)
    .set(power)
    .doWhile(() => {
      advance(code, out, 1);
      code.get(time).get(power).with(i64, i64.mul, 10).tee(power).op(i64.ge);
    });
  code.get(out).constant(i32, char("\n")).access(i32.store8, 1);
  code.store(i32, at.end, () => code.get(out).with(i32, i32.add, 2));
  return code.doWhile(() => {
    code.get(out).get(time).get(time).with(i64, i64.div, 10).tee(time).with(i64, i64.mul, 10).op(i64.sub);
    code.op(op.wrap).with(i32, i32.add, char("0")).access(i32.store8, 0);
    advance(code, out, -1).get(time).op(i64.eqz).op(i32.eqz);
  });
}

/** `(record, out) => out`, for a value of several slots. It updates them all, so a second call appends nothing. */
function emitGeneral(module: ModuleEncoder, at: FormatAddresses): Code {
  const code = module.newFunction("format wide or tri-state value", { params: [i32, i32], result: i32 });
  const [record, out] = [0, 1];
  const [first, size, slot, differs, width, count, value, floating] = Array.from({ length: 8 }, () =>
    code.newLocal(i32),
  );
  const canFloat = (): Code => code.get(record).access(i32.load8, slotRecord.canFloat);
  code.get(record).access(i32.load, slotRecord.first).set(first);
  code
    .get(record)
    .access(i32.load, slotRecord.width)
    .tee(width)
    .with(i32, i32.add, 31)
    .with(i32, i32.shr, 5)
    .with(i32, i32.shl, 2)
    .tee(size);
  canFloat().op(i32.shl).get(first).op(i32.add).set(slot);
  code.doWhile(() => {
    advance(code, slot, -4).get(slot).access(i32.load, at.current).tee(value);
    code.get(slot).access(i32.load, at.previous).op(i32.xor).get(differs).op(i32.or).set(differs);
    code.get(slot).get(value).access(i32.store, at.previous).get(first).get(slot).op(i32.lt);
  });
  code.get(differs).if(() =>
    appendLine(code, out, record, () => {
      code.get(first).get(size).op(i32.add).set(slot);
      code.get(width).with(i32, i32.sub, 1).with(i32, i32.and, 31).with(i32, i32.add, 1).set(count);
      const eachChunk = (append: () => void): Code =>
        code.doWhile(() => {
          advance(code, slot, -4).get(slot).access(i32.load, at.current).set(value);
          append();
          code.constant(i32, 32).set(count).get(first).get(slot).op(i32.lt);
        });
      const withFloating = (): void => {
        code.get(slot).get(size).op(i32.add).access(i32.load, at.current).tee(floating).op(i32.eqz);
        code.get(width).with(i32, i32.lt, 33).op(i32.and);
        code.if(() => significantBits(code, value).set(count));
        appendDigits(code, out, count, value, floating);
      };
      canFloat().if(
        () => eachChunk(withFloating),
        () => eachChunk(() => appendDigits(code, out, count, value)),
      );
    }),
  );
  return code.get(out);
}

function emitChanges(module: ModuleEncoder, at: FormatAddresses, general: Code): Code {
  const code = module.newFunction("format changes", { params: [i32, i32] });
  const [group, rowBytes] = [0, 1];
  const [changed, slot, record, out, value, count] = Array.from({ length: 6 }, () => code.newLocal(i32));

  function formatSlot(): void {
    code.get(changed).op(i32.ctz).with(i32, i32.shl, 2).get(group).op(i32.add).tee(slot);
    code
      .with(i32, i32.mul, slotRecord.size / 4)
      .with(i32, i32.add, at.records)
      .tee(record);
    code.access(i32.load8, slotRecord.isGeneral).if(
      () => code.get(record).get(out).call(general).set(out),
      () => {
        code.get(slot).get(slot).access(i32.load, at.current).tee(value).access(i32.store, at.previous);
        significantBits(code, value).set(count);
        appendLine(code, out, record, () => appendDigits(code, out, count, value));
      },
    );
  }

  code.load(i32, at.end).set(out);
  code.doWhile(() => {
    // One bit for each of 32 slots, compared four at a time.
    code.constant(i32, 0);
    for (let quad = 0; quad < 8; quad++) {
      for (const row of [at.current, at.previous])
        code
          .get(group)
          .op(simd.prefix)
          .access(simd.load, row + 16 * quad);
      vector(vector(code, simd.ne32), simd.bitmask32)
        .with(i32, i32.shl, 4 * quad)
        .op(i32.or);
    }
    code.tee(changed).if(() =>
      code.doWhile(() => {
        formatSlot();
        code.get(changed).get(changed).with(i32, i32.sub, 1).op(i32.and).tee(changed);
      }),
    );
    advance(code, group, 128).get(group).get(rowBytes).op(i32.lt);
  });
  return code.store(i32, at.end, () => code.get(out));
}
