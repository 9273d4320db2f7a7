import type { Probe } from "../../sim/index.ts";

/** One line of a text waveform. Cells of `levels` are drawn as a line, and those of `marks` are never joined. */
export interface Row {
  readonly name: string;
  readonly kind: "levels" | "values" | "marks";
  readonly cells: readonly string[];
}

/** Bits as a state's name, or as hex in which a digit with an unknown bit is `x` or `z`. */
export function cellOf(probe: Probe, bits: string): string {
  const labels = probe.signal.declaration.labels?.values ?? [];
  if (/^[01]+$/.test(bits)) for (const [name, code] of labels) if (code === BigInt(`0b${bits}`)) return name;
  const digits = bits.match(/.{1,4}(?=(?:.{4})*$)/g) ?? ["0"];
  return digits
    .map((digit) => (/^z+$/.test(digit) ? "z" : /[xz]/.test(digit) ? "x" : parseInt(digit, 2).toString(16)))
    .join("");
}

export const rowOf = (name: string, probe: Probe, samples: readonly string[]): Row => ({
  name,
  kind: probe.width === 1 && probe.signal.declaration.labels === undefined ? "levels" : "values",
  cells: samples.map((bits) => cellOf(probe, bits)),
});

const levels: Readonly<Record<string, string>> = { "0": "_", "1": "‾" };

/** Draws rows of equal length. Leaves out the first columns if the lines would be longer than `maxWidth`. */
export function drawRows(rows: readonly Row[], maxWidth = Infinity): string {
  const nameWidth = Math.max(...rows.map(({ name }) => name.length)) + 1;
  const isNew = ({ kind, cells }: Row, column: number, first: number): boolean =>
    kind === "marks" || column === first || cells[column] !== cells[column - 1];
  const draw = (first: number): string[] => {
    const lines = rows.map(({ name }) => name.padEnd(nameWidth));
    for (let column = first; column < rows[0].cells.length; column++) {
      const texts = rows.map((row) =>
        row.kind === "levels" || !isNew(row, column, first)
          ? ""
          : `${row.kind === "values" ? "|" : " "}${row.cells[column]}`,
      );
      const width = Math.max(3, ...texts.map((text) => text.length));
      rows.forEach(({ kind, cells }, index) => {
        lines[index] += texts[index].padEnd(width, kind === "levels" ? (levels[cells[column]] ?? cells[column]) : " ");
      });
    }
    return lines.map((line) => line.trimEnd());
  };
  for (let first = 0; ; first++) {
    const lines = draw(first);
    if (first >= rows[0].cells.length - 2 || lines.every((line) => line.length <= maxWidth)) return lines.join("\n");
  }
}
