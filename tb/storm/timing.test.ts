import { expect, test } from "vitest";
import { control, cost, readThroughData, run, writeThrough } from "./fixtures/bench.ts";

const filler = (count) => "mov r9, #0; ".repeat(count);

test.each([
  ["add r0, r1, r2", 1],
  ["adds r0, r1, r2, lsl r3", 1],
  ["mul r0, r1, r2", 1],
  ["mla r0, r1, r2, r3", 1],
  ["mrs r0, cpsr", 1],
  ["mcr p15, 0, r0, c13, c0", 1],
  ["ldr r0, [r7, #4]", 1],
  ["strh r0, [r7, #4]", 1],
  ["str r0, [r7, #4]!", 1],
  ["ldr r0, [r7], #4", 2],
  ["strb r0, [r7], #4", 2],
  ["ldr r0, [r7, #4]!", 3],
  ["msr cpsr_f, r0", 3],
  ["bnv .", 1],
  ["b to", 6],
  ["bl to", 6],
  ["sub pc, pc, #4", 6],
  ["ldr pc, [pc, #-4]; .word to", 8],
  ["swi #0", 12],
  [".word 0xe7f000f0", 12],
  ["ldmia r7, {r0}", 2],
  ["ldmia r7!, {r0-r3}", 5],
  ["stmdb r7!, {r0-r6, lr}", 9],
  ["swp r0, r1, [r7]", 5],
  ["mov r0, r0; mov r0, r0; mov r0, r0", 5],
])("%s takes %i", async (source, cycles) => expect(await cost(source)).toBe(cycles));

test("SWI, a branch at its vector and the return take 18", async () =>
  expect(await cost("swi #0", { handlers: { swi: "" } })).toBe(18));

test.each([
  ["add r0, r1, r2", "add r3, r0, #1", [1, 0, 0, 0]],
  ["mul r0, r1, r2", "mov r3, r0", [1, 0, 0, 0]],
  ["ldr r0, [r7]", "str r0, [r7]", [3, 2, 1, 0]],
  ["ldrb r0, [r7]", "mov r3, r1, lsl r0", [3, 2, 1, 0]],
  ["mrs r0, cpsr", "add r3, r1, r0", [2, 1, 0, 0]],
  ["mrc p15, 0, r0, c1, c0", "cmp r0, #1", [2, 1, 0, 0]],
  ["cmp r1, r2", "adcne r3, r1, #1", [0, 0, 0, 0]],
  ["cmp r1, r2", "mov r3, #0x100", [1, 0, 0, 0]],
  ["cmp r1, r2", "mov r3, r1, rrx", [1, 0, 0, 0]],
  ["ldr r0, [r7]", "mov r0, #1", [0, 0, 0, 0]],
])("after %s, %s stalls %j", async (producer, consumer, stalls) => {
  for (const [between, stall] of stalls.entries())
    expect(await cost(`${producer}; ${filler(between)} ${consumer}`)).toBe(2 + between + stall);
});

test.each([
  ["plain", 32],
  ["little", 8],
  ["wide", 2],
  ["tiny", 1],
])("in the build %s, a miss on %i instructions costs that and 5", async (build, words) => {
  const { events } = await run(filler(100), { build });
  expect(events[72].cycle - events[40].cycle).toBe(32 + (32 / words) * (words + 5));
});

test("a miss on 4 data words costs 9", async () => {
  expect(await cost("ldr r0, [r7, r10, lsl #4]")).toBe(1 + 9);
  expect(await cost("ldr r0, [r7]", { start: control(readThroughData) })).toBe(1 + 9);
});

test.each(["ldr", "str"])("%s in the I/O window costs 5", async (name) =>
  expect(await cost(`${name} r0, [r7]`, { setup: "mvn r7, #3" })).toBe(1 + 5),
);

test("a write-through costs the page, 5, and a clock for each page searched", async () => {
  // The first page to be filled is number 3, and the next number 2.
  expect(await cost("str r0, [r7]", { start: control(writeThrough) })).toBe(1 + 4 + 8);
  expect(await cost("str r0, [r7]", { start: `${control(writeThrough)}; ldr r0, [r0]` })).toBe(1 + 4 + 7);
});
