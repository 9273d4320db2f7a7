import { decodeText, readText } from "../../../sim/files/read.ts";
import { endOf, formatAddress, makeImage, type Image, type Segment } from "../images/image.ts";
import { dataDirectives, placements, type Placement } from "./directives.ts";
import { Evaluator } from "./expressions.ts";
import type { Encoder, InstructionSet } from "./instruction-set.ts";
import { attempt, formatLine, maxProblems, Problem, reportProblems } from "./problems.ts";
import { SourceReader } from "./source.ts";
import { Statement } from "./statement.ts";
import { Symbols, type Placed } from "./symbols.ts";

/** Assembles a source file. All its errors come in one `InputError`, a line each. */
export const assembleFile = (path: string, set: InstructionSet): Image => assembleText(readText(path), path, set);

/** The same for text in hand. `file` names it in errors, and includes are found from its folder. */
export const assemble = (source: string, set: InstructionSet, file = "source"): Image =>
  assembleText(decodeText(Buffer.from(source)), file, set);

interface Step extends Placed {
  readonly previous?: string;
  readonly encoder?: Encoder;
  readonly placement?: Placement;
  bytes?: ArrayLike<number>;
  fill?: number;
}

const maxPasses = 200;

/**
 * Every size starts at 0. A pass gives each item its address from the sizes so far, then encodes all with those
 * addresses. So variable lengths grow from below to the shortest that serve. Only the last pass's errors are real.
 */
function assembleText(source: string, file: string, set: InstructionSet): Image {
  const reader = new SourceReader(set);
  reader.read(source, file);
  // Reading has stopped short, so every later label would seem to be missing.
  if (reader.problems.length > maxProblems) reportProblems(reader.problems);
  const symbols = new Symbols(set);
  const steps = stepsOf(reader, symbols, set);
  for (let pass = 1; ; pass++) {
    const problems: Problem[] = [];
    const moved = place(steps, new Evaluator(set, symbols), problems);
    const changed = encode(steps, new Evaluator(set, symbols), problems) ?? moved;
    if (changed !== undefined && pass < maxPasses) continue;
    if (changed !== undefined)
      problems.push(new Problem(changed.head, "its size or address depends on itself, and never settles"));
    const segments = segmentsOf(steps, set, problems);
    reportProblems([...reader.problems, ...problems]);
    const labels = steps.filter(({ kind, head }) => kind === "label" && !set.isLocal?.(head.key));
    const named = labels.map(({ head, address }) => ({ name: head.text, address, size: 0 }));
    return makeImage(file, set.byteOrder, { segments, symbols: named });
  }
}

function stepsOf({ items, problems }: SourceReader, symbols: Symbols, set: InstructionSet): Step[] {
  const directives = dataDirectives(set);
  let last: string | undefined;
  return items.map((item): Step => {
    const { kind, head } = item;
    const placed = { ...item, address: 0, size: 0 };
    if (kind !== "statement") {
      attempt(problems, () => symbols.define(placed));
      return placed;
    }
    const encoder = set.encoderFor(head.key) ?? directives.get(head.key);
    const placement = encoder === undefined ? placements.get(head.key) : undefined;
    if ((encoder ?? placement) === undefined)
      problems.push(new Problem(head, `${head.text} is not ${isDirective(placed) ? "a directive" : "an instruction"}`));
    const previous = last;
    last = head.key;
    return { ...placed, size: encoder === undefined ? faultySize(placed, set) : 0, previous, encoder, placement };
  });
}

const isDirective = ({ head }: Placed): boolean => head.key.startsWith(".");

/** A faulty instruction still takes room, so that the distances in other errors are right. */
const faultySize = (step: Placed, { alignment = 0 }: InstructionSet): number => (isDirective(step) ? 0 : alignment);

function withOperands<T>(
  step: Step,
  evaluator: Evaluator,
  problems: Problem[],
  read: (from: Statement) => T,
): T | undefined {
  return attempt(problems, () => {
    const statement = new Statement(step, step.previous, evaluator, problems);
    const result = read(statement);
    return statement.hasMore ? statement.expected("the end of the line") : result;
  });
}

/** Returns the first step that has moved. */
function place(steps: readonly Step[], evaluator: Evaluator, problems: Problem[]): Step | undefined {
  let moved: Step | undefined;
  let address = 0;
  for (const step of steps) {
    if (step.address !== address) moved ??= step;
    step.address = address;
    const { placement } = step;
    if (placement !== undefined) {
      const found = withOperands(step, evaluator, problems, (statement) => placement(statement, evaluator.set));
      [step.size, step.fill] = [(found?.next ?? address) - address, found?.fill];
    }
    address += step.size;
  }
  return moved;
}

/** Returns the first step whose size has changed. */
function encode(steps: readonly Step[], evaluator: Evaluator, problems: Problem[]): Step | undefined {
  const { symbols } = evaluator;
  let resized: Step | undefined;
  for (const step of steps) {
    if (step.kind === "equate" && !symbols.isRegister(symbols.resolveAlias(step.head, step.scope)))
      attempt(problems, () => evaluator.equate(step));
    if (step.encoder === undefined) continue;
    step.bytes = withOperands(step, evaluator, problems, step.encoder);
    const size = step.bytes?.length ?? Math.max(step.size, faultySize(step, evaluator.set));
    if (size !== step.size) resized ??= step;
    step.size = size;
  }
  return resized;
}

function segmentsOf(
  steps: readonly Step[],
  { memoryBytes, alignment = 1 }: InstructionSet,
  problems: Problem[],
): Segment[] {
  const filled = steps.filter(({ size, bytes, fill }) => size > 0 && (bytes ?? fill) !== undefined);
  const segments: Segment[] = [];
  let wasAligned = true;
  for (const step of filled.sort((a, b) => a.address - b.address)) {
    const { head, address, size, bytes, fill = 0 } = step;
    const complain = (cause: string): void => void problems.push(new Problem(head, cause));
    const before = segments.at(-1);
    if (address + size > memoryBytes) {
      complain(`the program does not fit: this ends at byte ${address + size}, and the memory has ${memoryBytes}`);
      break;
    }
    if (before !== undefined && address < endOf(before)) {
      complain(`${formatAddress(address)} is already filled, by ${before.place}`);
      continue;
    }
    if (!isDirective(step)) {
      const isAligned = address % alignment === 0;
      if (wasAligned && !isAligned)
        complain(`an instruction cannot start at ${formatAddress(address)}; put .align ${alignment} before it`);
      wasAligned = isAligned;
    }
    const contents = bytes === undefined ? new Uint8Array(size).fill(fill) : Uint8Array.from(bytes);
    segments.push({ address, bytes: contents, place: formatLine(head.line) });
  }
  return segments;
}
