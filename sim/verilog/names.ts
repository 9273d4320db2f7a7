// The only ways by which a user's text enters the Verilog: as an identifier, a string or a source comment.
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import type { SourceLocation } from "../netlist/location.ts";
import { cached } from "../netlist/walk.ts";

/** The keywords of Verilog and SystemVerilog, then what Icarus and Verilator reserve beside them. */
const reserved = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global highz0
  highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside
  instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1
  s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small
  soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on
  sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand
  trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
  wait wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor
  bool wone wreal mailbox process semaphore std`.split(/\s+/),
);

export function identifier(wanted: string): string {
  const plain = wanted
    .normalize("NFKD")
    .replaceAll(/\p{M}/gu, "")
    .replaceAll(/\W+/g, "_")
    .replace(/^(?=\d|$)/, "_")
    .slice(0, 1000);
  return reserved.has(plain) ? `${plain}_` : plain;
}

/** Hands out legal identifiers, each once. */
export class Namespace {
  readonly #uses = new Map<string, number>();

  take(wanted: string): string {
    const base = identifier(wanted);
    let name = base;
    for (let uses = this.#uses.get(base) ?? 0; this.#uses.has(name); uses++) {
      this.#uses.set(base, uses + 1);
      name = `${base}_${uses}`;
    }
    this.#uses.set(name, 1);
    return name;
  }

  /** Names that are legal as they stand go first, so that no mended name displaces one. */
  takeAll<T extends { readonly name: string }>(things: readonly T[], into: Map<T, string>): void {
    for (const thing of things)
      if (identifier(thing.name) === thing.name && !this.#uses.has(thing.name)) into.set(thing, this.take(thing.name));
    for (const thing of things) if (!into.has(thing)) into.set(thing, this.take(thing.name));
  }
}

/** A string literal. All but plain characters are octal escapes, which no preprocessor looks into. */
export function quoted(text: string): string {
  const characters = [...new TextEncoder().encode(text)].map((byte) => {
    const character = String.fromCodePoint(byte);
    return /[\w .,:;!?()<>=+'/-]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `"${characters.join("")}"`;
}

/** Describes places by their path within their package, which is the same wherever that lies. */
export function placeNamer(): (at: SourceLocation) => string {
  const paths = new Map<string, string>();
  function pathOf(file: string): string {
    for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder))
      if (existsSync(join(folder, "package.json"))) return relative(folder, file).replaceAll(sep, "/");
    return basename(file);
  }
  return ({ source: { file, line } }) =>
    `${cached(paths, file, () => pathOf(file).replaceAll(/[^\w./@+-]/g, "_"))}:${line}`;
}
