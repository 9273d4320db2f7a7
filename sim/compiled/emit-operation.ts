import { ones } from "../netlist/bigint.ts";
import { isConstant, partsOf } from "../netlist/build.ts";
import type { Expr, MemoryNode } from "../netlist/expression.ts";
import { bytesFor, type Layout } from "./layout.ts";
import type { State } from "./passes/unify.ts";
import { isHostCall } from "./passes/words.ts";
import { ModuleEncoder, type Code } from "./wasm/encoder.ts";
import { i32, i64, op, typeFor, type IntegerType } from "./wasm/opcodes.ts";

/** The operations that `calculate` does, by number. Its operands stand one after the other at `hostOperands`. */
export const hostOperations: readonly Expr["op"][] = ["mul", "div", "rem"];

export interface EmitContext {
  readonly layout: Layout;
  readonly hostOperands: number;
  /** In shared code, the parameter to add to the address of some state. */
  readonly baseOf?: ReadonlyMap<State, number>;
}

/** Leaves on the stack what the address of some state counts from. */
export function pushBase(code: Code, state: State, { baseOf }: EmitContext): Code {
  const base = baseOf?.get(state);
  return base === undefined ? code.constant(i32, 0) : code.get(base);
}

/** The instructions that load and store one entry of a memory lane. */
export function entryAccess(layout: Layout, lane: MemoryNode): { load: number; store: number } {
  const stride = layout.strideOf(lane);
  if (stride <= 2)
    return stride === 1 ? { load: i32.load8, store: i32.store8 } : { load: i32.load16, store: i32.store16 };
  return typeFor(lane.width);
}

type Push = (operand: Expr) => void;

function convert(code: Code, from: IntegerType, to: IntegerType): void {
  if (from !== to) code.op(to === i32 ? op.wrap : op.extend);
}

function pushAs(code: Code, push: Push, to: IntegerType, operand: Expr): void {
  push(operand);
  convert(code, typeFor(operand.width), to);
}

/** Clears the bits above `width`. */
function trim(code: Code, width: number): void {
  const type = typeFor(width);
  if (width < type.bits) code.with(type, type.and, width < 31 ? (1 << width) - 1 : ones(width));
}

/** Moves the operand's top bit to the type's sign bit. */
function pushAligned(code: Code, push: Push, to: IntegerType, operand: Expr): void {
  pushAs(code, push, to, operand);
  if (operand.width < to.bits) code.with(to, to.shl, to.bits - operand.width);
}

function pushSigned(code: Code, push: Push, to: IntegerType, operand: Expr): void {
  pushAligned(code, push, to, operand);
  if (operand.width < to.bits) code.with(to, to.sra, to.bits - operand.width);
}

/** Leaves the value of a node on the stack. `push` does the same for an operand, and may be called more than once. */
export function emitOperation(code: Code, node: Expr, push: Push, context: EmitContext): void {
  const { layout, hostOperands } = context;
  const [a, b, c] = node.args;
  const { width } = node;
  const type = typeFor(width);

  switch (node.op) {
    case "const":
      return void code.constant(type, node.value);
    case "signal":
      return void pushBase(code, node, context).access(type.load, layout.addressOf(node));
    case "read":
      push(a);
      code.with(i32, i32.mul, layout.strideOf(node.memory));
      if (context.baseOf?.has(node.memory) === true) pushBase(code, node.memory, context).op(i32.add);
      return void code.access(entryAccess(layout, node.memory).load, layout.addressOf(node.memory));
    case "not":
      push(a);
      return void (width === 1 ? code.op(i32.eqz) : code.with(type, type.xor, ones(width)));
    case "and":
    case "or":
    case "xor":
      push(a);
      push(b);
      return void code.op(type[node.op]);
    case "add":
    case "sub":
    case "mul":
      push(a);
      push(b);
      code.op(type[node.op]);
      return trim(code, width);
    case "div":
    case "rem":
      // Wasm traps on a zero divisor, so it divides by 1 instead and the result is replaced.
      if (node.op === "div") code.constant(type, ones(width));
      else push(a);
      push(a);
      code.constant(type, 1);
      push(b);
      push(b);
      code.op(type.eqz).op(op.select).op(type[node.op]);
      push(b);
      return void code.op(type.eqz).op(op.select);
    case "eq":
    case "lt":
      push(a);
      push(b);
      return void code.op(typeFor(a.width)[node.op]);
    case "slt":
      pushAligned(code, push, typeFor(a.width), a);
      pushAligned(code, push, typeFor(a.width), b);
      return void code.op(typeFor(a.width).slt);
    case "shl":
    case "shr":
    case "sra":
      if (node.op === "sra") pushSigned(code, push, type, a);
      else push(a);
      pushAs(code, push, type, b);
      code.op(type[node.op]);
      return node.op === "shr" ? undefined : trim(code, width);
    case "any":
      push(a);
      return void code.op(typeFor(a.width).eqz).op(i32.eqz);
    case "parity":
      push(a);
      code.op(typeFor(a.width).popcnt);
      convert(code, typeFor(a.width), i32);
      return trim(code, width);
    case "sext":
      pushSigned(code, push, type, a);
      return trim(code, width);
    case "mux":
      if (width === 1 && (isConstant(b, 1n) || isConstant(c, 0n))) {
        push(a);
        push(isConstant(b, 1n) ? c : b);
        return void code.op(isConstant(b, 1n) ? i32.or : i32.and);
      }
      push(b);
      push(c);
      push(a);
      return void code.op(op.select);
    case "cat":
      return partsOf(node)
        .filter((part, index) => index === 0 || part.node.op !== "const" || part.node.value !== 0n)
        .forEach(({ node: part, lo }, index) => {
          pushAs(code, push, type, part);
          if (index > 0) code.with(type, type.shl, lo).op(type.or);
        });
    case "slice": {
      if (isHostCall(node)) {
        a.args.forEach((operand, side) => {
          const start = hostOperands + side * bytesFor(a.width);
          for (const word of partsOf(operand))
            code.store(i64, start + word.lo / 8, () => pushAs(code, push, i64, word.node));
        });
        for (const value of [hostOperations.indexOf(a.op), a.width, node.lo]) code.constant(i32, value);
        code.call(ModuleEncoder.calculate);
        convert(code, i64, type);
        return trim(code, width);
      }
      const from = typeFor(a.width);
      push(a);
      if (node.lo > 0) code.with(from, from.shr, node.lo);
      convert(code, from, type);
      return node.lo + width < a.width ? trim(code, width) : undefined;
    }
  }
}
