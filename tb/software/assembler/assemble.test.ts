import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { folderWith, typedForms } from "../../../sim/files/fixtures/files.ts";
import { decodeText } from "../../../sim/files/read.ts";
import { InputError } from "../../../sim/index.ts";
import { assemble, assembleFile, toBinary, type Image } from "../index.ts";
import { byteSet, wordSet } from "./fixtures/toy-set.ts";

const hexOf = (image: Image) => Buffer.from(toBinary(image)).toString("hex");
const words = (source: string) => hexOf(assemble(source, wordSet));
const bytes = (source: string) => hexOf(assemble(source, byteSet));
const valueOf = (expression: string) => Buffer.from(toBinary(assemble(`.long ${expression}`, byteSet))).readInt32LE();

const program = `; größe
.equ ptr r2
count = last - table
start:\tli r1, #count  // forward
again: ld r1 ptr +#2 !
  ld r0, ptr, -r3 /* over
  two lines */ 
  b again
  b #-2
  li r0, high[table + 0x1200]
table: .dw [start], 0xBEEF
  .space #1
last:
`;

test.each(Object.keys(typedForms))("assembles a program saved with %s", (form) => {
  const path = folderWith({ "a.asm": typedForms[form](program) });
  expect(hexOf(assembleFile(path("a.asm"), wordSet))).toBe(
    "1106 2632 220b 30fe 30fe 1012 0000 beef 0000".replaceAll(" ", ""),
  );
});

test("labels become the image's symbols, as they were typed", () => {
  expect(assemble("Main: nop\n.x: im main\nEnd:", byteSet).symbols.map(({ name, address }) => [name, address])).toEqual(
    [
      ["Main", 0],
      ["End", 2],
    ],
  );
});

