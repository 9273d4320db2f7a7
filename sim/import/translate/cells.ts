// Yosys's combinational cells, with the widths and signs that its simlib.v gives them.
import { numberOf, type Cell } from "../tools/rtlil.ts";
import type { Operator } from "./fold.ts";
import { trimmed, usedWidth } from "./narrow.ts";
import { partsOf, type Value, type Values } from "./values.ts";

interface Operands {
  readonly values: Values;
  readonly a: Value;
  readonly b: Value;
  readonly select: Value;
  readonly aSigned: boolean;
  readonly bSigned: boolean;
  /** Of the result. A rule may return more bits, or fewer if the rest are 0. */
  readonly width: number;
}

type Rule = (operands: Operands) => Value;

const both = ({ values, a, b, aSigned, bSigned }: Operands, width: number): [Value, Value] => [
  values.resize(a, width, aSigned && bSigned),
  values.resize(b, width, aSigned && bSigned),
];

const extended = ({ values, a, aSigned, width }: Operands): Value =>
  values.resize(a, Math.max(a.width, width), aSigned);
const truth = (values: Values, value: Value): Value => values.operation("any", trimmed(values, value));

const unary =
  (operator: Operator): Rule =>
  (cell) =>
    cell.values.operation(operator, extended(cell));
const reduction =
  (operator: Operator): Rule =>
  ({ values, a }) =>
    values.operation(operator, a);
const binary =
  (operator: Operator): Rule =>
  (cell) =>
    cell.values.operation(operator, ...both(cell, cell.width));
const logical =
  (operator: Operator): Rule =>
  ({ values, a, b }) =>
    values.operation(operator, truth(values, a), truth(values, b));
const inverted =
  (rule: Rule): Rule =>
  (cell) =>
    cell.values.operation("not", rule(cell));
const shift =
  (operator: Operator): Rule =>
  (cell) =>
    cell.values.operation(operator, extended(cell), trimmed(cell.values, cell.b));

const division =
  (unsigned: Operator, signed: Operator): Rule =>
  (cell) =>
    cell.values.operation(
      cell.aSigned && cell.bSigned ? signed : unsigned,
      ...both(cell, Math.max(cell.a.width, cell.b.width, cell.width)),
    );

const comparison =
  (unsigned: Operator, signed = unsigned): Rule =>
  (cell) => {
    const { values } = cell;
    const [a, b] = both(cell, Math.max(cell.a.width, cell.b.width));
    const width = Math.max(usedWidth(a), usedWidth(b));
    const operator = cell.aSigned && cell.bSigned && width === a.width ? signed : unsigned;
    return values.operation(operator, values.resize(a, width), values.resize(b, width));
  };

const isUnknown = ({ kind }: Value): boolean => kind === "free" || kind === "float";

/** No value of ours is identical to a constant with an x. */
const identity =
  (operator: "eq" | "ne"): Rule =>
  (cell) =>
    [cell.a, cell.b].flatMap(partsOf).some(isUnknown)
      ? cell.values.constant(1, operator === "eq" ? 0n : 1n)
      : comparison(operator)(cell);

/** Right by a count that may be negative. */
const eitherWay: Rule = (cell) => {
  const { values, b } = cell;
  const a = extended(cell);
  const right = values.operation("shr", a, trimmed(values, b));
  if (!cell.bSigned) return right;
  const back = values.operation("neg", b);
  const left = values.operation("shl", a, trimmed(values, back));
  return usedWidth(back) < back.width ? left : values.mux(values.top(b), left, right);
};

const power: Rule = (cell) => {
  const { values, b } = cell;
  const base = extended(cell);
  const number = (value: bigint): Value => values.constant(base.width, value);
  const exponent = trimmed(values, b);
  let result = number(1n);
  if (base.kind === "constant" && base.bits === 2n) result = values.operation("shl", result, exponent);
  else {
    for (let bit = 0, square = base; bit < exponent.width; bit++, square = values.operation("mul", square, square))
      result = values.mux(values.slice(exponent, bit, 1), values.operation("mul", result, square), result);
  }
  if (!cell.bSigned) return result;
  // To a negative power, only 1 and -1 give anything but 0.
  const is = (value: bigint): Value => values.operation("eq", base, number(value));
  const isUnit = cell.aSigned ? values.operation("or", is(1n), is(-1n)) : is(1n);
  return values.mux(values.top(b), values.mux(isUnit, result, number(0n)), result);
};

const rules: Readonly<Record<string, Rule>> = {
  $pos: extended,
  $buf: extended,
  $not: unary("not"),
  $neg: unary("neg"),
  $reduce_and: reduction("all"),
  $reduce_or: ({ values, a }) => truth(values, a),
  $reduce_bool: ({ values, a }) => truth(values, a),
  $reduce_xor: reduction("parity"),
  $reduce_xnor: inverted(reduction("parity")),
  $logic_not: inverted(({ values, a }) => truth(values, a)),
  $logic_and: logical("and"),
  $logic_or: logical("or"),
  $and: binary("and"),
  $or: binary("or"),
  $xor: binary("xor"),
  $xnor: inverted(binary("xor")),
  $add: binary("add"),
  $sub: binary("sub"),
  $mul: binary("mul"),
  $div: division("div", "sdiv"),
  $mod: division("rem", "srem"),
  $pow: power,
  $eq: comparison("eq"),
  $ne: comparison("ne"),
  $eqx: identity("eq"),
  $nex: identity("ne"),
  $lt: comparison("lt", "slt"),
  $le: comparison("le", "sle"),
  $gt: comparison("gt", "sgt"),
  $ge: comparison("ge", "sge"),
  $shl: shift("shl"),
  $sshl: shift("shl"),
  $shr: shift("shr"),
  $sshr: (cell) => shift(cell.aSigned ? "sra" : "shr")(cell),
  $shift: eitherWay,
  $shiftx: eitherWay,
  $mux: ({ values, select, a, b }) => values.mux(select, b, a),
};

export const isLogicCell = ({ type }: Cell): boolean => Object.hasOwn(rules, type);

/** The value of the cell's output. `input` gives that of an input by its name. */
export function cellValue(values: Values, cell: Cell, input: (port: string) => Value, width: number): Value {
  const [aSigned, bSigned] = ["A_SIGNED", "B_SIGNED"].map((name) => numberOf(cell, name) !== 0);
  return values.resize(
    rules[cell.type]({ values, a: input("A"), b: input("B"), select: input("S"), aSigned, bSigned, width }),
    width,
  );
}
