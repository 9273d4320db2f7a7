// What the original design gets wrong, numbered as in docs/cores/storm.md. Each value follows from the architecture.
import { expect, test } from "vitest";
import { constant } from "./fixtures/assemble.ts";
import { control, dataCycles, flush, run, withVectors, writeThrough } from "./fixtures/bench.ts";

const leaves = async (source, expected, options = {}) =>
  expect((await run(source, options)).registers).toMatchObject(expected);
const [n, z, c, v] = [0x80000000, 0x40000000, 0x20000000, 0x10000000];
const status = (flags) => flags + 0x3df;
const table = "adr r7, middle; b go; .word 10; .word 11; middle: .word 12; .word 13; .word 14; go:";
const stored = `mov r7, #0x1000; ${constant("r0", 0x8192a3b4)}; str r0, [r7]`;
const evict = [0x10, 0x20, 0x30, 0x40].map((offset) => `ldr r5, [r7, #${offset}]`).join("; ");

test("1: a subtraction sets C when it does not borrow", () =>
  leaves("mov r0, #5; cmp r0, #3; mrs r1, cpsr; subs r0, r0, #6; mrs r2, cpsr", { r1: status(c), r2: status(n) }));

test("2: SBC and RSC subtract the inverse of C", () =>
  leaves(`mov r0, #5; sbc r1, r0, #1; rsc r2, r0, #9; msr cpsr_f, #${c}; sbc r3, r0, #1; rsc r4, r0, #9`, {
    r1: 3,
    r2: 3,
    r3: 4,
    r4: 4,
  }));

test("3: a logical operation keeps V, and takes C from the shifter", () =>
  leaves(`msr cpsr_f, #${v}; mov r0, #1; movs r0, r0, lsr #1`, { cpsr: status(z + c + v) }));

test("4: a shift by a register uses 8 bits, and 0 changes nothing", () =>
  leaves(
    "mvn r0, #1; mov r1, #0x100; mov r2, r0, lsr r1; mov r3, r0, asr r1; mov r4, r0, ror r1; mov r1, #33; mov r5, r0, lsl r1",
    { r2: 0xfffffffe, r3: 0xfffffffe, r4: 0xfffffffe, r5: 0 },
  ));

test("5: SWI enters supervisor mode at 8", () =>
  leaves(`${withVectors({ swi: "mrs r0, cpsr" })} swi #1`, { r0: 0x3d3 }));

test("6: SWP swaps", () =>
  leaves(`${stored}; mov r1, #7; swp r1, r1, [r7]; swpb r2, r0, [r7]; ldr r3, [r7]`, {
    r1: 0x8192a3b4,
    r2: 0,
    r3: 0xb4000007,
  }));

test.each([
  ["ia", 12, 13],
  ["ib", 13, 14],
  ["da", 11, 12],
  ["db", 10, 11],
])("7: LDM%s without write-back steps its address and keeps its base", (mode, r0, r1) =>
  leaves(`${table} ldm${mode} r7, {r0, r1}`, { r0, r1, r7: 16 }),
);

test("8: LDM writes back, loads its base and picks its bank as ARM does", async () => {
  await leaves(`${table} ldmib r7!, {r0, r1}`, { r0: 13, r1: 14, r7: 24 });
  await leaves(`${table} ldmia r7, {r7-r9}`, { r7: 12, r8: 13, r9: 14 });
  await leaves(`${table} msr cpsr_c, #0xd1; ldmia r7, {r8, sp}^`, { r8: 12, sp: 13, cpsr: 0x3d1 });
  await leaves("msr cpsr_c, #0xd1; adr r7, list; ldmia r7, {r8, pc}^; list: .word 12; .word end", {
    r8_fiq: 12,
    cpsr: 0x3d0,
  });
});

test("9: big-endian, offset 0 is the top of the word", () =>
  leaves(
    `${stored}; ldrh r1, [r7]; ldrsh r2, [r7, #2]; ldrb r3, [r7, #1]; ldrsb r4, [r7, #3]; strh r0, [r7, #4]; ldr r5, [r7, #4]`,
    { r1: 0x8192, r2: 0xffffa3b4, r3: 0x92, r4: 0xffffffb4, r5: 0xa3b40000 },
  ));

