import { describe, expect, test } from "vitest";
import { assemble, parseImage } from "../software/index.ts";
import { atlasInstructionSet } from "./assembler/instruction-set.ts";
import { atlasBootImage } from "./boot-image.ts";
import { disassembleAtlas } from "./disassemble.ts";
import { wordsFrom, wordsOf } from "./fixtures/bench.ts";
import { atlasProcessor } from "./processor.ts";

// The datasheet's coding examples, with the words that the original assembler gives for them.
const examples = `
  0012 INC R0, R1, #2 | 001A INCS R0, R1, #2 | 25BC ORRS R3, R3, R4 | 3CB2 SFT R1, R3, #ROL | 1D3C CPX R3, R4, C_ORZ
  2444 LDUB R0, R4 | 21A2 STUB R3, R2 | 216E STUBS R2, R6 | 3800 LDPC R0 | 3473 RETUI R7 | 18E0 LDSR R1, usr_flags
  1C03 STSR R3 | 1C64 STSR R4, usr_flags | 1C24 STSR R4, alu_flags | 1C71 STAF #1, usr_flags | 0000 NOP
  50A3 LDR R1, R2, +R3, pre | 68A3 LDR R1, R2, -R3, post, ! | 4E5A STR R4, R5, -#2, pre, ! | 6134 SWP R2, R3, R4
  BC01 B #+1 | BE01 BL #1 | BE01 BALL #1 | 83FF BLEQ #-1 | 8200 here: BLEQ here
  C67F LDIL R4, #255 | C202 LDIL R4, #2 | CA07 LDIH R4, #7 | D5C4 SBR R3, R4, #4 | D00C CBR R0, R0, #12
  DC71 STB R7, #1 | DCF1 STBI R7, #1 | DB85 LDB R7, R0, #5 | DD70 SPR R7 | DDF0 SPRI R7 | DE74 STBR R7, R4
  E004 CDP #0, C0, C0, #4 | E7B1 CDP #1, C7, C3, #1 | E9C1 MRC #0, R3, C4, #1 | EFB8 MCR #1, C7, R3, #0
  F012 MUL R0, R1, R2 | F59C SLEEP #412 | F400 SLEEP | F77C RBA R4 | F604 RBREQ R4 | F684 RBRLEQ R4
  FA07 MVEQ R4, R7 | F879 MV R0, R1 | F998 MVCC R3, R0 | FFEA SYSCALL #1002 | FC00 SYSCALL`;

test("the coding examples", () => {
  for (const example of examples.trim().split(/\s*[|\n]\s*/))
    expect(wordsFrom(example.slice(5)), example).toEqual([Number.parseInt(example.slice(0, 4), 16)]);
});

test.each([
  ["bls #0 | blt #0 | ble #0 | blls #0 | blts #0", [0xa400, 0xac00, 0xb400, 0xa600, 0xba00]],
  ["rbals r0 | rbalt r0 | rbale r0 | rbal r0 | rbaal r0 | rbalal r0", [0xf748, 0xf758, 0xf768, 0xf7f8, 0xf778, 0xf7f8]],
  ["com r1 | coms r1, r2 | stpcxil r3", [0x2c91, 0x2caa, 0x34b6]],
  [
    "ldr r1 r2 +2 pre! | ldr r1, r2, #2, pre | ldr r1, r2, #-2, pre | ldr r1, r2, r3, pre",
    [0x58aa, 0x50aa, 0x40aa, 0x50a3],
  ],
  ["ldil r0, #'a' | ldil r0, #';' | ldil r0, 0x5 | ldil r0, #0b1100", [0xc061, 0xc03b, 0xc005, 0xc00c]],
  [".equ x #0x12345678 | .dw low[x] | .dw high[x] | .dw xlow[x] | .dw xhigh[x]", [0x78, 0x56, 0x34, 0x12]],
  [".equ n #2 | .space n | end: .dw [end] | .dw #0x1234", [0, 0, 4, 0x1234]],
  ['.stringz "abc" | .stringz "A;" | .stringz ":\\n" | .stringz ""', [0x6162, 0x6300, 0x413b, 0, 0x3a5c, 0x6e00, 0]],
  ["\ufeff.EQU\tTemp\tR4\r |\tLoop:\tINC\ttemp,TEMP,#1\r | b LOOP\r", [0x0241, 0xbdff]],
])("%j", (source, words) => expect(wordsFrom(source.replaceAll(/ \| ?/g, "\n"))).toEqual(words));

