import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../sim/index.ts";
import { assemble, toBinary } from "../software/index.ts";
import { wordsOf } from "./fixtures/bench.ts";
import { assembleZpu, disassembleZpu, ZpuModel } from "./index.ts";
import { zpuInstructionSet } from "./instruction-set.ts";

const bytes = (source) =>
  Buffer.from(toBinary(assemble(source.replaceAll(" / ", "\n"), zpuInstructionSet))).toString("hex");

test.each([
  ["im -1", "ff"],
  ["im -17", "ef"],
  ["im 111", "80ef"],
  ["im 0x12345678", "8191d1acf8"],
  ["im 0xffffffff", "ff"],
  ["im 0 / im 0x6f", "80ef"],
  ["im 1 / push 2 / add 3", "810b820b8305"],
  ["loadsp 0 / loadsp 4 / loadsp 60 / loadsp 64 / loadsp 124", "70717f606f"],
  ["storesp 0 / storesp 4 / storesp 68 / addsp 0 / addsp 60", "505141101f"],
  [
    "breakpoint / pushsp / poppc / add / and / or / load / not / flip / nop / store / popsp / popint",
    "00020405060708090a0b0c0d0f",
  ],
  ["loadh / storeh / lessthan / lessthanorequal / ulessthan / ulessthanorequal / swap / mult", "2223242526272829"],
  [
    "lshiftright / ashiftleft / ashiftright / call / eq / neq / neg / sub / xor / loadb / storeb",
    "2a2b2c2d2e2f3031323334",
  ],
  [
    "div / mod / eqbranch / neqbranch / poppcrel / config / pushpc / syscall / pushspadd / mult16x16 / callpcrel",
    "35363738393a3b3c3d3e3f",
  ],
  ["nop / halt", "0b8104"],
  ["im 1 / halt", "810b8204"],
  ["here: eqbranch here", "ff37"],
  ["impcrel next / poppcrel / next: nop", "81390b"],
  ["a: jump .x / .x: nop / b: .x: jump .x", "82040b8304"],
])("%s is %s", (source, expected) => expect(bytes(source)).toBe(expected));

test("each opcode's text assembles to it", () => {
  for (let opcode = 0; opcode < 256; opcode++) expect(parseInt(bytes(disassembleZpu(opcode)), 16)).toBe(opcode);
});

test("a branch reaches its label at the distances where its length changes", () => {
  const gaps = fc.oneof(fc.integer({ min: 55, max: 70 }), fc.integer({ min: 8180, max: 8200 }));
  const reaches = (gap, branch, isBack) => {
    const [there, here] = ["there: breakpoint", `here: push 0\n${branch} there`];
    const [first, second] = isBack ? [there, here] : [here, there];
    const source = `jump here\n.org 0x400\n${first}\n.space ${gap}\n${second}`;
    const model = new ZpuModel({ program: wordsOf(source) });
    const steps = Array.from({ length: 100 }, () => model.step());
    const { address } = assembleZpu(source).symbols.find(({ name }) => name === "there");
    expect(steps.find(({ opcode }) => opcode === 0).pc).toBe(address);
  };
  const branches = fc.constantFrom("jump", "eqbranch", "poppcrel", "callpcrel", "call");
  fc.assert(fc.property(gaps, branches, fc.boolean(), reaches), { seed: 1, numRuns: 50 });
});

test("the routines are added only to a program that needs them and has none", () => {
  const filled = (source) => assembleZpu(source).segments.some(({ address }) => address === 0x200);
  expect(filled("push 5\nadd 3")).toBe(false);
  expect(filled("push 5\nsub 3")).toBe(true);
  expect(filled("push 5\nsub 3\n.org 0x220\npoppc")).toBe(false);
  expect(filled("sub 3\n.space 0x21e\nmine: poppc")).toBe(false);
});

test.each([
  ["loadsp 3", /:1:8: the offset counts bytes, so it must be a multiple of 4, but is 3/],
  ["addsp 64", /:1:7: the offset is 64, out of the range 0 to 60/],
  ["im 1\nim 1000", /:2:4: an im after an im adds 7 bits/],
  ["push 0x100000000", /:1:6: the value is 4294967296, out of the range/],
  ["jump -1", /:1:6: the address is -1/],
  ["nop 1", /:1:5: .*the end of the line/],
  ["sub 1\n.space 0x80", /:2: this lies where the emulation routines go.*uses sub.\nPut .org 0x400/],
  [`sub 1\n${"nop\n".repeat(0x300)}`, /where the emulation routines go/],
])("refuses case %#", (source, message) => {
  expect(() => assembleZpu(source)).toThrow(message);
  expect(() => assembleZpu(source)).toThrow(InputError);
});
