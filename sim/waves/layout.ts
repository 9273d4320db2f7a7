import { InputError } from "../netlist/errors.ts";
import type { Labels } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { rangeOf } from "./header.ts";
import { findItems, variablesIn, type Group, type Item, type Variable } from "./hierarchy.ts";
import { fileName, oneLine } from "./names.ts";
import type { Radix, VcdOptions } from "./options.ts";

/** GTKWave's flags for a row. */
const radixFlags: Readonly<Record<Radix, number>> = {
  hex: 0x22,
  decimal: 0x24,
  signed: 0x424,
  binary: 0x28,
  ascii: 0x820,
};
const translated = 0x2000;
const groupFlags = { open: ["@800200", "@1000200"], folded: ["@c00200", "@1401200"] };

/** A translate filter: the names of an enumeration's values. */
export interface Filter {
  readonly number: number;
  readonly path: string;
  readonly text: string;
}

/** The rows that GTKWave shows, as lines of a save file, and the filters that they need. */
export class Layout {
  readonly lines: readonly string[];
  readonly filters = new Map<string, Filter>();
  readonly #radixes = new Map<Variable, Radix>();
  readonly #shown = new Set<Variable>();

  constructor(
    private readonly top: Group,
    private readonly traced: ReadonlySet<Variable>,
    private readonly filterFolder: string,
    { show, radix = {} }: VcdOptions,
  ) {
    for (const [path, choice] of Object.entries(radix)) {
      if (!Object.hasOwn(radixFlags, choice))
        throw new InputError(`vcd.radix: "${choice}" for ${path} is not one of ${Object.keys(radixFlags).join(", ")}.`);
      for (const variable of findItems(top, path, "vcd.radix").flatMap((item) => variablesIn(item)))
        this.#radixes.set(variable, choice);
    }
    const chosen = show === undefined ? [] : this.#chosen(show);
    this.lines = chosen.length > 0 ? [...chosen, ...this.#otherEnumerations()] : this.#everything(top);
  }

  /** The bits of the widest row. */
  get widest(): number {
    return [...this.#shown].reduce((most, { value }) => Math.max(most, value.width), 0);
  }

  #chosen(show: NonNullable<VcdOptions["show"]>): string[] {
    const rows = (paths: readonly string[]): string[] => {
      const items = paths.flatMap((path) => findItems(this.top, path, "vcd.show"));
      // Two rows of one group that are both called `state` get their instances' names too.
      return items.flatMap((item) =>
        item.kind === "variable" && items.some((other) => other !== item && other.name === item.name)
          ? this.#variable(item, item.vcdPath.split(".").slice(-2).join("."))
          : this.#item(item, "open"),
      );
    };
    return Object.entries<string | readonly string[]>(show).flatMap(([heading, entry]) =>
      typeof entry === "string" ? rows([entry]) : group(heading, "open", rows(entry)),
    );
  }

  /** A signal that is added by hand gets no filter, so these are kept within reach. */
  #otherEnumerations(): string[] {
    const others = [...this.traced].filter((variable) => variable.labels !== undefined && !this.#shown.has(variable));
    const rows = others.flatMap((variable) => this.#variable(variable, variable.vcdPath.replace(/^\w+\./, "")));
    return group("other states", "folded", rows);
  }

  /** Instances start folded, unless there would be nothing else to see. */
  #everything(instance: Group): string[] {
    const hasOwnRows = variablesIn(instance, 1).some((variable) => this.traced.has(variable));
    return instance.items.flatMap((item) =>
      item.kind === "instance" && !hasOwnRows
        ? group(item.name, "open", this.#everything(item))
        : this.#item(item, item.kind === "fields" ? "open" : "folded"),
    );
  }

  #item(item: Item, state: keyof typeof groupFlags): string[] {
    if (item.kind === "variable") return this.#variable(item, item.name);
    const rows = item.items.flatMap((inner) => this.#item(inner, inner.kind === "fields" ? "open" : "folded"));
    return group(item.name, state, rows);
  }

  #variable(variable: Variable, title: string): string[] {
    if (!this.traced.has(variable)) return [];
    this.#shown.add(variable);
    const { labels, value, vcdName, vcdPath } = variable;
    const radix = this.#radixes.get(variable);
    // GTKWave shows a name from its last dot on.
    const shownName = oneLine(title).replaceAll(".", "/");
    const alias = title === vcdName ? "" : `+{${shownName}${rangeOf(variable)}} `;
    const row = alias + vcdPath + rangeOf(variable);
    if (labels === undefined || radix !== undefined)
      return [flags(radixFlags[radix ?? (value.width === 1 ? "binary" : "hex")]), row];
    const { number, path } = this.#filter(labels, value.width);
    // GTKWave translates vectors only, so a single bit is made a vector of one.
    const vector = value.width === 1 ? `#{${shownName}} ${vcdPath}` : row;
    return [flags(radixFlags.binary | translated), `^${number} ${path}`, vector];
  }

  #filter({ name, values }: Labels, width: number): Filter {
    // A leading question mark would choose a colour.
    const text = [...values]
      .map(([label, code]) => `${code.toString(2).padStart(width, "0")} ${oneLine(label).replace(/^\s*\?/, "¿")}\n`)
      .join("");
    return cached(this.filters, text, () => {
      const number = this.filters.size + 1;
      return { number, path: `${this.filterFolder}/${number}-${fileName(name)}.txt`, text };
    });
  }
}

const flags = (bits: number): string => `@${bits.toString(16)}`;

function group(title: string, state: keyof typeof groupFlags, rows: readonly string[]): string[] {
  const [begin, end] = groupFlags[state];
  return rows.length === 0 ? [] : [begin, `-${oneLine(title)}`, ...rows, end, `-${oneLine(title)}`];
}
