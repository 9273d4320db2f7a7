import { expect, test } from "vitest";
import { spiDevice, uartListener, wishboneMemory } from "../models/index.ts";
import { outputs, period, run } from "./fixtures/bench.ts";

// The datasheet's example programs, each inside a program that shows its result.

const verdict = (branch) => `ldil r7, #1 | ${branch} #+2 | ldil r7, #0 | out r7`;

test("bit tests", async () =>
  expect(await outputs(`li r0, 0x200 | STB R0, #9 | ${verdict("BTS")} | STBI R0, #9 | ${verdict("BTS")}`)).toEqual([
    1, 0,
  ]));

test.each([
  [0x1234_0000_ffff, 0x1234_0000_ffff],
  [0x1234_0000_ffff, 0x1234_0001_0000],
  [0x0001_0000_0000, 0x0000_ffff_ffff],
  [0x0000_0000_0001, 0x0000_0000_0000],
])("comparing the 48 bits of %i and %i", async (a, b) => {
  const load = (value, first) =>
    [0, 1, 2].map((part) => `li r${first + part}, ${Math.floor(value / 65_536 ** part) % 65_536}`).join("|");
  const source = `${load(a, 0)} | ${load(b, 3)} | CMP R0, R3 | CPX R1, R4 | CPX R2, R5 | ${verdict("BEQ")} | ${verdict("BHI")}`;
  expect(await outputs(source)).toEqual([Number(a === b), Number(a < b)]);
});

test("multiply and accumulate", async () =>
  expect(
    await outputs(
      `li r1, 300 | li r2, 200 | li r3, 5536 | MUL R0, R1, R2 | ADDS R0, R0, R3 | out r0 | ${verdict("BCS")}`,
    ),
  ).toEqual([0, 1]));

test("a branch table", async () => {
  const routines = [0, 1, 2, 3].map((number) => `sub${number}: ldil r2, #${10 + number} | ret r7`).join("|");
  const source = `ldil r4, #2 | LDIL R0, low[table] | LDIH R0, high[table] | SFT R4, R4, #LSL | LDR R1, R0, +R4, PRE | GTL R1 | out r2 | b stop
    table: .DW [sub0] | .DW [sub1] | .DW [sub2] | .DW [sub3] | ${routines}`;
  expect(await outputs(source)).toEqual([12]);
});

test("stacks in both directions", async () => {
  const source = `li r6, 0x800 | ldil r0, #1 | ldil r1, #2 | STR R0, R6, +#2, post, ! | push+ r1 | out r6 | LDR R2, R6, -#2, pre, ! | pop+ r3 | out r2 | out r3
    STR R0, R6, -#2, post, ! | push r1 | out r6 | LDR R2, R6, +#2, pre, ! | pop r3 | out r2 | out r3`;
  expect(await outputs(source)).toEqual([0x804, 2, 1, 0x7fc, 2, 1]);
});

test("printing a string", async () => {
  const source = `put com, uart_prsc, 4 | MRC #1, r0, c2, #2 | SBR r0, r0, #6 | MCR #1, c2, r0, #2 | li r3, text
    loop: LDR R2, R3, +#1, post, ! | LDIL R0, low[#0xFF00] | LDIH R0, high[#0xFF00] | AND R2, R2, R0 | SFTS R2, R2, #SWP | BEQ stop | BL send | B loop
    send: mcr #1, c2, r2, #0 | mrc #1, r0, c2, #2 | stb r0, #5 | bts #-2 | RET LR
    text: .stringz "Seven; odd: yes"`;
  const { result } = await run(source, (sim, dut) => uartListener(sim, dut.uart.tx, { bitTime: 5 * period }));
  expect(result.text).toBe("Seven; odd: yes");
});

test.each([1478, 0, 0x8000, 1])("the leading zeros of %i", async (value) => {
  const source = `li r0, ${value} | LDIL R1, #16 | TEQ R0, R0 | BEQ end | CLR R1 | loop: SFTS R0, R0, #LSL | BCS end | INC R1, R1, #1 | B loop | end: out r1`;
  expect(await outputs(source)).toEqual([Math.clz32(value) - 16]);
});

