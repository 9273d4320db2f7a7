import { entry } from "../../netlist/walk.ts";
import type {
  Assignment,
  Attributes,
  Case,
  Cell,
  Chunk,
  Process,
  RtlilModule,
  Spec,
  Switch,
  Sync,
  Wire,
} from "./rtlil.ts";

const none: Attributes = new Map();
const directions = ["input", "output", "inout"] as const;

/** The modules by name. */
export const parseRtlil = (text: string): Map<string, RtlilModule> => new Parser(text).modules();

class Parser {
  readonly #lines: string[];
  #next = 0;
  #words: string[] = [];
  #word = 0;
  #attributes = none;
  #wires = new Map<string, Wire>();

  constructor(text: string) {
    this.#lines = text.split("\n");
  }

  modules(): Map<string, RtlilModule> {
    const modules = new Map<string, RtlilModule>();
    while (this.#next < this.#lines.length)
      if (this.#advance() === "module") modules.set(this.#words[1], this.#module());
    return modules;
  }

  /** Moves to the next statement, gathering the attributes before it, and returns its keyword. */
  #advance(): string {
    let attributes: Map<string, string> | undefined;
    for (;;) {
      this.#words = (this.#lines[this.#next++] ?? "end").trim().split(" ");
      if (this.#words[0] !== "attribute") break;
      (attributes ??= new Map()).set(this.#words[1].slice(1), this.#words.slice(2).join(" "));
    }
    this.#word = 1;
    this.#attributes = attributes ?? none;
    return this.#words[0];
  }

  #option(name: string, fallback: number): number {
    const place = this.#words.indexOf(name);
    return place < 0 ? fallback : Number(this.#words[place + 1]);
  }

  #module(): RtlilModule {
    const wires = (this.#wires = new Map<string, Wire>());
    const module: RtlilModule = {
      name: this.#words[1],
      attributes: this.#attributes,
      wires,
      memories: new Map(),
      cells: [],
      processes: [],
      connections: [],
    };
    for (let keyword = this.#advance(); keyword !== "end"; keyword = this.#advance()) {
      const words = this.#words;
      const name = words[words.length - 1];
      const attributes = this.#attributes;
      if (keyword === "wire") {
        const direction = directions.find((each) => words.includes(each));
        const port = direction === undefined ? undefined : { direction, index: this.#option(direction, 0) };
        wires.set(name, { name, width: this.#option("width", 1), signed: words.includes("signed"), port, attributes });
      } else if (keyword === "memory") {
        module.memories.set(name, {
          name,
          width: this.#option("width", 1),
          size: this.#option("size", 0),
          offset: this.#option("offset", 0),
          attributes,
        });
      } else if (keyword === "cell") module.cells.push(this.#cell());
      else if (keyword === "process") module.processes.push(this.#process());
      else if (keyword === "connect") module.connections.push(this.#assignment());
    }
    return module;
  }

  #cell(): Cell {
    const cell: Cell = {
      type: this.#words[1],
      name: this.#words[2],
      attributes: this.#attributes,
      parameters: new Map(),
      connections: new Map(),
    };
    for (let keyword = this.#advance(); keyword !== "end"; keyword = this.#advance()) {
      while (/^(signed|real)$/.test(this.#words[this.#word])) this.#word++;
      const name = this.#words[this.#word++].replace(/^\\/, "");
      if (keyword === "connect") cell.connections.set(name, this.#spec());
      else cell.parameters.set(name, this.#words.slice(this.#word).join(" "));
    }
    return cell;
  }

  #process(): Process {
    const name = this.#words[1];
    const body = this.#case([]);
    const syncs: Sync[] = [];
    for (let keyword = this.#words[0]; keyword !== "end"; keyword = this.#advance()) {
      if (keyword === "update") {
        syncs[syncs.length - 1].updates.push(this.#assignment());
        continue;
      }
      const subject = this.#words[this.#word++];
      if (keyword === "sync")
        syncs.push({ kind: subject, signal: this.#words.length > 2 ? this.#spec() : [], updates: [], writes: [] });
      else
        syncs[syncs.length - 1].writes.push({
          memory: subject,
          address: this.#spec(),
          data: this.#spec(),
          enable: this.#spec(),
          attributes: this.#attributes,
        });
    }
    return { ...body, name, syncs };
  }

  /** Stops at the first statement that is not its own. */
  #case(compare: Spec[]): Case {
    const body: Case = { compare, assignments: [], switches: [], attributes: this.#attributes };
    for (;;) {
      const keyword = this.#advance();
      if (keyword === "assign") body.assignments.push(this.#assignment());
      else if (keyword === "switch") body.switches.push(this.#switch());
      else return body;
    }
  }

  #switch(): Switch {
    const result: Switch = { subject: this.#spec(), cases: [], attributes: this.#attributes };
    for (this.#advance(); this.#words[0] === "case";) {
      const compare: Spec[] = [];
      for (; this.#word < this.#words.length; this.#word++) compare.push(this.#spec());
      result.cases.push(this.#case(compare));
    }
    return result;
  }

  #assignment(): Assignment {
    return [this.#spec(), this.#spec()];
  }

  #spec(): Spec {
    const word = this.#words[this.#word++];
    if (word === "{}") return [];
    if (word !== "{") return [this.#chunk(word)].filter(({ width }) => width > 0);
    const parts: Spec[] = [];
    while (this.#words[this.#word] !== "}") parts.push(this.#spec());
    this.#word++;
    return parts.reverse().flat();
  }

  #chunk(word: string): Chunk {
    if (word[0] === "\\" || word[0] === "$") {
      const wire = entry(this.#wires, word);
      if (this.#words[this.#word]?.[0] !== "[") return { wire, lo: 0, width: wire.width };
      const [hi, lo = hi] = this.#words[this.#word++].slice(1, -1).split(":").map(Number);
      return { wire, lo, width: hi - lo + 1 };
    }
    const [size, bits] = word.split(/'s?/);
    if (bits === undefined) return { bits: (Number(size) >>> 0).toString(2).padStart(32, "0"), width: 32 };
    return { bits: bits.padStart(Number(size), bits[0]), width: Number(size) };
  }
}
