import fc from "fast-check";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { typedForms } from "../../../sim/files/fixtures/files.ts";
import { InputError } from "../../../sim/index.ts";
import { elfMachines, fitImage, parseImage, symbolAt, toBinary, toHexWords, toSrecords, type Image } from "../index.ts";
import { makeImage } from "./image.ts";

const riscv = { name: "rv32", wordBytes: 4, byteOrder: "little", elfMachine: elfMachines.riscv } as const;
const arm = { name: "storm", wordBytes: 4, byteOrder: "big", eitherOrder: true, elfMachine: elfMachines.arm } as const;
const memories = { rom: { base: 0, size: 64 }, ram: { base: 0x20000000, size: 16 } };

// Made from fixtures/sample.s by GNU as, ld and objcopy; see images.peers.test.ts.
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const sampleWords = { rom: [0x11223344, 0x55667788, 0xdeadbeef], ram: [0, 0xcafef00d] };
const parse = (text: string | Uint8Array, file = "f") => parseImage(Buffer.from(text), file, riscv);
const wordsOf = (image: Image) => fitImage(image, memories, 4);

const texts = {
  "S-records": fixture("sample.srec").toString().replaceAll("\r", ""),
  "Intel HEX": fixture("sample.ihex").toString().replaceAll("\r", ""),
  "objcopy's bytes": fixture("sample.vh").toString().replaceAll("\r", ""),
  "hex words": "// größe\n1122_3344 55667788 /* a\nb */\ndeadbeef\n@8000001\ncafef00d\n",
};

describe.each(Object.entries(texts))("%s", (_name, text) => {
  test.each(Object.keys(typedForms))("saved with %s", (form) => {
    expect(wordsOf(parse(typedForms[form](text), "wrong.bin"))).toEqual(sampleWords);
  });
});

describe("ELF", () => {
  test.each([
    ["little.elf", riscv, "little"],
    ["big.elf", arm, "big"],
    ["big.elf", { ...arm, byteOrder: "little" }, "big"],
  ] as const)("%s gives its words and symbols", (name, target, byteOrder) => {
    const image = parseImage(fixture(name), name, target);
    expect([wordsOf(image), image.byteOrder]).toEqual([sampleWords, byteOrder]);
    expect([0, 2, 4, 8].map((address) => symbolAt(image, address))).toEqual([
      "_start",
      "_start+0x2",
      "table",
      undefined,
    ]);
  });

  const patched = (offset: number, ...values: number[]) =>
    fixture("little.elf").fill(Buffer.from(values), offset, offset + values.length);

  test("without a section table, its segments are loaded", () =>
    expect(wordsOf(parse(patched(48, 0, 0)))).toEqual(sampleWords));

  test.each([
    [fixture("big.elf"), "f: ELF header: the program is for ARM, but rv32 runs RISC-V."],
    [patched(4, 2), "the program is 64-bit"],
    [patched(16, 1), "this is an object file. Link it first."],
    [
      fixture("little.elf").subarray(0, 100),
      "f: the file is cut short: it has 100 bytes, but the program header table ends",
    ],
  ])("error %#", (bytes, message) => expect(() => parse(bytes)).toThrow(message));

  test("of the wrong byte order is refused", () => {
    expect(() => parseImage(fixture("big.elf"), "f", { ...arm, byteOrder: "little", eitherOrder: false })).toThrow(
      "the program is big-endian, but storm is little-endian.",
    );
  });
});

test.each([
  ["S1050000AABB94\nS9030000FC", "f:1: bad checksum: it is 94, but the record's bytes give 95."],
  ["S1050000AABB95\nS1050002AA", "f:2: the record is cut short: its count calls for 12 digits, not 8."],
  ["S1050000AABB95\n", "f:1: the file is cut short: no S7, S8 or S9 record ends it."],
  ["S1050000AABB95\nS5030002FA\nS9030000FC", "f:2: the count record says 2 data records, but 1 came before it."],
  ["S1050000AABB95\nS1040001CC2E\nS9030000FC", "f:2: 0x00000001 has another value at f:1."],
  ["S1050000AABB95\n\0\0\0", 'f:2: "\\u0000\\u0000\\u0000" is not an S-record.'],
  [":02000000AABB98\n:00000001FF", "f:1: bad checksum: it is 98, but the record's bytes give 99."],
  [":02000000AABB99\n", "f:1: the file is cut short: no end-of-file record"],
  [":02000000AAXB99\n", 'f:1: "X" is not a hexadecimal digit.'],
  [":00000006FA\n", "f:1: there is no record type 06."],
  ["00000013\n0000001g\n", 'f:2: "0000001g" is not a hexadecimal word.'],
  ["123456789\n", 'f:1: "123456789" does not fit a word of 32 bits.'],
  ["13\n/* 14\n", "f:2: the comment is never closed."],
  ["@40000000 1\n", "is past 4 GiB."],
  ["@3fffffff 1 2\n", "f:1: the data runs past address 0xffffffff."],
  ["int main() {}\n", 'f:1: "int" is not a hexadecimal word. An image is ELF,'],
  ["", "f: there is no program in it."],
])("%j is refused", (text, message) => expect(() => parse(text)).toThrow(message));

