import { i32, i64, op, type IntegerType } from "./opcodes.ts";

const noResult = 0x40;

/** A growing run of bytes. */
class Bytes {
  #buffer = new Uint8Array(256);
  #length = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#buffer.subarray(0, this.#length);
  }

  op(byte: number): this {
    this.#reserve(1);
    this.#buffer[this.#length++] = byte;
    return this;
  }

  unsigned(value: number): this {
    for (; value > 0x7f; value >>>= 7) this.op((value & 0x7f) | 0x80);
    return this.op(value);
  }

  signed(value: bigint): this {
    for (; value < -0x40n || value >= 0x40n; value >>= 7n) this.op(Number(value & 0x7fn) | 0x80);
    return this.op(Number(value & 0x7fn));
  }

  append(bytes: Uint8Array): this {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.#length);
    this.#length += bytes.length;
    return this;
  }

  sized(bytes: Uint8Array): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  text(text: string): this {
    return this.sized(Buffer.from(text));
  }

  list<T>(items: readonly T[], write: (item: T) => unknown): this {
    this.unsigned(items.length);
    for (const item of items) write(item);
    return this;
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#buffer.length) return;
    const larger = new Uint8Array(2 * (this.#length + more));
    larger.set(this.bytes);
    this.#buffer = larger;
  }
}

export interface Signature {
  readonly params?: readonly IntegerType[];
  readonly result?: IntegerType;
}

/** The body of one function. */
export class Code extends Bytes {
  readonly locals: IntegerType[] = [];

  constructor(
    readonly index: number,
    readonly name: string,
    readonly signature: Signature,
  ) {
    super();
  }

  newLocal(type: IntegerType): number {
    return (this.signature.params?.length ?? 0) + this.locals.push(type) - 1;
  }

  constant(type: IntegerType, value: number | bigint): this {
    this.op(type.const);
    if (value < 0 || value >= 2 ** 31) return this.signed(BigInt.asIntN(type.bits, BigInt(value)));
    let rest = Number(value);
    for (; rest >= 0x40; rest >>>= 7) this.op((rest & 0x7f) | 0x80);
    return this.op(rest);
  }

  /** Applies an operation to the top of the stack and a constant. */
  with(type: IntegerType, opcode: number, value: number | bigint): this {
    return this.constant(type, value).op(opcode);
  }

  get(local: number): this {
    return this.op(op.localGet).unsigned(local);
  }

  set(local: number): this {
    return this.op(op.localSet).unsigned(local);
  }

  tee(local: number): this {
    return this.op(op.localTee).unsigned(local);
  }

  /** A load or a store at the address on the stack plus `offset`. */
  access(opcode: number, offset: number): this {
    return this.op(opcode).op(0).unsigned(offset);
  }

  load(type: IntegerType, address: number): this {
    return this.constant(i32, 0).access(type.load, address);
  }

  store(type: IntegerType, address: number, value: () => unknown): this {
    this.constant(i32, 0);
    value();
    return this.access(type.store, address);
  }

  call(callee: { readonly index: number }): this {
    return this.op(op.call).unsigned(callee.index);
  }

  /** Calls the table's entry whose number is on the stack. Entries take nothing and return an i32. */
  callTable(): this {
    return this.op(op.callIndirect).op(0).op(0);
  }

  /** Takes its condition from the stack. */
  if(then: () => unknown, otherwise?: () => unknown): this {
    this.op(op.if).op(noResult);
    then();
    if (otherwise !== undefined) {
      this.op(op.else);
      otherwise();
    }
    return this.op(op.end);
  }

  block(body: () => unknown): this {
    this.op(op.block).op(noResult);
    body();
    return this.op(op.end);
  }

  /** Runs `body` again for as long as it leaves a true value on the stack. */
  doWhile(body: () => unknown): this {
    this.op(op.loop).op(noResult);
    body();
    return this.op(op.brIf).op(0).op(op.end);
  }
}

/** What every module of one running circuit imports, so that modules compiled later can work on the same state. */
export interface Environment {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
  /** Does wide arithmetic on the words in memory, and returns 64 bits of the result from bit `lo` up. */
  readonly calculate: (operation: number, width: number, lo: number) => bigint;
}

export class ModuleEncoder {
  static readonly calculate = { index: 0 };
  readonly #functions: Code[] = [];
  readonly #exports: { name: string; index: number }[] = [];

  newFunction(name: string, signature: Signature = {}): Code {
    const code = new Code(this.#functions.length + 1, name, signature);
    this.#functions.push(code);
    return code;
  }

  newExport(name: string, signature: Signature = {}): Code {
    return this.export(name, this.newFunction(name, signature));
  }

  export(name: string, code: Code): Code {
    this.#exports.push({ name, index: code.index });
    return code;
  }

  compile(): WebAssembly.Module {
    const out = new Bytes().append(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0));
    const section = (id: number, write: (content: Bytes) => unknown, into = out): void => {
      const content = new Bytes();
      write(content);
      into.op(id).sized(content.bytes);
    };
    const signatures = [
      { result: i32 },
      { params: [i32, i32, i32], result: i64 },
      ...this.#functions.map(({ signature }) => signature),
    ];
    section(1, (types) =>
      types.list<Signature>(signatures, ({ params = [], result }) => {
        types.op(0x60);
        for (const values of [params, result === undefined ? [] : [result]])
          types.list(values, ({ type }) => types.op(type));
      }),
    );
    section(2, (imports) => {
      imports.op(3);
      imports.text("env").text("calculate").op(0).op(1);
      imports.text("env").text("table").op(1).op(0x70).op(0).op(0);
      imports.text("env").text("memory").op(2).op(0).op(0);
    });
    section(3, (types) => types.list(this.#functions, ({ index }) => types.unsigned(index + 1)));
    section(7, (names) => names.list(this.#exports, ({ name, index }) => names.text(name).op(0).unsigned(index)));
    section(10, (bodies) =>
      bodies.list(this.#functions, ({ locals, bytes }) => {
        const body = new Bytes();
        bodies.sized(
          body
            .list(locals, ({ type }) => body.op(1).op(type))
            .append(bytes)
            .op(op.end).bytes,
        );
      }),
    );
    // Function names, for profiles.
    section(0, (custom) =>
      section(
        1,
        (names) => names.list(this.#functions, ({ index, name }) => names.unsigned(index).text(name)),
        custom.text("name"),
      ),
    );
    return new WebAssembly.Module(out.bytes);
  }
}

/** Instantiates a module, and returns a way to its exported functions. */
export function instantiate(module: WebAssembly.Module, env: Environment): (name: string) => () => number {
  const { exports } = new WebAssembly.Instance(module, { env: { ...env } });
  return (name) => exports[name] as () => number;
}
