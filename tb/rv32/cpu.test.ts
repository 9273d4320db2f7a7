import { describe, expect, test } from "vitest";
import { decodeStage } from "../../rtl/rv32/cpu/decode.ts";
import { rv32 } from "../../rtl/rv32/index.ts";
import { configure } from "../../rtl/rv32/options.ts";
import { simulate } from "../../sim/index.ts";
import { decodeInstruction, encodeInstruction, mnemonics } from "../models/rv32/encoding.ts";
import { csrNames } from "../models/rv32/names.ts";
import {
  csr,
  csrr,
  csrw,
  halt,
  io,
  ioBase,
  li,
  nop,
  op,
  out,
  outCsr,
  setCsr,
  setIo,
  upTo,
  x,
} from "./fixtures/assembly.ts";
import { reset, runner } from "./fixtures/system.ts";

// The expected values here are the datasheet's and the privileged specification's, not the model's.
const run = runner();
const runOriginal = runner({ originalMret: true, dividerRadix: 2, registers: 16 });

/** The handler is at address 4. */
const program = (handler: number[], main: number[]) =>
  [upTo(0x100, [op("jal", { imm: 0x100 }), ...handler]), [ioBase, ...setCsr(csr.mtvec, 4), ...main, halt]].flat();
const mainAt = 0x110;

describe("cycles", () => {
  async function cost(words: number[], runIt = run, handler: number[] = []) {
    const { portWrites } = await runIt(program(handler, [...li(x.a2, 0x2000_0000), out(0), ...words, out(0)]));
    return portWrites[1].cycle - portWrites[0].cycle - 1;
  }

  test.each([
    ["ALU", op("add", { rd: 1, rs1: 1 }), 1],
    ["CSR", csrr(1, csr.mscratch), 1],
    ["store", op("sw", { rs1: x.a2 }), 1],
    ["branch not taken", op("bne", { imm: 4 }), 1],
    ["WFI", op("wfi"), 1],
    ["load from RAM", op("lw", { rd: 1, rs1: x.a2 }), 2],
    ["load from ROM", op("lb", { rd: 1 }), 2],
    ["load from I/O", op("lw", { rd: 1, rs1: x.a5 }), 2],
    ["branch taken", op("beq", { imm: 4 }), 3],
    ["jump", op("jal", { imm: 4 }), 3],
    ["multiply", op("mulh", { rd: 1, rs1: 1 }), 3],
    ["divide", op("remu", { rd: 1, rs1: 1 }), 18],
  ])("%s", async (_, word, cycles) => expect(await cost(new Array(10).fill(word))).toBe(10 * cycles));

  test("divide with radix 2", async () => expect(await cost([op("div")], runOriginal)).toBe(34));
  test("trap entry", async () => expect(await cost([op("ecall")], run, [out(0), halt])).toBe(4));
  test("ECALL and MRET", async () => expect(await cost([op("ecall")], runOriginal, [op("mret")])).toBe(4 + 3));
});

describe("exceptions", () => {
  const report = [csr.mcause, csr.mepc, csr.mtval].flatMap(outCsr);
  const at = (address: number, word: number) => [...li(1, address), word];
  const pc = mainAt + 8;

  test.each([
    ["a jump to a halfword", at(0x202, op("jalr", { rd: 2, rs1: 1 })), [0, pc, 0x202]],
    ["a branch to a halfword", at(0, op("beq", { imm: 6 })), [0, pc, pc + 6]],
    ["a fetch from RAM", at(0x2000_0000, op("jalr", { rs1: 1 })), [1, 0x2000_0000, 0x2000_0000]],
    ["a word of zeros", at(0, 0), [2, pc, 0]],
    ["an unknown CSR", at(0, csrr(2, 0x7c0)), [2, pc, 0]],
    ["a write to cycle", at(0, op("csrrw", { rd: 2, csr: csr.cycle })), [2, pc, 0]],
    ["EBREAK", at(0, op("ebreak")), [3, pc, 0]],
    ["a misaligned load", at(0x2000_0001, op("lh", { rd: 2, rs1: 1 })), [4, pc, 0x2000_0001]],
    ["a byte from I/O", at(0xf000_0004, op("lb", { rd: 2, rs1: 1 })), [4, pc, 0xf000_0004]],
    ["a load from a missing boot ROM", at(0x1000_0000, op("lw", { rd: 2, rs1: 1 })), [5, pc, 0x1000_0000]],
    ["a misaligned store", at(0x2000_0002, op("sw", { rs1: 1 })), [6, pc, 0x2000_0002]],
    ["a halfword to ROM", at(0x400, op("sh", { rs1: 1 })), [6, pc, 0x400]],
    ["a store to nowhere", at(0x8000_0000, op("sb", { rs1: 1 })), [7, pc, 0x8000_0000]],
    ["ECALL", at(0, op("ecall")), [11, pc, 0]],
  ])("%s", async (_, words, expected) => {
    expect((await run(program([...report, out(2), halt], words))).port).toEqual([...expected, 0]);
  });

  test("MRET returns to mepc; the original's steps over ECALL and clears the trap's registers", async () => {
    const step = [csrr(1, csr.mepc), op("addi", { rd: 1, rs1: 1, imm: 4 }), csrw(csr.mepc, 1)];
    const main = [op("ecall"), ...report];
    expect((await run(program([...step, op("mret")], main))).port).toEqual([11, mainAt + 4, 0]);
    expect((await runOriginal(program([op("mret")], main))).port).toEqual([0, 0, 0]);
  });
});

