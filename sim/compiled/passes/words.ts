// Lowers the graph to what Wasm can do: values of at most 64 bits, shift counts and addresses that are in range.
import { bitsFor, bitsOf } from "../../netlist/bigint.ts";
import {
  allOnes,
  and,
  arithmetic,
  cat,
  compare,
  constant,
  mux,
  not,
  or,
  read,
  reduce,
  sext,
  shift,
  slice,
  withArgs,
  xor,
  zeros,
  zext,
} from "../../netlist/build.ts";
import type { Comparison, Expr, MemoryNode, Shift } from "../../netlist/expression.ts";
import { rewriter } from "../../netlist/walk.ts";
import { wordBits, wordWidths, type Layout } from "../layout.ts";

/** A value as its words, lowest first. */
export type Words = readonly Expr[];

/** Products above this width, and all divisions above one word, are left to JavaScript's bigint. */
const widestInlineProduct = 1024;

/** A word of such a result is a slice of a wide operation on two concatenations of words. */
export const isHostCall = (node: Expr): boolean => node.op === "slice" && node.args[0].width > wordBits;

/** The values that the code for a node reads. */
export const operandsOf = (node: Expr): readonly Expr[] =>
  isHostCall(node) ? node.args[0].args.flatMap((operand) => operand.args.toReversed()) : node.args;

const widthOf = (parts: Words): number => parts.reduce((sum, part) => sum + part.width, 0);

/** Bits `lo` upwards of parts of any widths, as words. */
function rearranged(parts: Words, lo: number, width: number): Words {
  let [index, start] = [0, 0];
  return wordWidths(width).map((wordWidth) => {
    const pieces: Expr[] = [];
    for (const end = lo + wordWidth; lo < end;) {
      while (start + parts[index].width <= lo) start += parts[index++].width;
      const taken = Math.min(end, start + parts[index].width) - lo;
      pieces.push(slice(parts[index], lo - start, taken));
      lo += taken;
    }
    return cat(pieces.reverse());
  });
}

const signOf = (a: Words): Expr => slice(a[a.length - 1], a[a.length - 1].width - 1, 1);
const filled = (bit: Expr, width: number): Words => wordWidths(width).map((wordWidth) => sext(bit, wordWidth));
const anyBit = (a: Words): Expr => (a.length === 0 ? zeros(1) : a.map((word) => reduce("any", word)).reduce(or));
const constantWords = (width: number, value: bigint): Words =>
  wordWidths(width).map((wordWidth, index) => constant(wordWidth, bitsOf(value, index * wordBits, wordWidth)));

function addOrSubtract(op: "add" | "sub", a: Words, b: Words): Words {
  const wrapped = (before: Expr, after: Expr): Expr =>
    op === "add" ? compare("lt", after, before) : compare("lt", before, after);
  let carry: Expr = zeros(1);
  return a.map((word, index) => {
    const partial = arithmetic(op, word, b[index]);
    const result = arithmetic(op, partial, zext(carry, word.width));
    carry = or(wrapped(word, partial), wrapped(partial, result));
    return result;
  });
}

/** Long multiplication on 32-bit digits, whose products and carries fit a word. */
function multiply(a: Words, b: Words): Words {
  const count = Math.ceil(widthOf(a) / 32);
  const digits = (value: Words): Expr[] =>
    value.flatMap((word) => [0, 32].map((lo) => zext(slice(zext(word, wordBits), lo, 32), wordBits)));
  const [x, y] = [digits(a), digits(b)];
  const result: Expr[] = new Array<Expr>(count).fill(zeros(32));
  for (let i = 0; i < count; i++) {
    let carry: Expr = zeros(32);
    for (let j = 0; i + j < count; j++) {
      const sum: Expr = [result[i + j], carry].reduce(
        (total, digit) => arithmetic("add", total, zext(digit, wordBits)),
        arithmetic("mul", x[i], y[j]),
      );
      [result[i + j], carry] = [slice(sum, 0, 32), slice(sum, 32, 32)];
    }
  }
  return rearranged(result, 0, widthOf(a));
}

function compareWords(op: Comparison, a: Words, b: Words): Expr {
  if (op === "eq") return a.map((word, index) => compare("eq", word, b[index])).reduce(and);
  const less = a.map((word, index) => compare(index === a.length - 1 ? op : "lt", word, b[index]));
  return less.reduce((below, here, index) => or(here, and(compare("eq", a[index], b[index]), below)));
}

