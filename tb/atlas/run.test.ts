import { expect, test } from "vitest";
import { loadProgram } from "../core.ts";
import { runProgram } from "../harness/run-program.ts";
import { imageOfWords } from "../software/index.ts";
import { program } from "./fixtures/bench.ts";
import { atlasProcessor, firmwarePath } from "./processor.ts";

const imageOf = (source) => imageOfWords(program(source), atlasProcessor.target);
const valuesOf = ({ portWrites }) => portWrites.map(({ value }) => value);

function benchmarkChecksums(rounds) {
  let [seed, sum] = [1, 0];
  return Array.from({ length: rounds }, () => {
    const table = Array.from({ length: 32 }, () => (seed = (seed * 25_173 + 7) % 65_536)).sort((a, b) => b - a);
    for (const [index, word] of table.entries()) {
      sum ^= word;
      for (let bit = 0; bit < 16; bit++) sum = ((sum << 1) ^ (sum & 0x8000 ? 0x1021 : 0)) & 0xffff;
      sum = (sum + word * (32 - index)) % 65_536;
    }
    return (sum = (sum + 55) % 65_536);
  });
}

test("the benchmark writes the checksums that its description gives", async () => {
  const image = loadProgram(atlasProcessor, firmwarePath("benchmark.asm"));
  const result = await runProgram(atlasProcessor, { image, cycles: 50_000 });
  expect(result.end).toBe("cycles");
  expect(valuesOf(result).slice(0, 4)).toEqual(benchmarkChecksums(4));
});

test("a trace lists each instruction up to the halt, and a jump that changes its own register is no halt", async () => {
  const lines = [];
  const image = imageOf("ldil r7, #2 | gtl r7 | ldil r6, #0x40 | push r7");
  const result = await runProgram(atlasProcessor, {
    image,
    onTrace: (line) => lines.push(line.replaceAll(/ +/g, " ")),
  });
  expect(result.end).toBe("halted");
  expect(lines.slice(0, 6).map((line) => line.replace(/ \d+ /, ""))).toEqual([
    "0000 c382 ldil r7, #0x02 r7=0x2",
    "0002 3474 gtl r7 r7=0x4",
    "0002 3474 gtl r7 r7=0x4",
    "0004 c340 ldil r6, #0x40 r6=0x40",
    "0006 6fea str r7, r6, -#2, post, ! page=0x0 address=0x40 stored=0x4 r6=0x3e",
    "0008 bc00 b #+0",
  ]);
  expect(result.instructions - lines.length).toBeOneOf([0, 1]);
});

test("with --boot, typed input reaches the console, and an image can come from the EEPROM", async () => {
  const bytes = [];
  const flags = { "clock-hz": "40000", "boot-from": "console" };
  const image = imageOf("li r1, 0xb007 | out r1");
  const typed = await runProgram(atlasProcessor, {
    image,
    boot: true,
    flags,
    input: "3",
    onSerial: (byte) => bytes.push(byte),
  });
  expect(Buffer.from(bytes).toString()).toMatch(/cmd:> 3\r\nStarting\r\n$/);
  const stored = await runProgram(atlasProcessor, { image, boot: true, flags: { ...flags, "boot-from": "eeprom" } });
  expect([typed, stored].map(valuesOf)).toEqual([[0xb007], [0xb007]]);
});

test.each([
  [{ pages: "3" }, "--pages must be a power of two from 1 to 4096, but is 3."],
  [{ "page-bytes": "big" }, '--page-bytes must be a whole number, but is "big".'],
  [{ "boot-from": "uart" }, "--boot-from needs --boot."],
  [{ pages: "1", "page-bytes": "16" }, "does not fit"],
])("the flags %j are refused", (flags, message) =>
  expect(() => atlasProcessor.system({ image: imageOf(".space 8"), flags })).toThrow(message),
);
