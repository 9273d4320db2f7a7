import type { Probe } from "../../sim/index.ts";
import { hex, symbolAt, type Image } from "../software/images/image.ts";

/** What an instruction changed, by names of the core's choice: `{ x5: 7 }`. `undefined` counts as left out. */
export type Effects = Readonly<Record<string, number | undefined>>;

/** An instruction that has completed, or trapped. */
export interface Retirement {
  readonly pc: number;
  /** The instruction's bits. */
  readonly word: number;
  readonly effects?: Effects;
  /** A value that no model can foresee, such as a timer that was read. The model is given it. */
  readonly outside?: number;
}

/** The processor has taken an interrupt, between two instructions. */
export interface InterruptEntry {
  /** Its number or cause. */
  readonly interrupt: number;
  readonly effects?: Effects;
}

/** What a pipeline completes: an instruction, or the entry into an interrupt. */
export type ProcessorEvent = Retirement | InterruptEntry;

/** How to see what a pipeline completes. Both are read as the registers see them at a rising edge. */
export interface EventTap {
  /** High at each edge that has events. Without it, `read` is called at every edge. */
  readonly valid?: Probe<1>;
  /** This edge's events, in program order. */
  read(): readonly ProcessorEvent[];
}

/** The text of one instruction. `nameOf` gives the symbol at an address, for the target of a jump. */
export type Disassembler = (word: number, pc: number, nameOf: (address: number) => string | undefined) => string;

/** How events are written out. */
export interface Listing {
  readonly disassemble: Disassembler;
  /** The size of an instruction. */
  readonly wordBytes: number;
  readonly image?: Pick<Image, "symbols">;
}

export const formatValue = (value: number | undefined): string =>
  value === undefined ? "nothing" : value < 0 ? String(value) : `0x${hex(value, 1)}`;

/** One line: address, symbol, word, instruction and effects. */
export function formatEvent(event: ProcessorEvent, { disassemble, wordBytes, image }: Listing): string {
  const effects = Object.entries(event.effects ?? {})
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${formatValue(value)}`)
    .join(" ");
  if ("interrupt" in event) return `interrupt ${formatValue(event.interrupt)}  ${effects}`.trimEnd();
  const { pc, word } = event;
  const nameOf = (address: number): string | undefined => image && symbolAt(image, address);
  const name = nameOf(pc);
  const columns = [
    hex(pc, wordBytes < 4 ? 4 : 8),
    ...(image?.symbols.length ? [(name === undefined ? "" : `<${name}>`).padEnd(22)] : []),
    hex(word, 2 * wordBytes),
    disassemble(word, pc, nameOf).padEnd(30),
    effects,
  ];
  return columns.join("  ").trimEnd();
}
