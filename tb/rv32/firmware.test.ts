import { describe, expect, test } from "vitest";
import { rv32 } from "../../rtl/rv32/index.ts";
import { simulate } from "../../sim/index.ts";
import { loadProgram } from "../core.ts";
import { runProgram } from "../harness/run-program.ts";
import { imageOfWords } from "../software/images/image.ts";
import { core } from "./core.ts";
import { csr, halt, io, ioBase, li, op, out, outCsr, setCsr, setIo, upTo } from "./fixtures/assembly.ts";
import { attachDevices, nextChecksum, romWords } from "./fixtures/firmware.ts";
import { reset, runner } from "./fixtures/system.ts";
import { firmwarePath, rv32Processor } from "./processor.ts";

const run = runner();

test("the demo tells what hello.c works out", async () => {
  const lines: string[] = [];
  await core.demo({ options: {}, tell: (line) => lines.push(line) });
  expect(lines[1]).toContain(`pi = ${Math.PI}`);
  expect(lines.at(-1)).toMatch(/^So far: \d+ instructions in \d+ cycles\.$/);
});

test("the benchmark's checksums", async () => {
  const { port, end } = await run(romWords(firmwarePath("benchmark.elf")), { cycles: 200_000 });
  expect([end, port.length >= 3]).toEqual(["cycles", true]);
  expect(port).toEqual([1, ...port.slice(0, -1)].map(nextChecksum));
});

test("devices.c reaches a sensor, two EEPROMs and a PWM pin", async () => {
  let eeproms: ReturnType<typeof attachDevices> = [];
  const edges: number[] = [];
  const { text } = await run(romWords(firmwarePath("devices.elf")), {}, (sim, dut) => {
    eeproms = attachDevices(sim, dut);
    sim.process([dut.timer2.oca], () => void edges.push(sim.now / 20_000));
  });
  expect([text, eeproms[0].bytes[0x56], eeproms[1].bytes[0x1234]]).toEqual(["23 C\n23 C\n", 23, 23]);
  expect([edges[4] - edges[3], edges[5] - edges[3]]).toEqual([23, 100]);
});

test("on the reference engine no output is unknown after reset", () => {
  const starts = [io.uartData, io.spi1Data, io.spi2Data, io.i2cData].flatMap((offset) => setIo(offset, 0x5a));
  const unwritten = [
    op("lui", { rd: 1, imm: 0x2000_0000 }),
    op("lw", { rd: 1, rs1: 1 }),
    op("mul", { rd: 1, rs1: 1, rs2: 9 }),
  ];
  const system = rv32({
    program: [ioBase, ...starts, ...unwritten, op("xori", { rd: 1, rs1: 1, imm: 7 }), out(1), halt],
  });
  return simulate(system, { engine: "reference" }, async (sim, dut) => {
    const clk = await reset(sim, dut);
    const outputs = [dut.port_out, ...[dut.uart1, dut.i2c1, dut.spi1, dut.spi2, dut.timer2].flatMap(Object.values)];
    for (let cycle = 0; cycle < 40; cycle++) {
      expect(outputs.map((pin) => pin.bits()).join("")).toMatch(/^[01]+$/);
      await clk.tick();
    }
    expect(dut.port_out.get()).toBe(7);
  });
});

describe("the flags of run", () => {
  const image = (words: number[], at = 0) => imageOfWords(words, rv32Processor.target, at);

  test("reach the options", async () => {
    const words = [
      upTo(8, [op("jal", { imm: 8 }), op("mret")]),
      [ioBase, ...setCsr(csr.mtvec, 5), op("ecall"), ...outCsr(csr.misa), ...outCsr(csr.mtvec)],
      [...li(1, 0x2000_0000), op("sw", { rs1: 1, rs2: 1 }), op("lw", { rd: 2, rs1: 1, imm: 1024 }), out(2)],
      [op("div"), op("lw", { rd: 2, imm: 1028 }), out(2), halt],
    ].flat();
    const flags = { isa: "rv32em", divider: "radix2", "rom-kb": "1", "ram-kb": "1" };
    const { portWrites } = await runProgram(rv32Processor, {
      image: image(words),
      cycles: 200,
      flags: { ...flags, "direct-traps": true, "original-mret": true },
    });
    expect(portWrites.map(({ value }) => value)).toEqual([0x4000_1010, 4, 0x2000_0000, op("mret")]);
    expect(portWrites[3].cycle - portWrites[2].cycle).toBe(34 + 2 + 1);
  });

  test("refuse a size that is no power of two, and an image that does not fit", () => {
    expect(() => rv32Processor.system({ flags: { "ram-kb": "48" } })).toThrow(
      '--ram-kb must be a power of two from 1 to 16384, but is "48".',
    );
    expect(() => rv32Processor.system({ image: image([halt], 0x1_0000) })).toThrow("does not fit");
  });
});

test("a trace names symbols and registers", async () => {
  const lines: string[] = [];
  const path = firmwarePath("hello.elf");
  await run(romWords(path), {
    image: loadProgram(rv32Processor, path),
    cycles: 5,
    onTrace: (line) => lines.push(line),
  });
  expect(lines[0]).toMatch(/00000000 +<_start> +20001197 +auipc gp, 0x20001 +gp=0x20001000$/);
});