test("an Intel HEX segment base wraps its offsets", () => {
  const { segments } = parse(":020000021000EC\n:02FFFF00AABB9B\n:00000001FF");
  expect(segments.map(({ address, bytes }) => [address, ...bytes])).toEqual([
    [0x10000, 0xbb],
    [0x1ffff, 0xaa],
  ]);
});

test.each([
  ["6f000000", "f"],
  ["bc00", "f"],
  ["800b81ef0c", "f"],
  ["3a000000", "f"],
  ["53310000", "f"],
  ["7050", "f.bin"],
])("%s in %s is raw binary", (digits, file) => {
  expect(Buffer.from(toBinary(parse(Buffer.from(digits, "hex"), file))).toString("hex")).toBe(digits);
});

test("a sparse image stays small, and its misfit is named", () => {
  const image = parse("S30600000000AA4F\nS306F0000000BB4E\nS70500000000FA\n");
  expect(image.segments.map(({ address, bytes }) => [address, bytes.length])).toEqual([
    [0, 1],
    [0xf0000000, 1],
  ]);
  expect(toHexWords(image, 4)).toBe("000000aa\n@3c000000\n000000bb\n");
  expect(() => toBinary(image)).toThrow("too far for a raw binary");
  expect(() => wordsOf(image)).toThrow(
    "f:2: does not fit: no memory holds 0xf0000000-0xf0000000 (rom is 0x00000000-0x0000003f, ram is 0x20000000-0x2000000f).",
  );
  expect(wordsOf(parse(new Uint8Array(64))).rom).toHaveLength(16);
  expect(() => wordsOf(parse(new Uint8Array(66)))).toThrow("no memory holds 0x00000040-0x00000041");
});

test("what is written reads back the same, overlaps included", () => {
  const span = fc.tuple(fc.nat(60), fc.integer({ min: 1, max: 40 }));
  const format = fc.record({ wordBytes: fc.constantFrom(1, 2, 4), byteOrder: fc.constantFrom("little", "big") });
  const valueAt = (offset: number) => (offset % 255) + 1;
  fc.assert(
    fc.property(
      fc.array(span, { minLength: 1 }),
      fc.constantFrom(0, 2 ** 20, 2 ** 31),
      format,
      (spans, base, words) => {
        const expected = new Array(100).fill(0);
        const segments = spans.map(([start, length]) => {
          const bytes = Uint8Array.from({ length }, (_, index) => (expected[start + index] = valueAt(start + index)));
          return { address: base + start, bytes, place: "f" };
        });
        const image = makeImage("f", words.byteOrder, { segments });
        for (const text of [toSrecords(image), toHexWords(image, words.wordBytes)]) {
          const { all } = fitImage(
            parseImage(Buffer.from(text), "f", { name: "x", ...words }),
            { all: { base, size: 100 } },
            1,
          );
          expect(expected.map((_, index) => all[index] ?? 0)).toEqual(expected);
        }
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});

test("any bytes give an image or one line that names the file", () => {
  const samples = [fixture("little.elf"), ...Object.values(texts).map((text) => Buffer.from(text))];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 });
  const damaged = fc
    .tuple(fc.constantFrom(...samples), edits, fc.option(fc.nat(900), { freq: 2 }))
    .map(([sample, changes, cut]) => {
      const bytes = Uint8Array.from(sample);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      return bytes.subarray(0, cut ?? undefined);
    });
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), damaged, damaged), (bytes) => {
      try {
        wordsOf(parse(bytes));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect((error as Error).message).toMatch(/^f(:\d+)?: [^\n]+\.$/);
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each(["S-records", "Intel HEX"] as const)("%s cut anywhere are refused", (name) => {
  const text = texts[name].trimEnd();
  for (let length = 0; length < text.length; length++) expect(() => parse(text.slice(0, length))).toThrow(InputError);
});