test("an LFSR by parity", async () => {
  const step = "AND R2, R0, R1 | SPR R2 | LDSR R2 | LDB R2, R2, #6 | STSR R2 | SFT R0, R0, #RLC | out r0 |";
  let state = 1;
  const next = () =>
    (state = ((state << 1) & 0xffff) | (((state >> 15) ^ (state >> 14) ^ (state >> 12) ^ (state >> 3)) & 1));
  expect(await outputs(`LDIL R0, #1 | LDIL R1, #0b00001000 | LDIH R1, #0b11010000 | ${step.repeat(24)}`)).toEqual(
    Array.from({ length: 24 }, next),
  );
});

test.each([
  [0x05, 1],
  [0x04, 0],
  // CPX takes the borrow of the compare before it.
  [0x26, 1],
  [0x27, 0],
])("the OR-ed compare of %i", async (value, matches) => {
  const source = `ldil r1, #${value} | LDIL R0, #0x05 | CMP R0, R1 | LDIL R0, #0x27 | CPX R0, R1, C_ORZ | LDIL R0, #0x33 | CPX r0, R1, C_ORZ`;
  expect(await outputs(`${source} | ${verdict("BEQ")}`)).toEqual([matches]);
});

test("setting up the interrupt controller", async () => {
  const source = `b start | b stop | MRC #1, r0, c0, #0 | LDIL r1, #0x07 | AND r0, r0, r1 | out r0 | b stop
    start: LDIL r0, #0 | LDIH r0, #0b01000000 | MCR #1, c0, r0, #0 | MCR #1, c0, r0, #1 | LDSR r0 | SBR r0, r0, #11 | SBR r0, r0, #13 | STSR r0`;
  const raise = async (_sim, dut, clk) => {
    await clk.tick(30);
    dut.irq.set(1);
    await clk.tick(10);
  };
  expect(await outputs(source, raise)).toEqual([6]);
});

test("starting a user program in page 0x10AD", async () => {
  const source = `b start | .org 8 | show mmu, i_page_link | ldub r0, r2 | out r0 | b #0
    start: li r1, 0x10AD | CLR r0 | MCR #1, c1, r1, #4 | MCR #1, c1, r1, #3 | GTU r0 | .org 0x1000 | ldr r2, r0, +#2, pre | syscall #5`;
  expect(await outputs(source)).toEqual([0x10ad, 0xfc05]);
});

test("a 32-bit SPI transfer", async () => {
  const source = `li r2, 0x1234 | li r1, 0xabcd | LDIL r0, 0b00000000 | LDIH r0, 0b00111111 | MCR #1, c2, r0, #2 | LDIL r0, #4 | MCR #1, c2, r0, #4
    MOV r0, r2 | BL transfer | MOV r0, r1 | BL transfer | CLR r0 | MCR #1, c2, r0, #4 | b stop
    transfer: MCR #1, c2, r0, #3 | wait: MRC #1, r0, c2, #2 | STB r0, #3 | BTS wait | MRC #1, r0, c2, #3 | out r0 | RET lr`;
  const received = [];
  const device = (sim, dut) =>
    spiDevice(sim, dut.spi[2], { select: () => 0xfeed_f00d, exchange: (word) => received.push(word) }, { bits: 32 });
  expect([await outputs(source, device), received]).toEqual([[0xfeed, 0xf00d], [0x1234_abcd]]);
});

test("a Wishbone burst of 8 words", async () => {
  const source = `LDIL r0, #0 | LDIH r0, #0b00000111 | MCR #1, c3, r0, #0 | LDIL r0, #0xFF | MCR #1, c3, r0, #5
    li r0, 0x0A00 | li r1, 0x20EE | MCR #1, c3, r0, #1 | MCR #1, c3, r1, #2 | LDIL r0, #2 | MCR #1, c3, r0, #3 | CDP #1, c3, c3, #0
    wait: MRC #1, r0, c3, #0 | STB r0, #6 | BTS wait | ldil r1, #8 | get: show c3, 4 | decs r1, r1, #1 | BNE get`;
  const words = [3, 1, 4, 1, 5, 9, 2, 6];
  const slave = (sim, dut, clk) => {
    const memory = wishboneMemory(sim, clk, dut.wb, { pipelined: true });
    words.forEach((word, index) => memory.setWord(0x20ee_0a00 + 2 * index, word));
  };
  expect(await outputs(source, slave)).toEqual(words);
});