test("a branch reaches from 256 words back to 255 ahead", () => {
  const words = wordsFrom("back: b ahead\n.space 254\nahead: nop\nb back");
  expect([words[0], words[256]]).toEqual([0xbcff, 0xbd00]);
});

test("one run reports every error, with its place and cause", () => {
  const lines = {
    "b far": "3: the branch distance in words is 322, out of the range -256 to 255",
    "ldil r0, #256": "10: the constant is 256, out of the range 0 to 255",
    "ldil r0, #-1": "10: the constant is -1, out of the range 0 to 255",
    "inc r8, r0, #1": '5: expected a register from r0 to r7, but found "r8"',
    "ret lr": '5: expected a register from r0 to r7, but found "lr"',
    "beql far": "1: beql is not an instruction",
    "ldr r0, r1, +#8, pre": "14: the offset is 8, out of the range 0 to 7",
    "ldr r0, r1, +#2": "16: expected pre or post, but the line ends",
    "mrc #2, r0, c0, #0": "5: the coprocessor is 2, out of the range 0 to 1",
    "staf #1, alu_flags": '10: expected sys_flags or usr_flags, but found "alu_flags"',
    "sbr r0, r0, unknown": "13: unknown is not defined",
    "mul r0, r1, r2, r3": '17: expected the end of the line, but found "r3"',
  };
  const source = `${Object.keys(lines).join("\n")}\n.space 310\nfar: b far + 1`;
  const expected = [
    ...Object.values(lines).map((error, index) => `${index + 1}:${error}`),
    "14:8: the branch target 645 is an odd address",
  ];
  expect(() => assemble(source, atlasInstructionSet, "a.asm")).toThrow(
    expected.map((error) => `a.asm:${error}.`).join("\n"),
  );
});

test("a listing assembles to words that list the same, and to the very words unless bits are ignored", () => {
  const list = (word) => disassembleAtlas(word, 0, () => undefined);
  const words = Array.from({ length: 5958 }, (_, index) => 11 * index);
  const again = wordsFrom(words.map(list).join("\n"));
  expect(again.map(list)).toEqual(words.map(list));
  const hasSpareBits = /^(cmp|cpx|teq|tst|ldsr|stsr|staf|ldpc|gt|swp|spr|stbr|cdp)/;
  expect(words.filter((word, index) => word !== again[index] && !hasSpareBits.test(list(word)))).toEqual([]);
});

describe("the boot image", () => {
  const image = assemble(".dw 0x1234, 0x00ff, 0x8000", atlasInstructionSet);
  const file = (options) => Buffer.from(atlasBootImage(image, options));
  const read = (bytes) => wordsOf(parseImage(bytes, "a.bin", atlasProcessor.target));

  test("has the signature, the length, the XOR and the name", () => {
    expect(file().toString("hex")).toBe("cafe000392cb00000000000000000000123400ff8000");
    expect(file({ name: "Hi", medium: "eeprom" }).toString("hex")).toBe("cafe000692cb48690000000000000000123400ff8000");
    expect(() => file({ name: "eleven long" })).toThrow("at most ten ASCII characters");
  });

  test("loads with or without its header, but not damaged", () => {
    for (const bytes of [file(), file().subarray(16)]) expect(read(bytes)).toEqual([0x1234, 0xff, 0x8000]);
    expect(() => read(file().subarray(0, 9))).toThrow("a.bin: the boot image ends within its 16-byte header.");
    expect(() => read(file().subarray(0, 20))).toThrow("a.bin: the boot image's header gives 6 bytes, but 4 follow.");
    expect(() => read(file().fill(1, 21))).toThrow("checksum is 0x92cb, but its words give 0x92ca.");
  });
});