describe("expressions", () => {
  test.each(
    Object.entries({
      "010": 10,
      "0x1F": 31,
      $1f: 31,
      "0FFh": 255,
      "0b1h": 0xb1,
      "0b1_01": 5,
      "0o17": 15,
      "';'": 59,
    }).concat(
      Object.entries({
        "'\\n'": 10,
        "'''": 39,
        "'\\''": 39,
        "#'A' + 1": 66,
        "-7 / 2": -3,
        "-7 % 2": -1,
        ". + $ + 1": 1,
      }),
    ),
  )("%s is %i", (text, value) => expect(valueOf(text)).toBe(value));

  test("have the precedence of JavaScript and C", () => {
    const term = fc.tuple(fc.constantFrom("", "-", "~"), fc.nat(9)).map((parts) => parts.join(""));
    const rest = fc.array(fc.tuple(fc.constantFrom("+", "-", "*", "&", "|", "^"), term), { maxLength: 6 });
    const chain = fc.tuple(term, rest).map((parts) => parts.flat(2).join(" "));
    const expression = fc.tuple(chain, fc.constantFrom("<< 2 +", ">> 1 +", "-"), fc.constantFrom("1", "(3 & 2)"), rest);
    fc.assert(
      fc.property(expression, ([left, operator, right, more]) => {
        const text = [left, operator, right, "|", 0, ...more.flat()].join(" ");
        // oxlint-disable-next-line no-eval
        expect(valueOf(text)).toBe(eval(text));
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  test("equates may be written five ways, and in any order", () => {
    expect(bytes(".byte a\n.equ a, b + 1\nb equ c + 1\nc .equ d + 1\n.set d e + 1\ne = 1")).toBe("05");
  });

  test("equates that each use the last one twice take linear time", () => {
    const chain = Array.from({ length: 2000 }, (_, index) => `x${index + 1} = x${index} | x${index}`);
    expect(bytes(`x0 = 7\n${chain.join("\n")}\n.byte x2000`)).toBe("07");
  });
});

test.each([
  ['.byte 1, -1, "a;b", 255', "01ff613b62ff"],
  [".half 0x1234, -2\n.word 1", "3412feff01000000"],
  ['.ascii "é\\x41\\0\\033\\""\n.asciz "a", ""', "c3a941001b22610000"],
  ["nop\n.align 4, 0xee\n.align\n.space 2, 7\n.org 8\nnop", "0beeeeee070700000b"],
  [".org 2\nnop\n.org 0\n.byte 1", "01000b"],
  ["a: nop\n.x: im .x\nb: nop\n.x: im .x", "0b810b83"],
  ["im 1\nim 2\nnop\nim 0x12345678", "810b820b8191d1acf8"],
])("%j is %s", (source, expected) => expect(bytes(source)).toBe(expected));

test("a back end may turn escapes off, and choose its comments", () => {
  expect(words('.ascii "\\n"')).toBe("5c6e");
  expect(hexOf(assemble("nop # im 5", { ...byteSet, comments: ["#"] }))).toBe("0b");
});

describe("instructions of variable length", () => {
  test("take the fewest bytes, also when one's growth makes another grow", () => {
    expect(bytes("im end\n.space 62\nend:").slice(0, 4)).toBe("bf00");
    expect(bytes("im end\n.space 63\nend:").slice(0, 6)).toBe("80c100");
    expect(bytes("im a\nnop\nim b\n.space 60\na: nop\nb:").slice(0, 10)).toBe("80c10b80c2");
    expect(bytes(".space 1000\nimpcrel next\nnop\nnext:").slice(2000)).toBe("810b");
  });

  test("always give their label's address", () => {
    const block = fc.record({ target: fc.nat(), gap: fc.nat(70), isRelative: fc.boolean() });
    fc.assert(
      fc.property(fc.array(block, { minLength: 1, maxLength: 12 }), (blocks) => {
        const lines = blocks.map(
          ({ target, gap, isRelative }, index) =>
            `l${index}: ${isRelative ? "impcrel" : "im"} l${target % blocks.length}\nnop\n.space ${gap}`,
        );
        const image = assemble(lines.join("\n"), byteSet);
        const code = toBinary(image);
        for (const [index, { target, isRelative }] of blocks.entries()) {
          let at = image.symbols[index].address;
          let value = (code[at++] << 25) >> 25;
          while (code[at] >= 0x80) value = (value << 7) | (code[at++] & 127);
          expect(value + (isRelative ? at : 0)).toBe(image.symbols[target % blocks.length].address);
        }
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});

describe("errors", () => {
  test("come all in one run, in order, with line and column", () => {
    const source = [
      "b far",
      "lo r1",
      "x: li r9, 1",
      "X: li r1, 256",
      "li r1",
      "nop 1",
      'y: .ascii "a',
      "li r1, z",
      "b y",
    ];
    expect(() => assemble([...source, ".space 200", "far:"].join("\n"), wordSet, "a.asm")).toThrow(
      new InputError(
        [
          "a.asm:1:3: the branch distance is 208, out of the range -128 to 127.",
          "a.asm:2:1: lo is not an instruction.",
          'a.asm:3:7: expected a register, but found "r9".',
          "a.asm:4:1: X is already defined, at a.asm:3.",
          "a.asm:4:11: the constant is 256, out of the range 0 to 255.",
          "a.asm:5:6: expected a value, but the line ends.",
          'a.asm:6:5: expected the end of the line, but found "1".',
          "a.asm:7:11: the string is never closed.",
          "a.asm:8:8: z is not defined.",
        ].join("\n"),
      ),
    );
  });

  test.each([
    ["a = b\nb = a\nnop", "1:1: a is defined in terms of itself"],
    [".dw 1 / (2 - 2)", "1:7: division by zero"],
    [".dw 1 << 99", "1:7: a shift count is from 0 to 64"],
    [".dw 1 << 64", "1:7: the value needs over 64 bits"],
    [".dw 12g", '1:5: "12g" is not a number'],
    [".dw (1", '1:7: expected ")"'],
    [`.dw ${"(".repeat(9999)}`, "nested over 256 deep"],
    [".dw r1", "1:5: expected a value, but r1 is a register"],
    [".dw constructor", "1:5: constructor is not defined"],
    ["r1: nop", "1:1: r1 is a reserved name"],
    [".ascii “a”", "use straight quotes"],
    ["nop /* a\nnop", "1:5: the comment is never closed"],
    [".bogus", "1:1: .bogus is not a directive"],
    [".byte 1\nnop", "2:1: an instruction cannot start at 0x00000001; put .align 2 before it"],
    [".align 3", "1:8: the alignment is 3 bytes, not a power of two"],
    ["nop\n.org 0\nnop", "3:1: 0x00000000 is already filled, by source:1"],
    [".org 4096\nnop", "2:1: the program does not fit: this ends at byte 4098, and the memory has 4096"],
    [".org -1", "1:6: the address must be from 0 to 0x00001000"],
    [".skip 2 - end\nend: nop", "never settles"],
    ["; nothing", "source: there is no program in it"],
    ["?\n".repeat(500), "Only the first 100 errors are shown"],
    ["\n".repeat(500_001), "over 500000 lines"],
  ])("case %#", (source, message) => expect(() => words(source)).toThrow(message));

  test("any text gives an image, or errors with places", () => {
    const pieces = String.raw`im li b r1 x x: .x: = .equ .org .space .align .byte .ascii .dw low ( ) [ ] , - * / << # . 1 0x 99999999999 " "\q" ' /* */`;
    const text = fc
      .array(fc.constantFrom(...pieces.split(" "), "\n", "\n", "\n"), { size: "medium" })
      .map((all) => all.join(" "));
    const noise = fc.uint8Array().map(decodeText);
    fc.assert(
      fc.property(fc.oneof(text, noise), fc.constantFrom(wordSet, byteSet), (source, set) => {
        try {
          assemble(source, set);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          for (const line of (error as Error).message.split("\n")) expect(line).toMatch(/^source(:\d+:\d+)?: \S/);
        }
      }),
      { seed: 1, numRuns: 600 },
    );
  });
});

describe("includes", () => {
  test("are found from the including file, and may come twice", () => {
    const path = folderWith({
      "a.asm": '.include "lib\\b.inc"\n.include "lib/c.inc"\n.byte B',
      "lib/b.inc": 'b = 3\n.include "c.inc"',
      "lib/c.inc": "nop",
    });
    expect(hexOf(assembleFile(path("a.asm"), byteSet))).toBe("0b0b03");
  });

  test("report cycles, missing files and errors inside them", () => {
    const path = folderWith({ a: '.include "b"\n.include "c"', b: 'oops\n.include "a"' });
    expect(() => assembleFile(path("a"), byteSet)).toThrow(
      new InputError(
        [
          `${path("b")}:1:1: oops is not an instruction.`,
          `${path("b")}:2:10: an include cycle: ${path("a")} > ${path("b")} > ${path("a")}.`,
          `${path("a")}:2:10: ${path("c")}: cannot read: no such file or folder.`,
        ].join("\n"),
      ),
    );
  });

  test("nest 32 deep, and no deeper", () => {
    const chain = Array.from({ length: 33 }, (_, index) => [index, `.include "${index + 1}"`]);
    const path = folderWith({ ...Object.fromEntries(chain), 33: "nop" });
    expect(hexOf(assembleFile(path("1"), byteSet))).toBe("0b");
    expect(() => assembleFile(path("0"), byteSet)).toThrow("includes are nested over 32 deep");
  });
});
