import { describe, expect, test } from "vitest";
import { rv32, type Rv32Options } from "../../rtl/rv32/index.ts";
import { simulate, type Dut, type Simulation } from "../../sim/index.ts";
import { mnemonics } from "../models/rv32/encoding.ts";
import { Rv32Model } from "../models/rv32/model.ts";
import { forAll } from "../property/index.ts";
import { csr, csrr, csrw, halt, io, ioBase, li, op, setCsr, setIo, upTo, x } from "./fixtures/assembly.ts";
import { layOut, randomPrograms } from "./fixtures/programs.ts";
import { reset } from "./fixtures/system.ts";
import { disassembleRv32, rv32Lockstep } from "./index.ts";

const standard = rv32();
const jumpToRom = [op("lui", { rd: 1, imm: 0x1000_0000 }), op("lw", { rd: 1, rs1: 1, imm: 4 }), op("jalr")];
const variants: Record<string, Rv32Options> = {
  "RV32E, radix 2, direct traps": { registers: 16, dividerRadix: 2, vectored: false, ramBytes: 512, clockMHz: 3 },
  "no M, the original's MRET, a boot ROM": {
    multiplyDivide: false,
    originalMret: true,
    bootRom: jumpToRom,
    bootRomBytes: 16,
    romBytes: 8192,
    data: Array.from({ length: 80 }, (_, index) => index * 0x0302_8181),
  },
};

/** Returns the mnemonics that retired and the causes of the traps. */
async function compare(
  sim: Simulation,
  dut: Dut<typeof standard.ports>,
  options: Rv32Options,
  { words, end, limit = Infinity }: { words: number[]; end: number; limit?: number },
) {
  sim.memory("rom.words").load(words);
  const seen = new Set<string | number>();
  const model = new Rv32Model({ ...options, program: words });
  const step = model.step.bind(model);
  model.step = (surroundings) => {
    const done = step(surroundings);
    seen.add(done.trap?.cause ?? disassembleRv32(done.word, 0).split(" ")[0]);
    if (surroundings?.abandonedCycles && done.trap) seen.add("abandoned");
    return done;
  };
  const isLast = ({ pc }: { pc: number }, count: number) => (pc >= end && pc < end + 32) || count >= limit;
  await rv32Lockstep(sim, await reset(sim, dut), model, { isLast });
  expect(model.x.map((_, index) => sim.memory("cpu.decode.registers.x").get(index))).toEqual(model.x);
  return seen;
}

const runToEnd = (words: number[]) =>
  simulate(standard, (sim, dut) => compare(sim, dut, {}, { words: [...words, halt], end: 4 * words.length }));

describe("random programs", () => {
  const exceptions = [0, 1, 2, 3, 4, 5, 6, 7, 11];
  const interrupts = [7, 17, 18, 19, 20, 21].map((code) => 2 ** 31 + code);

  test("the default options, reaching every instruction and every trap", async () => {
    const reached = new Set<string | number>();
    await forAll(standard, randomPrograms, { runs: 80 }, async (sim, dut, draw) => {
      for (const each of await compare(sim, dut, {}, { ...layOut(draw), limit: 800 })) reached.add(each);
    });
    const retiring = mnemonics.filter((name) => name !== "ecall" && name !== "ebreak");
    expect([...retiring, ...exceptions, ...interrupts, "abandoned"].filter((each) => !reached.has(each))).toEqual([]);
  });

  test.each(Object.keys(variants))("%s", (name) =>
    forAll(rv32(variants[name]), randomPrograms, { runs: 25 }, (sim, dut, draw) =>
      compare(sim, dut, variants[name], { ...layOut(draw), limit: 800 }),
    ),
  );
});

test("each operation on each pair of corner values", async () => {
  const corners = [0, 1, 3, 31, 0x7fff_ffff, 0x8000_0000, 0x8000_0001, 0xffff_fffe, 0xffff_ffff, 0x9e37_79b9];
  const operations = "add sub sll slt sltu xor srl sra or and mul mulh mulhsu mulhu div divu rem remu".split(" ");
  const branches = ["beq", "bne", "blt", "bge", "bltu", "bgeu"];
  const all = mnemonics.filter((name) => [...operations, ...branches].includes(name));
  const words = corners.flatMap((a) =>
    corners.flatMap((b) => [
      ...li(1, a),
      ...li(2, b),
      ...all.map((name) => op(name, { rd: 3, rs1: 1, rs2: 2, imm: 4 })),
    ]),
  );
  expect([...(await runToEnd(words))]).toEqual(expect.arrayContaining(all));
});

