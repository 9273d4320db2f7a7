import { expect, test } from "vitest";
import { cachedIo, control, dataCycles, flush, openIo, run, withVectors } from "./fixtures/bench.ts";

const takenIn = ({ events }) => events.map(({ taken }) => taken).filter(Boolean);
const failing = (first, last = first) => ({
  answer: (address) => (address >= first && address <= last ? "err" : "ack"),
});
const drain = "b drained; drained:";
const note = "mrs r0, cpsr; mrs r1, spsr; mov r2, lr";

test("reset gives system mode with everything masked, at the boot vector", async () => {
  const { registers, events } = await run(`${withVectors()} mrs r0, cpsr; mrs r1, spsr`, { build: "moved" });
  expect(events[0].pc).toBe(0x20);
  expect(registers).toMatchObject({ r0: 0x3df, r1: 0x3d0 });
});

test("each mode has its own registers", async () => {
  const modes = [0x1f, 0x11, 0x12, 0x13, 0x17, 0x1b];
  const set = modes.map((mode) => `msr cpsr_c, #${mode}; mov r8, #${mode}; mov sp, #${mode}; msr spsr_c, #${mode}`);
  const show = modes.map((mode) => `msr cpsr_c, #${mode}; mrs r0, spsr; stmia r7!, {r0, r8, sp}`);
  const { memory } = await run(`mov r7, #0x1000; ${[...set, ...show].join("; ")}; ${control(flush)}`);
  const shown = modes.map((_, row) => [0, 4, 8].map((offset) => memory.getWord(0x1000 + 12 * row + offset)));
  expect(shown).toEqual(modes.map((mode) => [0x300 + mode, mode === 0x11 ? mode : 0x1b, mode]));
});

test("user mode changes only the flags", async () =>
  expect((await run("msr cpsr_xc, #0x10; mvn r0, #0; msr cpsr_fsxc, r0")).registers.cpsr).toBe(0xf0000010));

test.each([
  ["UMULL", ".word 0xe0810392"],
  ["SMLAL", ".word 0xe0e10392"],
  ["BX", ".word 0xe12fff1e"],
  ["a load with a shift by a register", ".word 0xe7910312"],
  ["CDP", ".word 0xee000f00"],
  ["LDC", ".word 0xed910f00"],
  ["MRC from coprocessor 14", ".word 0xee100e10"],
  ["MCR in user mode", "mcr p15, 0, r0, c13, c0"],
])("%s is undefined", async (_, instruction) => {
  const { registers, labels, portOut } = await run(
    `${withVectors({ undefined: note })} mov r0, #1; msr cpsr_xc, #0x10; ${instruction}`,
  );
  expect({ ...registers, portOut }).toMatchObject({ r0: 0x9b, r1: 0x10, r2: labels.end, portOut: 0 });
});

test.each([
  ["irq", 0x92],
  ["fiq", 0xd1],
])("%s waits for its mask, and links 4 above the instruction that it puts off", async (name, r0) => {
  const source = `${withVectors({ [name]: note })} mov r3, #1; msr cpsr_xc, #0x1f; next: msr cpsr_c, #0xdf`;
  const { registers, labels } = await run(source, { lines: [[0, name]] });
  expect(registers).toMatchObject({ r0, r1: 0x1f, r2: labels.next + 4 });
});

test("a line that drops before the entry is forgotten", async () => {
  const source = `${withVectors()} msr cpsr_c, #0x1f; ${"add r0, r0, #1; ".repeat(12)}`;
  const quiet = await run(source);
  const pulsed = await run(source, {
    lines: [
      [60, "irq", 1],
      [63, "irq", 0],
    ],
  });
  expect(takenIn(pulsed)).toEqual([]);
  expect(pulsed.registers.r0).toBe(12);
  expect(pulsed.events.at(-1).cycle).toBeGreaterThan(quiet.events.at(-1).cycle);
});

test("requests are held while masked, and then taken in their order", async () => {
  // The last word of the first page lets them all through, and the next page fails until its abort is taken.
  let live;
  const answer = (address) =>
    address === 0x1000 || (address === 0x80 && !takenIn(live).includes("instructionAbort")) ? "err" : "ack";
  const source = `${withVectors()} mov r7, #0x1000; ldr r0, [r7]; ${"mov r0, #0; ".repeat(20)} msr cpsr_xc, #0x1f; swi #0`;
  const result = await run(source, {
    bus: { answer },
    before: (started) => (live = started),
    lines: [
      [0, "irq"],
      [0, "fiq"],
    ],
  });
  expect(takenIn(result)).toEqual(["dataAbort", "fiq", "irq", "instructionAbort"]);
  expect(result.events.filter(({ pc }) => pc === 8)).toHaveLength(1);
});

test("a data abort links the first instruction that was not executed, and sets bit 8", async () => {
  const source = `${withVectors({ dataAbort: `${note}; mov r4, r3` })} mov r7, #0x1000; msr cpsr_xc, #0x1f
    ldr r5, [r7]; adds: ${"add r3, r3, #4; ".repeat(8)}`;
  const { registers, labels } = await run(source, { bus: failing(0x1008) });
  expect(registers).toMatchObject({ r0: 0x197, r1: 0x1f, r2: labels.adds + registers.r4, r3: 32, r5: 0 });
});

test("an instruction abort links the instruction, and sets bit 9", async () => {
  const source = `${withVectors({ instructionAbort: `${note}; adr lr, end` })} msr cpsr_xc, #0x1f; mov pc, #0x1000`;
  expect((await run(source, { bus: failing(0x1000) })).registers).toMatchObject({ r0: 0x297, r1: 0x1f, r2: 0x1000 });
});

test("a failed fetch that a jump passes by is no abort", async () => {
  const source = `${withVectors()} msr cpsr_xc, #0x1f; ${"mov r0, #0; ".repeat(21)}`;
  const result = await run(source, { bus: failing(0x80) });
  expect(result.transfers.some(({ answer }) => answer === "err")).toBe(true);
  expect(takenIn(result)).toEqual([]);
});

test("with its abort masked, a failed fetch is tried again", async () => {
  let tries = 0;
  const result = await run("mov r0, #7", {
    bus: { answer: (address) => (address === 0 && ++tries < 9 ? "err" : "ack") },
  });
  expect([result.registers.r0, takenIn(result)]).toEqual([7, []]);
});

test("a write-back that fails brings a data abort", async () => {
  const bus = { answer: (_, write) => (write ? "err" : "ack") };
  const source = `${withVectors()} msr cpsr_x, #0; mov r7, #0x1000; str r7, [r7]; ${control(flush)}; ${drain}`;
  expect(takenIn(await run(source, { bus, alone: true }))).toEqual(["dataAbort"]);
});

test.each([
  [0, ["dataAbort"], []],
  [cachedIo, ["dataAbort"], []],
  [openIo, [], ["device read fffffffc"]],
  [openIo | cachedIo, [], ["read fffffff0"]],
])("user mode in the I/O window, with the control bits %i turned over", async (bits, taken, cycles) => {
  const result = await run(`${withVectors()} ${control(bits)}; mvn r7, #3; msr cpsr_xc, #0x10; ldr r0, [r7]; ${drain}`);
  expect([takenIn(result), dataCycles(result.transfers)]).toEqual([taken, cycles]);
});
