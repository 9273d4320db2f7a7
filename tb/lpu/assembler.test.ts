import fc from "fast-check";
import { expect, test } from "vitest";
import { LpuModel } from "../models/lpu/model.ts";
import { disassembleLpu } from "../models/lpu/opcodes.ts";
import { bytes, program } from "./fixtures/bench.ts";

const lines = (source) => program(source.replaceAll(",", "\n"));

test("the paper's listing gives the ZPU's codes", () => {
  const listing = `im 0, nop, im 1, im 111, store, im 1, im 111, load, storesp 4, loadsp 0, im 0, eq, im -8, neqbranch,
    im 96, load, im 30, store, im 97, nop, im 30, store, im 30, load, loadsp 0, im 2, ashiftleft, im 30, add,
    im 1, nop, im 31, store, im -39, poppcrel`;
  expect(lines(listing)).toEqual(
    bytes("800B81EF0C 81EF0851 70802EF838 E0089E0C E10B9E0C 9E0870822B9E05 810B9F0C D939"),
  );
});

test("every byte comes back from its disassembly", () => {
  for (let code = 0; code < 256; code++) expect(program(disassembleLpu(code))).toEqual([code]);
});

test.each([
  ["push 63, add, push 64, add, push 0xbf, add, push 0xc0", "BF 05 80C0 05 81BF 05 C0"],
  ["push 1, push -1", "81 0B FF"],
  ["im 1, x = 2, here: push x", "81 0B 82"],
  ["halt", "FF 39"],
  ["back: nop, eqbranch back, call back", "0B FE37 802D"],
  ["call 0x305, jump 0x710", "85 29 2D 8B 36 39"],
  ["page high(0x234), im low(0x234)", "23 B4"],
])("%s is %s", (source, code) => expect(lines(source)).toEqual(bytes(code)));

test("a jump of any kind reaches any address", () => {
  const kind = fc.constantFrom("jump", "poppc", "poppcrel", "call", "callpcrel");
  const reaches = fc.property(fc.nat(245), fc.nat(2047), kind, (start, target, name) => {
    fc.pre(target !== start + 1);
    const code = lines(`.space ${start} 0x0b, im 1, ${name} ${target}`);
    const model = new LpuModel(code);
    code.forEach(() => model.step());
    expect([256 * model.page + model.pc, model.sp]).toEqual([target, name.startsWith("call") ? 0xfd : 0xfe]);
  });
  fc.assert(reaches, { seed: 1, numRuns: 200 });
});

test.each([
  ["im 128", ":1:4: the value is 128, out of the range -64 to 127"],
  ["push 256", "the value is 256, out of the range -128 to 255"],
  ["loadsp 1", "the offset is 1, but counts 4 for each cell"],
  ["addsp 64", "the offset is 64, out of the range 0 to 60"],
  ["page 8", "the page is 8, out of the range 0 to 7"],
  ["jump 2048", "the target is 2048, out of the range 0 to 2047"],
  ["eqbranch 0x100", "eqbranch cannot go from page 0 to page 1"],
  [".org 255, add", "the code runs off the end of page 0"],
  [".org 0x1ff, halt", "the code runs off the end of page 1"],
  ["page1, jump 5", "jump takes 2 bytes, and the page would change after the first"],
  ["mult", "mult is not an instruction"],
])("%s is refused", (source, message) => expect(() => lines(source)).toThrow(message));
