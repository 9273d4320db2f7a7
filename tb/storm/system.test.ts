import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { coprocessorMap } from "../../rtl/storm/coprocessor.ts";
import { stormCore, stormSystem } from "../../rtl/storm/index.ts";
import { simulate } from "../../sim/index.ts";
import { loadProgram } from "../core.ts";
import { runProgram } from "../harness/run-program.ts";
import { registerMarkdown } from "../models/registers/documents.ts";
import { imageOfWords } from "../software/images/image.ts";
import { assemble, constant } from "./fixtures/assemble.ts";
import { withVectors } from "./fixtures/bench.ts";
import { ArmModel, stormProcessor } from "./index.ts";
import { firmwarePath } from "./processor.ts";

const port = `${constant("r7", 0xffffe020)}`;
const system = stormSystem({ ramBytes: 1024 });

/** Runs on one build of the demo system, until it halts. */
function runSource(source, { cycles = 2000, inputs = {}, onTrace } = {}) {
  const tap = (sim, dut) => {
    sim.memory("ram.words").load(assemble(source).words);
    for (const [name, value] of Object.entries(inputs)) dut[name].set(value);
    return stormProcessor.tap(sim, dut, {});
  };
  return runProgram({ ...stormProcessor, system: () => system, tap }, { cycles, onTrace });
}
const shown = ({ portWrites }) => portWrites.map(({ value }) => value);

test("the parallel port reads its input and its output, and each write counts", async () => {
  const source = `${port}; ldr r0, [r7, #4]; str r0, [r7]; str r0, [r7]; ldr r1, [r7]; mvn r1, r1; str r1, [r7]; b .`;
  const result = await runSource(source, { inputs: { port_in: 0x8192a3b4 } });
  expect(shown(result)).toEqual([0x8192a3b4, 0x8192a3b4, 0x7e6d5c4b]);
  expect(result).toMatchObject({ end: "halted", instructions: 11 });
});

test.each(["irq", "fiq"])("%s reaches the processor", async (name) => {
  const source = `${withVectors({ [name]: "str r7, [r7]; b ." })} ${port}; msr cpsr_c, #0x1f; b .`;
  expect(shown(await runSource(source, { inputs: { [name]: 1 } }))).toEqual([0xffffe020]);
});

test("an address without a device aborts, even just before the program ends", async () => {
  const source = `${withVectors({ dataAbort: "str r6, [r7]" })} ${port}; msr cpsr_x, #0; mov r6, #0x400; ldr r0, [r6]; b .`;
  expect(shown(await runSource(source))).toEqual([0x400]);
});

test.each([
  ["bl .", "halted"],
  ["sub pc, pc, #8", "halted"],
  ["here: ldr pc, [pc, #-4]; .word here", "halted"],
  ["back: bne next; next: b back", "cycles"],
  ["back: beq .; b back", "cycles"],
  ["adr sp, stack; pop: ldmia sp!, {pc}; stack: .word pop; .word pop; .word on; on: mov r0, #0; b on", "cycles"],
])("%s ends as %s", async (source, end) => expect((await runSource(source, { cycles: 200 })).end).toBe(end));

test("the hit counters stop at 0xFFFF", async () => {
  const source = `${port}; mov r0, #0x4400; again: ldmia r1, {r2-r5}; subs r0, r0, #1; bne again
    mrc p15, 0, r0, c8, c0; str r0, [r7]; b .`;
  expect(shown(await runSource(source, { cycles: 300_000 }))).toEqual([0xffffffff]);
});

test("a trace shows each instruction and what it changed", async () => {
  const lines = [];
  await runSource("mov r0, #0x100; subs r1, r0, r0, lsr #1; strh r1, [r0, #2]!; b .", {
    onTrace: (line) => lines.push(line),
  });
  expect(lines.map((line) => line.trim().split(/ +/).slice(1).join(" "))).toEqual([
    "00000000 e3a00c01 mov r0, #0x100 cpsr=0x3df spsr=0x3d0 r0=0x100",
    "00000004 e05010a0 subs r1, r0, r0, lsr #1 cpsr=0x200003df r1=0x80",
    "00000008 e1e010b2 strh r1, [r0, #2]! mem16[0x102]=0x80 r0=0x102",
    "0000000c eafffffe b 0xc",
  ]);
});

test("a reset in mid-run starts the program again", () =>
  simulate(system, async (sim, dut) => {
    sim
      .memory("ram.words")
      .load(
        assemble(
          `${port}; mrs r0, cpsr; again: str r0, [r7]; msr cpsr_c, #0x13; ldmia r1, {r2-r6}; mov r0, #1; b again`,
        ).words,
      );
    const clock = sim.clock(dut.clk, { period: "10ns" });
    for (let wait = 0; wait < 70; wait++) {
      dut.rst.set(1);
      await clock.tick();
      dut.rst.set(0);
      await clock.until(() => dut.port_out.get() !== 0, { limit: 100 });
      expect(dut.port_out.get()).toBe(0x3df);
      await clock.tick(wait);
    }
  }));

test("the benchmark gives the model's checksums, with caches of the shapes that the flags ask for", async () => {
  const image = loadProgram(stormProcessor, firmwarePath("benchmark.elf"));
  const model = new ArmModel();
  for (const { address, bytes } of image.segments) model.memory.load(address, bytes);
  const expected = [];
  while (expected.length < 2)
    expected.push(...[model.step().effects["mem32[0xffffe020]"]].filter((value) => value !== undefined));
  const result = await runProgram(stormProcessor, {
    image,
    cycles: 100_000,
    flags: { icache: "2x128", dcache: "16x4" },
  });
  expect(shown(result).slice(0, 2)).toEqual(expected);
});

test("a little-endian image makes a little-endian system", async () => {
  const { words } = assemble(`${port}; ldrb r0, [pc, #4]; str r0, [r7]; b .; .word 0x11223344`);
  const image = imageOfWords(words, { wordBytes: 4, byteOrder: "little" });
  expect(shown(await runProgram(stormProcessor, { image, cycles: 200 }))).toEqual([0x44]);
});

test.each([
  [
    () => stormCore({ dataCache: { pages: 3, pageWords: 4 } }),
    "dataCache.pages must be a power of two from 1 to 64, but is 3",
  ],
  [
    () => stormCore({ instructionCache: { pages: 4, pageWords: 256 } }),
    "pageWords must be a power of two from 1 to 128",
  ],
  [() => stormCore({ bootVector: 2 }), "bootVector must be a multiple of 4, but is 0x2"],
  [() => stormCore({ ioWindow: { first: 8, last: 4 } }), "ioWindow.last must be a whole number from 8"],
  [() => stormCore({ byteOrder: "middle" }), 'byteOrder must be "big" or "little", but is "middle"'],
  [() => stormSystem({ ramBytes: 3000 }), "ramBytes must be a power of two from 1024"],
  [
    () => stormSystem({ ramBytes: 1024, program: Array(257).fill(0) }),
    "must fit in the 1024 bytes of RAM, but has 1028",
  ],
  [
    () => stormProcessor.system({ flags: { icache: "3x4" } }),
    '--icache must be two powers of two from 1x1 to 64x128, but is "3x4"',
  ],
])("a bad option fails with its rule (%#)", (make, message) => expect(make).toThrow(message));

test("the manual has the coprocessor's table", () => {
  const squeeze = (text) => text.replaceAll(/[ -]+/g, "");
  expect(squeeze(readFileSync(new URL("../../docs/cores/storm.md", import.meta.url), "utf8"))).toContain(
    squeeze(registerMarkdown(coprocessorMap)),
  );
});
