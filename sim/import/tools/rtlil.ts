// Yosys's text format, as far as its Verilog front end uses it.

export type Attributes = ReadonlyMap<string, string>;

export interface Wire {
  /** With Yosys's prefix: `\` for the user's names, `$` for its own. */
  readonly name: string;
  readonly width: number;
  readonly signed: boolean;
  readonly port?: { readonly direction: "input" | "output" | "inout"; readonly index: number };
  readonly attributes: Attributes;
}

export interface WireChunk {
  readonly wire: Wire;
  readonly lo: number;
  readonly width: number;
}

/** A constant's bits are written highest first, as `0`, `1`, `x`, `z`, or `-` for any. */
export type Chunk = WireChunk | { readonly wire?: undefined; readonly bits: string; readonly width: number };

/** A concatenation, lowest chunk first. */
export type Spec = readonly Chunk[];
export type Assignment = readonly [target: Spec, source: Spec];

export interface Memory {
  readonly name: string;
  readonly width: number;
  readonly size: number;
  readonly offset: number;
  readonly attributes: Attributes;
}

export interface Cell {
  readonly type: string;
  readonly name: string;
  readonly parameters: Map<string, string>;
  readonly connections: Map<string, Spec>;
  readonly attributes: Attributes;
}

/** The assignments act before the switches. With nothing to compare, it is the default. */
export interface Case {
  readonly compare: readonly Spec[];
  readonly assignments: Assignment[];
  readonly switches: Switch[];
  readonly attributes: Attributes;
}

export interface Switch {
  readonly subject: Spec;
  readonly cases: Case[];
  readonly attributes: Attributes;
}

export interface MemoryWrite {
  readonly memory: string;
  readonly address: Spec;
  readonly data: Spec;
  readonly enable: Spec;
  readonly attributes: Attributes;
}

export interface Sync {
  /** `posedge`, `negedge`, `always` or `init`. */
  readonly kind: string;
  readonly signal: Spec;
  readonly updates: Assignment[];
  readonly writes: MemoryWrite[];
}

export interface Process extends Case {
  readonly name: string;
  readonly syncs: Sync[];
}

export interface RtlilModule {
  readonly name: string;
  readonly wires: Map<string, Wire>;
  readonly memories: Map<string, Memory>;
  readonly cells: Cell[];
  readonly processes: Process[];
  readonly connections: Assignment[];
  readonly attributes: Attributes;
}

export const specWidth = (spec: Spec): number => spec.reduce((sum, { width }) => sum + width, 0);

/** Each chunk of a wire in the spec, with its place in the spec. */
export function wireChunks(spec: Spec): (WireChunk & { readonly offset: number })[] {
  let end = 0;
  return spec.flatMap((chunk) => {
    end += chunk.width;
    return chunk.wire === undefined ? [] : [{ ...chunk, offset: end - chunk.width }];
  });
}

export function sliceSpec(spec: Spec, lo: number, width: number): Spec {
  let end = 0;
  return spec.flatMap((chunk): Chunk[] => {
    const from = Math.max(lo - end, 0);
    const to = Math.min(lo + width - end, chunk.width);
    end += chunk.width;
    if (to <= from) return [];
    if (chunk.wire !== undefined) return [{ wire: chunk.wire, lo: chunk.lo + from, width: to - from }];
    return [{ bits: chunk.bits.slice(chunk.width - to, chunk.width - from), width: to - from }];
  });
}

/** A parameter that holds a number. */
export function numberOf({ parameters }: Cell, name: string): number {
  const [decimal, binary] = (parameters.get(name) ?? "0").split("'");
  return binary === undefined ? Number(decimal) : Number.parseInt(binary, 2);
}

export const unquote = (text: string): string =>
  Buffer.from(
    text
      .slice(1, -1)
      .replaceAll(/\\([0-7]{3}|.)/g, (_, code: string) =>
        code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code,
      ),
    "latin1",
  ).toString();