test("10: little-endian, offset 0 is the bottom of the word", () =>
  leaves(
    `${stored}; ldrb r1, [r7]; ldrh r2, [r7, #2]; strb r0, [r7, #5]; ldr r3, [r7, #4]`,
    { r1: 0xb4, r2: 0x8192, r3: 0xb400 },
    { build: "little" },
  ));

test.each(["err", "none"])("11: the answer %s brings a data abort", (answer) =>
  leaves(
    `${withVectors({ dataAbort: "add r1, r1, #1" })} msr cpsr_x, #0; mov r7, #0x1000; ldr r0, [r7]; b next; next:`,
    { r0: 0, r1: 1 },
    { bus: { answer: (address) => (address >= 0x1000 ? answer : "ack"), timesOut: answer === "none" } },
  ),
);

test("11: a refused device access leaves the next one alone", async () => {
  const { transfers } = await run(`${withVectors({ dataAbort: "mov r1, #2; str r1, [r7, #-4]" })}
    mvn r7, #3; mov r0, #1; msr cpsr_xc, #0x10; str r0, [r7]; b next; next:`);
  expect(transfers.filter(({ write }) => write)).toMatchObject([{ address: 0xfffffff8, data: 2 }]);
});

test("12: a narrow store that misses writes only its lanes", () =>
  leaves(`${stored}; ${evict}; strb r7, [r7, #1]; ldr r1, [r7]; ${evict}; strh r7, [r7, #2]; ldr r2, [r7]`, {
    r1: 0x8100a3b4,
    r2: 0x81001000,
  }));

test.each([0, writeThrough])("13: a store that misses reaches memory, with the control bits %i", async (bits) => {
  const { memory } = await run(`${control(bits)}; ${stored}; ${evict}`);
  expect(memory.getWord(0x1000)).toBe(0x8192a3b4);
});

test("14: a flush writes every page, though the oldest is clean", async () => {
  const { memory, registers } = await run(`mov r7, #0x1000; ldr r0, [r7]; str r7, [r7, #0x10]; str r7, [r7, #0x24]
    str r7, [r7, #0x38]; ${control(flush)}; mrc p15, 0, r0, c6, c0`);
  expect([0x1010, 0x1024, 0x1038].map((address) => memory.getWord(address))).toEqual([0x1000, 0x1000, 0x1000]);
  expect(registers.r0).toBe(0x01000180);
});

test("15: each word has one strobe, and the last of a burst says so", async () => {
  const { transfers } = await run("mov r7, #0x1000; ldr r0, [r7]; mvn r7, #3; str r0, [r7]");
  expect(transfers.filter(({ address }) => address >= 0x1000).map(({ cti }) => cti)).toEqual([2, 2, 2, 7, 0]);
  expect(dataCycles(transfers)).toEqual(["read 1000", "device write fffffffc"]);
});

test("16: an IRQ at any cycle lets STMDB and a post-indexed load finish", async () => {
  const source = `${withVectors({ irq: "add r9, r9, #1" })} mov sp, #0x1000; mov r1, #5; msr cpsr_c, #0x1f
    stmdb sp!, {r1-r4}; ldr r0, [sp], #4; wait: cmp r9, #0; beq wait`;
  for (let cycle = 38; cycle < 80; cycle++)
    await leaves(source, { r0: 5, sp: 0xff4, r9: 1 }, { lines: [[cycle, "irq"]] });
});

test("17: an undefined word that looks like a load with write-back links the next address", async () => {
  const { registers, labels } = await run(`${withVectors()} .word 0xe7b10012`);
  expect(registers.lr_und).toBe(labels.end);
});

test("18: the LFSR steps once for each read of c12, even one that is frozen", () =>
  leaves(
    `${constant("r0", 0xb4000003)}; mcr p15, 0, r0, c11, c0; ${constant("r0", 0x43d69b12)}; mcr p15, 0, r0, c12, c0
     ${control(0x6000)}; mrc p15, 0, r0, c11, c0; mrc p15, 0, r1, c12, c0; mrc p15, 0, r0, c1, c0; mrc p15, 0, r2, c12, c0`,
    { r1: 0x43d69b12, r2: 0xa1eb4d89 },
    { build: "tiny" },
  ));