test("the bits of each CSR that can be set", async () => {
  const bits = { mie: 0x80, mstatus: 0x1888, misa: 0x4000_1100, mtvec: 0xffff_fffd, mepc: 0xffff_fffc };
  const more = { mcause: 0x8000_001f, mcountinhibit: 5, mstatush: 0, mip: 0 };
  const table = Object.entries({ ...bits, ...more });
  const words = table.flatMap(([name]) => [...setCsr(Reflect.get(csr, name), -1), ...outCsr(Reflect.get(csr, name))]);
  expect((await run(program([], [...setIo(io.timecmph, -1), ...words]))).port).toEqual(table.map(([, value]) => value));
  expect((await runOriginal(program([], outCsr(csr.misa)))).port).toEqual([0x4000_1010]);
});

test("interrupts come in the order of their priority, each through its own vector", async () => {
  const sources = [
    [7, io.timecmph, -1],
    [21, io.spi1Stat, 0],
    [20, io.i2cStat, 0],
    [19, io.timer2Stat, 0],
    [18, io.uartStat, 0],
    [17, io.timer1Stat, 0],
  ];
  const words = upTo(0x200, [op("jal", { imm: 0x200 })]);
  sources.forEach(([code, offset, quiet], index) => {
    const handler = [op("addi", { rd: 1, imm: code }), out(1), ...setIo(offset, quiet), op("mret")];
    words[1 + code] = op("jal", { imm: 0x80 + 0x20 * index - 4 - 4 * code });
    words.splice(0x20 + 8 * index, handler.length, ...handler);
  });
  words.push(ioBase, ...setCsr(csr.mtvec, 5), ...setCsr(csr.mie, 0x80), ...setIo(io.uartCtrl, 0x80));
  for (const offset of [io.i2cCtrl, io.spi1Ctrl, io.timer1Ctrl, io.timer2Ctrl]) words.push(...setIo(offset, 0x18));
  for (const [, offset] of sources.slice(1)) words.push(...setIo(offset, 0x18));
  const { port, end } = await run([...words, ...outCsr(csr.mip), ...setCsr(csr.mstatus, 8), halt]);
  expect([port, end]).toEqual([[0x3e_0080, ...sources.map(([code]) => code)], "halted"]);
});