function shiftByConstant(op: Shift, a: Words, count: bigint): Words {
  const width = widthOf(a);
  const places = count < width ? Number(count) : width;
  const fill = filled(op === "sra" ? signOf(a) : zeros(1), places);
  return op === "shl" ? rearranged([...fill, ...a], 0, width) : rearranged([...a, ...fill], places, width);
}

function shiftWords(op: Shift, a: Words, count: Words): Words {
  const [width, countWidth] = [widthOf(a), widthOf(count)];
  const usedBits = Math.min(countWidth, width <= 32 ? 5 : bitsFor(width - 1));
  const places = slice(count[0], 0, usedBits);
  const tooFar = anyBit(rearranged(count, usedBits, countWidth - usedBits));
  const fillBit = op === "sra" ? signOf(a) : zeros(1);
  const shifted =
    a.length === 1
      ? [shift(op, a[0], places)]
      : rearranged(barrelShift(op, a, places, sext(fillBit, wordBits)), 0, width);
  return usedBits === countWidth ? shifted : shifted.map((word) => mux(tooFar, sext(fillBit, word.width), word));
}

/** By whole words for each high bit of the count, then within words. */
function barrelShift(op: Shift, a: Words, places: Expr, fill: Expr): Words {
  const direction = op === "shl" ? -1 : 1;
  let words = a.map((word) => (op === "sra" ? sext(word, wordBits) : zext(word, wordBits)));
  for (let bit = 6; bit < places.width; bit++) {
    const selected = slice(places, bit, 1);
    words = words.map((word, index, all) => mux(selected, all[index + direction * 2 ** (bit - 6)] ?? fill, word));
  }
  const within = zext(slice(places, 0, Math.min(6, places.width)), 6);
  const [forward, back] = op === "shl" ? (["shl", "shr"] as const) : (["shr", "shl"] as const);
  return words.map((word, index) => {
    const neighbour = shift(back, words[index + direction] ?? fill, constant(1, 1n));
    return or(shift(forward, word, within), shift(back, neighbour, not(within)));
  });
}

/** The entry that an address selects, and whether there is one. */
export function locate({ depth }: MemoryNode, address: Words): { index: Expr; inRange: Expr } {
  const width = widthOf(address);
  const index = slice(address[0], 0, Math.min(width, Math.max(1, bitsFor(depth - 1))));
  return {
    index,
    inRange: 2 ** width <= depth ? allOnes(1) : compareWords("lt", address, constantWords(width, BigInt(depth))),
  };
}

export function wordSplitter(layout: Layout): (root: Expr) => Words {
  return rewriter<Words>((node, args) => {
    const [a, b, c] = args;
    const { width } = node;
    switch (node.op) {
      case "const":
        return width <= wordBits && !node.unknown ? [node] : constantWords(width, node.value);
      case "signal":
        return layout.wordsOf(node);
      case "read": {
        const { index, inRange } = locate(node.memory, a);
        return layout.lanesOf(node.memory).map((lane) => mux(inRange, read(lane, index), zeros(lane.width)));
      }
      case "shl":
      case "shr":
      case "sra":
        return node.args[1].op === "const"
          ? shiftByConstant(node.op, a, node.args[1].value)
          : shiftWords(node.op, a, b);
    }
    if (width <= wordBits && args.every((words) => words.length === 1))
      return [
        withArgs(
          node,
          args.map(([word]) => word),
        ),
      ];

    switch (node.op) {
      case "not":
        return a.map(not);
      case "and":
      case "or":
      case "xor": {
        const { op } = node;
        return a.map((word, index) => arithmetic(op, word, b[index]));
      }
      case "add":
      case "sub":
        return addOrSubtract(node.op, a, b);
      case "mul":
      case "div":
      case "rem":
        if (node.op === "mul" && width <= widestInlineProduct) return multiply(a, b);
        return rearranged([arithmetic(node.op, cat(a.toReversed()), cat(b.toReversed()))], 0, width);
      case "eq":
      case "lt":
      case "slt":
        return [compareWords(node.op, a, b)];
      case "any":
        return [anyBit(a)];
      case "parity":
        return [a.map((word) => reduce("parity", word)).reduce(xor)];
      case "sext":
        return rearranged([...a, ...filled(signOf(a), width - widthOf(a))], 0, width);
      case "slice":
        return rearranged(a, node.lo, width);
      case "cat":
        return rearranged(args.toReversed().flat(), 0, width);
      case "mux":
        return b.map((word, index) => mux(a[0], word, c[index]));
    }
  });
}
