import { InputError } from "../../../sim/index.ts";
import { quote, type ImageParts, type ImageSymbol, type ImageTarget, type Segment } from "./image.ts";

/** Values of `e_machine`, for `ImageTarget`. */
export const elfMachines = { arm: 40, riscv: 243, zpu: 106 } as const;

const machineNames: Readonly<Record<number, string>> = {
  3: "x86",
  8: "MIPS",
  20: "PowerPC",
  40: "ARM",
  62: "x86-64",
  83: "AVR",
  106: "ZPU or Blackfin",
  183: "AArch64",
  243: "RISC-V",
};
const machineName = (machine: number): string => machineNames[machine] ?? `machine ${machine}`;

const [relocatable, loadable, symbolTable, noBits, allocated] = [1, 1, 2, 8, 2];
const [sectionSymbol, firstReservedSection] = [3, 0xff00];

export const isElf = (bytes: Uint8Array): boolean => Buffer.from(bytes.subarray(0, 4)).toString("latin1") === "\x7fELF";

class ElfFile {
  readonly isLittle: boolean;
  readonly #view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
  ) {
    this.slice(0, 52, "the ELF header");
    if (bytes[5] !== 1 && bytes[5] !== 2) throw this.error(`offset 5: ${bytes[5]} is not an ELF byte order.`);
    this.isLittle = bytes[5] === 1;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  error = (message: string): InputError => new InputError(`${this.file}: ${message}`);
  half = (offset: number): number => this.#view.getUint16(offset, this.isLittle);
  word = (offset: number): number => this.#view.getUint32(offset, this.isLittle);

  slice(offset: number, size: number, what: string): Uint8Array {
    if (offset + size <= this.bytes.length) return this.bytes.subarray(offset, offset + size);
    throw this.error(`the file is cut short: it has ${this.bytes.length} bytes, but ${what} ends at ${offset + size}.`);
  }

  /** The offsets of a table's entries. */
  table(offset: number, count: number, size: number, least: number, what: string): number[] {
    if (count === 0) return [];
    if (size < least) throw this.error(`the entries of ${what} have ${size} bytes, but need ${least}.`);
    this.slice(offset, count * size, what);
    return Array.from({ length: count }, (_, index) => offset + index * size);
  }
}

interface Section {
  readonly nameAt: number;
  readonly type: number;
  readonly flags: number;
  readonly address: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

export function readElf(bytes: Uint8Array, file: string, target: ImageTarget): ImageParts {
  const elf = new ElfFile(bytes, file);
  checkKind(elf, target);
  const { half, word } = elf;
  const loads = elf
    .table(word(28), half(44), half(42), 32, "the program header table")
    .filter((at) => word(at) === loadable && word(at + 16) > 0)
    .map((at) => ({ offset: word(at + 4), address: word(at + 12), size: word(at + 16) }));
  const sections = elf.table(word(32), half(48), half(46), 40, "the section table").map((at): Section => {
    const [nameAt, type, flags, address, offset, size, link] = [0, 4, 8, 12, 16, 20, 24].map((to) => word(at + to));
    return { nameAt, type, flags, address, offset, size, link };
  });
  const segment = (what: string, address: number, offset: number, size: number): Segment => ({
    address,
    bytes: elf.slice(offset, size, what),
    place: `${file}: ${what}`,
  });

  // Sections where there are any, since a linker may put the file's own headers and padding into a segment.
  const segments = sections
    .filter(({ type, flags, size }) => type !== noBits && (flags & allocated) !== 0 && size > 0)
    .map(({ nameAt, address, offset, size }) => {
      const load = loads.find((each) => offset >= each.offset && offset < each.offset + each.size);
      const name = stringAt(elf, sections.at(half(50)), nameAt);
      const what = `section ${/^[!-~]+$/.test(name) ? name : quote(name)}`;
      return segment(what, load === undefined ? address : load.address + offset - load.offset, offset, size);
    });
  return {
    segments:
      segments.length > 0
        ? segments
        : loads.map(({ address, offset, size }, index) => segment(`segment ${index}`, address, offset, size)),
    symbols: symbolsOf(elf, sections),
    byteOrder: elf.isLittle ? "little" : "big",
    entry: word(24),
  };
}

function checkKind(elf: ElfFile, { name, elfMachine, byteOrder, eitherOrder }: ImageTarget): void {
  const machine = elf.half(18);
  if (machine !== elfMachine) {
    const wanted = elfMachine === undefined ? "takes no ELF files" : `runs ${machineName(elfMachine)}`;
    throw elf.error(`ELF header: the program is for ${machineName(machine)}, but ${name} ${wanted}.`);
  }
  if (elf.bytes[4] !== 1) {
    const found = elf.bytes[4] === 2 ? "the program is 64-bit" : `its class is ${elf.bytes[4]}`;
    throw elf.error(`ELF header: ${found}, but ${name} needs a 32-bit file.`);
  }
  const order = elf.isLittle ? "little" : "big";
  if (order !== byteOrder && eitherOrder !== true)
    throw elf.error(`ELF header: the program is ${order}-endian, but ${name} is ${byteOrder}-endian.`);
  if (elf.half(16) === relocatable) throw elf.error("ELF header: this is an object file. Link it first.");
}

function stringAt(elf: ElfFile, table: Section | undefined, index: number): string {
  if (table === undefined) return "";
  const start = elf.slice(table.offset, table.size, "a string table").subarray(index, index + 1024);
  const end = start.indexOf(0);
  return Buffer.from(end < 0 ? start : start.subarray(0, end)).toString();
}

/** Names of code and data, without `$a` and `.L1`. Of several at one address, `symbolAt` takes the last. */
function symbolsOf(elf: ElfFile, sections: readonly Section[]): ImageSymbol[] {
  const table = sections.find(({ type }) => type === symbolTable);
  if (table === undefined) return [];
  return elf
    .table(table.offset, Math.floor(table.size / 16), 16, 16, "the symbol table")
    .filter((at) => (elf.bytes[at + 12] & 15) < sectionSymbol)
    .filter((at) => elf.half(at + 14) > 0 && elf.half(at + 14) < firstReservedSection)
    .map((at) => ({
      name: stringAt(elf, sections.at(table.link), elf.word(at)),
      address: elf.word(at + 4),
      size: elf.word(at + 8),
    }))
    .filter(({ name }) => name !== "" && !/^(\$|\.L)|\p{Cc}/u.test(name))
    .sort((a, b) => Math.sign(a.size) - Math.sign(b.size));
}