test("each CSR address is read, or traps; each CSR keeps the bits that it has", async () => {
  const skip = [csrr(2, csr.mepc), op("addi", { rd: 2, rs1: 2, imm: 4 }), csrw(csr.mepc, 2), op("mret")];
  const start = [op("jal", { imm: 20 }), ...skip, ...setCsr(csr.mtvec, 4)];
  const near = (address: number) => [0x3, 0xb, 0xc, 0xf].includes(address >> 8) || address % 64 < 2;
  const reads = Array.from({ length: 4096 }, (_, address) => address)
    .filter(near)
    .map((address) => csrr(1, address));
  const writes = Object.values(csr)
    .filter((address) => address !== csr.mtvec)
    .flatMap((address) =>
      [-1, 0x5555_5555, 0xaaaa_aaaa, 0].flatMap((value) => [...setCsr(address, value), csrr(1, address)]),
    );
  const carries = [csr.mcycle, csr.minstret].flatMap((low) => [
    ...setCsr(low + 0x80, 0x7fff_ffff),
    ...setCsr(low, -2),
    ...[0x80, 0x80, 0x80, 0, 0x180, 0x100].map((offset) => csrr(1, low + offset)),
  ]);
  expect(await runToEnd([...start, ...reads, ...writes, ...carries])).toContain(2);
});

test("an interrupt in each cycle of a sequence leaves its results as they were", async () => {
  const sequence = [
    op("addi", { rd: 1, imm: 77 }),
    op("mul", { rd: 1, rs1: 1, rs2: 1 }),
    op("sw", { rs1: x.a2, rs2: 1 }),
    op("lw", { rd: 2, rs1: x.a2 }),
    op("auipc", { rd: 3 }),
    op("jalr", { rd: 3, rs1: 3, imm: 12 }),
    op("addi", { rd: 2, imm: 0 }),
    op("addi", { rd: 3, imm: 7 }),
    op("div", { rd: 2, rs1: 2, rs2: 3 }),
    op("csrrw", { rd: 4, rs1: 2, csr: csr.mscratch }),
  ];
  const handler = [io.timer1Ctrl, io.timer1Stat].map((imm) => op("sw", { rs1: x.a5, imm }));
  for (let delay = 0; delay < 32; delay++) {
    const words = [
      upTo(0x10, [op("jal", { imm: 0x10 }), ...handler, op("mret")]),
      [ioBase, ...li(x.a2, 0x2000_0000), ...setCsr(csr.mtvec, 4), ...setCsr(csr.mstatus, 8)],
      [...setIo(io.timer1Cmpt, delay), ...setIo(io.timer1Ctrl, 0x11), ...sequence],
      upTo(16, []),
    ].flat();
    await simulate(standard, async (sim, dut) => {
      expect(await compare(sim, dut, {}, { words: [...words, halt], end: 4 * words.length })).toContain(2 ** 31 + 17);
      expect([sim.probe("cpu.csr.mscratch").get(), sim.memory("cpu.decode.registers.x").get(4)]).toEqual([847, 0]);
    });
  }
});

test("a model with another divider is found out", async () => {
  const words = [op("div", { rd: 1 }), halt];
  const run = simulate(standard, (sim, dut) => compare(sim, dut, { dividerRadix: 2 }, { words, end: 4 }));
  await expect(run).rejects.toThrow("began is 0x14 in the RTL, but 0x24 in the model");
});

test.each([0x0aaa_aaa8, 0x5555_5554, 0xffff_fffc])("a trap reaches a handler at %i", async (handler) => {
  const words = [...setCsr(csr.mtvec, handler), op("ecall")];
  const seen = await simulate(standard, (sim, dut) => compare(sim, dut, {}, { words, end: Infinity, limit: 6 }));
  // The ROM repeats, with zeros at that place; the other two regions hold no code.
  expect(seen).toContain(handler < 0x1000_0000 ? 2 : 1);
});

test("the last word of the ROM's region runs, and the next fetch faults", async () => {
  const words = upTo(0x1_0000, [...li(1, 0x0fff_fffc), op("jalr", { rs1: 1 })]).with(-1, op("xor"));
  const seen = await simulate(standard, (sim, dut) => compare(sim, dut, {}, { words, end: Infinity, limit: 5 }));
  expect([...seen].slice(-2)).toEqual(["xor", 1]);
});
