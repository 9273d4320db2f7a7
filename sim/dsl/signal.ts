import { slice, zeros } from "../netlist/build.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { SourceLocation } from "../netlist/location.ts";
import { rangesOf } from "../netlist/module.ts";
import { Bits, conditionFor, valueFor, type Operand } from "./bits.ts";
import { currentBuilder, describe } from "./builder.ts";
import type { SliceWidth } from "./width.ts";

/** The node that reads a declared signal. */
export const readNode = (signal: SignalNode): Expr => (signal.width === 0 ? zeros(0) : signal);

/** A value that can be assigned: an inner signal, an output, an instance's input, or some bits of one. */
export class Signal<W extends number = number> extends Bits<W> {
  /** Outside a process, a continuous assignment. Inside one, the last assignment wins. */
  assign(value: Operand<W>): void {
    const builder = currentBuilder("assign()");
    const node = valueFor(() => describe(this.node), this.width, value);
    const at = new SourceLocation();
    for (const target of rangesOf(this.node)) {
      if (!isAssignable(target.signal)) {
        const from = target.signal.role === "input" ? "an input" : "an output of an instance";
        throw new DesignError(`cannot assign to ${describe(this.node)}, which is ${from} and so has a driver already.`);
      }
      builder.emit({ kind: "assign", target, value: node, at }, at);
    }
  }

  /** With a `Bits` index, an assignment needs a process, and does nothing out of range. */
  override bit(index: Operand): Signal<1> {
    const { node } = super.bit(index);
    return index instanceof Bits || index >= this.width ? new IndexedBit(node, this, index) : new Signal(node);
  }

  override slice<Hi extends number, Lo extends number>(hi: Hi, lo: Lo): Signal<SliceWidth<Hi, Lo>> {
    return new Signal(super.slice(hi, lo).node);
  }

  override split<Piece extends number>(width: Piece): Signal<Piece>[] {
    return super.split(width).map(({ node }) => new Signal(node));
  }
}

export const isAssignable = ({ role }: SignalNode): boolean =>
  role === "signal" || role === "output" || role === "instanceInput";

class IndexedBit extends Signal<1> {
  constructor(
    node: Expr,
    private readonly whole: Signal,
    private readonly index: Operand,
  ) {
    super(node);
  }

  override assign(value: Operand<1>): void {
    const { whole, index } = this;
    const builder = currentBuilder("assign()");
    if (!(index instanceof Bits)) throw new DesignError(`cannot assign to bit ${index} of ${String(whole)}.`);
    if (builder.process === undefined)
      throw new DesignError(`an assignment to a variable bit of ${String(whole)} needs comb() or clocked().`);
    const at = new SourceLocation();
    for (let place = 0; place < Math.min(whole.width, 2 ** index.width); place++) {
      const body = builder.collect(builder.process, () => whole.bit(place).assign(value));
      builder.emit({ kind: "branch", arms: [{ condition: index.eq(place).node, body, at }] }, at);
    }
  }
}

/** A tri-state net: an `inout`, or an inner `net()`. */
export class Net<W extends number = number> extends Bits<W> {
  /** Adds a driver, which lets go of the net while `enable` is low. */
  drive(value: Operand<W>, enable: Bits<1> | 0 | 1): void {
    const builder = currentBuilder("drive()");
    if (builder.process !== undefined) {
      throw new DesignError(
        `drive() on ${describe(this.node)} belongs outside processes.\nPut the condition in its enable.`,
      );
    }
    const driver = {
      value: valueFor(() => describe(this.node), this.width, value),
      enable: conditionFor("the enable of drive()", enable),
      at: new SourceLocation(),
    };
    let lo = 0;
    for (const target of rangesOf(this.node)) {
      builder.drivers.push({ ...driver, target, value: slice(driver.value, lo, target.width) });
      lo += target.width;
    }
  }

  /** A fixed bit of a net is a net too. */
  override bit(index: number): Net<1>;
  override bit(index: Operand): Bits<1>;
  override bit(index: Operand): Bits<1> {
    const bit = super.bit(index);
    return index instanceof Bits || index >= this.width ? bit : new Net(bit.node);
  }

  override slice<Hi extends number, Lo extends number>(hi: Hi, lo: Lo): Net<SliceWidth<Hi, Lo>> {
    return new Net(super.slice(hi, lo).node);
  }
}
