import type { SourceLocation } from "./location.ts";

/**
 * A node of the expression graph. Nodes are immutable and shared, and chains may be very deep, so passes visit
 * them with `postOrder` or `rewriter`, never by recursion. No operand is 0 bits wide.
 */
export type Expr = Constant | SignalNode | Operation | Slice | MemoryRead;

interface Node {
  readonly width: number;
  readonly args: readonly Expr[];
}

export interface Constant extends Node {
  readonly op: "const";
  readonly value: bigint;
  /** X on the reference engine, 0 on the compiled one. Only flattening makes these. */
  readonly unknown: boolean;
}

/** Operands and result have one width. `div` and `rem` are unsigned; by zero they give all ones and the dividend. */
export type Arithmetic = "and" | "or" | "xor" | "add" | "sub" | "mul" | "div" | "rem";
export type Comparison = "eq" | "lt" | "slt";
/** The count has any width. */
export type Shift = "shl" | "shr" | "sra";
export type Reduction = "any" | "parity";

export interface Operation extends Node {
  /** `cat` lists its parts from high to low. `mux` takes the condition, the value if one and the value if zero. */
  readonly op: Arithmetic | Comparison | Shift | Reduction | "not" | "sext" | "cat" | "mux";
}

export interface Slice extends Node {
  readonly op: "slice";
  readonly lo: number;
}

/** The operand is the address. Out of range it reads 0. */
export interface MemoryRead extends Node {
  readonly op: "read";
  readonly memory: MemoryNode;
}

export type SignalRole = "input" | "output" | "inout" | "signal" | "net" | "instanceInput" | "instanceOutput";

export interface SignalNode extends Node {
  readonly op: "signal";
  readonly name: string;
  readonly role: SignalRole;
  readonly init?: bigint;
  /** What a reset loads. Without one the register ignores resets. */
  readonly resetValue?: bigint;
  readonly pull?: "up" | "down";
  readonly labels?: Labels;
  /** The struct or bundle that the signal is a field of, outermost name first. */
  readonly group?: readonly string[];
  readonly at: SourceLocation;
}

/** The names of an enumeration's values. */
export interface Labels {
  readonly name: string;
  readonly values: ReadonlyMap<string, bigint>;
}

export interface MemoryNode {
  readonly name: string;
  readonly width: number;
  readonly depth: number;
  /** Entries past its end start at 0. Without it every entry starts unknown. */
  readonly init?: readonly bigint[];
  readonly at: SourceLocation;
}