describe("a jump to itself ends a run", () => {
  const enable = setCsr(csr.mstatus, 8);
  const report = [...outCsr(csr.mcause), halt];

  test.each([
    ["the system timer", 7, [...setIo(io.timecmp, 4), ...setCsr(csr.mie, 0x80)]],
    ["TIMER1", 17, [...setIo(io.timer1Cmpt, 99), ...setIo(io.timer1Ctrl, 0x11)]],
    ["the UART's transmitter", 18, [...setIo(io.uartBaud, 9), ...setIo(io.uartCtrl, 0x80), ...setIo(io.uartData, 0)]],
    ["one shot of TIMER2", 19, [...setIo(io.timer2Cmpt, 99), ...setIo(io.timer2Ctrl, 0x19)]],
    ["I2C1", 20, [...setIo(io.i2cCtrl, 0x5_0208), ...setIo(io.i2cData, 0)]],
    ["SPI1", 21, [...setIo(io.spi1Ctrl, 0x308), ...setIo(io.spi1Data, 0)]],
  ])("only after %s has interrupted, if it can", async (_, code, start) => {
    expect(await run(program(report, [...start, ...enable]))).toMatchObject({ end: "halted", port: [2 ** 31 + code] });
    expect(await run(program(report, start))).toMatchObject({ end: "halted", port: [] });
  });

  test("when what runs may not interrupt, or the system timer is parked", async () => {
    const running = [io.timer1Ctrl, io.timer2Ctrl, io.spi1Data, io.i2cData].flatMap((offset) => setIo(offset, 1));
    const slow = [...setIo(io.spi1Ctrl, 0x730), ...setIo(io.i2cCtrl, 0x100_0000)];
    const parked = [...setIo(io.timecmph, -1), ...setCsr(csr.mie, 0x80)];
    for (const timer of [parked, setIo(io.timecmp, 300)])
      expect(await run(program(report, [...slow, ...running, ...timer, ...enable]), { cycles: 99 })).toMatchObject({
        end: "halted",
      });
  });

  test("once the serial input has ended", async () => {
    const echo = [op("lw", { rd: 1, rs1: x.a5, imm: io.uartData }), out(1), op("mret")];
    const listen = [...setIo(io.uartBaud, 7), ...setIo(io.uartCtrl, 0x40), ...enable];
    expect(await run(program(echo, listen), { input: "ok" })).toMatchObject({ end: "halted", port: [0x6f, 0x6b] });
  });

  test("also as a branch or a JALR, unless that changes its own base", async () => {
    const after = async (word: number) =>
      await run(program([], [op("auipc", { rd: 1 }), word, out(0)]), { cycles: 99 });
    for (const word of [op("beq"), op("jalr", { rs1: 1, imm: 4 }), op("jalr", { rd: 2, rs1: 1, imm: 4 })])
      expect(await after(word)).toMatchObject({ end: "halted", port: [], instructions: 7 });
    const { port } = await run(
      program([], [op("auipc", { rd: 1 }), op("jalr", { rd: 1, rs1: 1, imm: 4 }), nop, out(0)]),
    );
    expect(port).toEqual([0]);
  });
});

test("a reset in any cycle starts the program afresh", async () => {
  const stored = [csr.mstatus, csr.mie, csr.mtvec, csr.mscratch, csr.mepc, csr.mcause, csr.mtval, csr.mcountinhibit];
  const words = [
    [ioBase, csrr(1, csr.mcycle), csrr(2, csr.minstret), op("add", { rd: 1, rs1: 1, rs2: 2 })],
    stored.flatMap((address) => [op("csrrwi", { rd: 2, imm: 21, csr: address }), op("add", { rd: 1, rs1: 1, rs2: 2 })]),
    [out(1), op("div"), op("lw"), halt],
  ].flat();
  await simulate(rv32({ program: words, romBytes: 256, ramBytes: 8 }), async (sim, dut) => {
    const clk = await reset(sim, dut);
    for (let cycles = 23; cycles < 50; cycles++) {
      await clk.tick(cycles);
      expect(dut.port_out.get()).toBe(3 + 2 + 0x1800);
      dut.rst.set(1);
      await clk.tick();
      dut.rst.set(0);
      expect([dut.port_out.get(), sim.probe("cpu.progress.retired").get(), sim.probe("halted").get()]).toEqual([
        0, 0, 0,
      ]);
    }
  });
});

test("the decoder names every word as the model does", () =>
  simulate(decodeStage(configure({})), async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "20ns" });
    dut.advance.set(1);
    for (const word of mnemonics.map((name) => encodeInstruction(name, { csr: csr.mscratch }))) {
      for (const flipped of Array.from({ length: 32 }, (_, bit) => (word ^ (1 << bit)) >>> 0).concat(word)) {
        dut.fetched.instruction.set(flipped);
        await clk.tick();
        const name = decodeInstruction(flipped)?.mnemonic.replace(".i", "") ?? "unknown";
        const lacksCsr = name.startsWith("csr") && !csrNames.has(flipped >>> 20);
        expect([dut.decoded.mnemonic.label(), dut.decoded.action.label() === "illegal"]).toEqual([
          name,
          name === "unknown" || lacksCsr,
        ]);
      }
    }
  }));

test.each([
  [{ registers: 8 }, "the option registers of rv32 must be 16 or 32, but is 8."],
  [{ dividerRadix: 8 }, "dividerRadix of rv32 must be 2 or 4, but is 8."],
  [{ vectored: "no" }, 'vectored of rv32 must be true or false, but is "no".'],
  [{ romBytes: 48_000 }, "romBytes of rv32 must be a power of two from 8 to 16777216, but is 48000."],
  [{ ramBytes: 2 ** 25 }, "ramBytes of rv32 must be a power of two"],
  [{ romBytes: 8, program: [1, 2, 3] }, "program of rv32 must be at most 2 words long, to fit romBytes, but is 3."],
  [{ clockMHz: 33.3 }, "clockMHz of rv32 must be a whole number from 1 up, but is 33.3."],
  [{ rom: [] }, "rv32 has no option rom. It has registers,"],
])("bad options: %j", (options, message) => expect(() => Reflect.apply(rv32, undefined, [options])).toThrow(message));
