import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { loadProgram } from "../core.ts";
import { runProgram } from "../harness/run-program.ts";
import { seededRandom } from "../models/random.ts";
import { assemble, constant } from "./fixtures/assemble.ts";
import { moduleOf, runOn } from "./fixtures/bench.ts";
import { data, programs, sourceOf } from "./fixtures/programs.ts";
import { disassembleArm, stormProcessor } from "./index.ts";
import { firmwarePath } from "./processor.ts";

const folder = mkdtempSync(join(tmpdir(), "deltawire-"));
afterAll(() => rmSync(folder, { recursive: true }));
const tool = (name, ...args) => execFileSync(name, args, { cwd: folder, stdio: "pipe", timeout: 120_000 });
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const qemu = (order, file) => tool(order === "big" ? "qemu-armeb" : "qemu-arm", "-cpu", "sa1110", file);
const wordsOf = (bytes, order) =>
  Array.from({ length: bytes.length / 4 }, (_, index) =>
    Buffer.from(bytes)[order === "big" ? "readUInt32BE" : "readUInt32LE"](4 * index),
  );

function gcc(order, ...args) {
  const target = ["-march=armv4", "-marm", `-m${order}-endian`, "-mfloat-abi=soft", "-ffreestanding", "-nostdlib"];
  tool("arm-none-eabi-gcc", ...target, `-I${firmwarePath("")}`, ...args, "-o", "a.elf");
  return loadProgram(stormProcessor, join(folder, "a.elf"));
}
const bare = ["-T", firmwarePath("storm.ld"), firmwarePath("start.S"), firmwarePath("runtime.S")];

function gas(order, source, ...args) {
  writeFileSync(join(folder, "a.s"), `.syntax unified; .global _start; _start:\n${source}\n`);
  return gcc(order, "a.s", "-Wl,-Ttext=0x10000", ...args);
}

describe.each([
  ["big", "plain"],
  ["little", "wide"],
])("%s-endian", (order, build) => {
  test("random user-mode programs leave the registers, flags and memory that qemu's do", async () => {
    const lists = fc.sample(programs({ portable: true, maxLength: 40 }), { seed: build.length, numRuns: 150 });
    const dumps = data.first + data.size;
    const size = data.size + 64 * lists.length;
    const source = lists.map(
      (items, seed) => `${sourceOf(items, { portable: true, seed, prefix: `p${seed}` })}
      mov r6, r7; ${constant("r7", dumps + 64 * seed)}; stmia r7, {r0-lr}; mrs r0, cpsr; and r0, r0, #0xf0000000; str r0, [r7, #60]`,
    );
    const text = `msr cpsr_f, #0; ${source.join("\n")}
      mov r0, #1; ${constant("r1", data.first)}; ${constant("r2", size)}; mov r7, #4; swi #0; mov r0, #0; mov r7, #1; swi #0`;
    writeFileSync(join(folder, "data.bin"), seededRandom(1).bytes(size));
    const { segments } = gas(order, `${text}; .data; .incbin "data.bin"`, `-Wl,-Tdata=0x${data.first.toString(16)}`);
    expect(assemble(text, 0x10000).words).toEqual(wordsOf(segments[0].bytes, order));

    // The model's memory is the RTL's: the lockstep has compared every store.
    const isLast = ({ word }) => word === 0xef000000;
    const options = { build, source: "msr cpsr_c, #0x10; mov pc, #0x10000", segments, isLast, maxCycles: 1e6 };
    const { model } = await simulate(moduleOf(build), (sim, dut) => runOn(sim, dut, options));
    const wordsIn = (bytes) =>
      Buffer.from(bytes)
        .toString("hex")
        .match(/.{128}/g);
    expect(wordsIn(model.memory.dump(data.first, size))).toEqual(wordsIn(qemu(order, "a.elf")));
  });

  test.each(["-O0", "-O2", "-Os"])("C built with %s shows what it does under qemu", async (level) => {
    gcc(order, level, "-DHOSTED", "-Wl,-Ttext=0x10000", fixture("portable.c"), firmwarePath("runtime.S"));
    const expected = wordsOf(qemu(order, "a.elf"), order);
    const { portWrites, end } = await runProgram(stormProcessor, {
      image: gcc(order, level, ...bare, fixture("portable.c")),
      cycles: 2e6,
    });
    expect({ end, shown: portWrites.map(({ value }) => value) }).toEqual({ end: "halted", shown: expected });

    // qemu ran our division helpers too, so they answer to JavaScript.
    const operands = [0, 1, -1, 7, -7, 1000, 123456789, 2 ** 31 - 1, -(2 ** 31)];
    const signed = (a, b) => (a / b === 2 ** 31 ? [0, 0] : [a / b, a % b]);
    const divisions = operands.flatMap((a) =>
      operands.slice(1).flatMap((b) => [(a >>> 0) / (b >>> 0), (a >>> 0) % (b >>> 0), ...signed(a, b)]),
    );
    expect(expected.slice(0, divisions.length + 1)).toEqual([...divisions.map((value) => value >>> 0), 144]);

    const bytes = Uint8Array.from({ length: 48 }, (_, index) => index * 37)
      .copyWithin(3, 0, 20)
      .copyWithin(24, 29, 40)
      .fill(0xab, 41, 46);
    const view = new DataView(bytes.buffer);
    const sums = Array.from(
      { length: 12 },
      (_, at) => (view.getUint32(4 * at, order === "little") + view.getUint16(2 * at, order === "little")) >>> 0,
    );
    expect(expected.slice(divisions.length + 1, divisions.length + 13)).toEqual(sums);
    const compared = expected
      .slice(divisions.length + 13, divisions.length + 17)
      .map((value) => Math.sign((value - 1) | 0));
    expect(compared).toEqual(
      [40, 41, 42, 43].map((at) => Buffer.compare(bytes.slice(41, 45), bytes.slice(at, at + 4))),
    );
  });
});

test("gcc's interrupt handlers work", async () => {
  const { segments } = gcc("big", "-O2", ...bare, fixture("handlers.c"));
  const lines = Array.from({ length: 20 }, (_, index) => [
    500 + 211 * index + (index % 2) * -200,
    index % 2 ? "fiq" : "irq",
  ]);
  const { transfers } = await simulate(moduleOf("plain"), (sim, dut) => runOn(sim, dut, { segments, lines }));
  expect(transfers.filter(({ address }) => address === 0xffffe020).map(({ data: value }) => value)).toEqual([
    (500 * 501 * 1001) / 6,
    10,
    10,
  ]);
});

test("GNU as makes the same words of the disassembly", () => {
  const lists = fc.sample(programs({ portable: true }), { seed: 1, numRuns: 20 });
  const others =
    "swi #5; mrs r1, spsr; msr spsr_fc, r2; mrc p15, 0, r1, c6, c0; mcrne p15, 0, r1, c6, c0; ldmia r0, {r1, pc}^; .word 0xe4b10004";
  const sources = lists.map((items, seed) =>
    sourceOf(items, { portable: true, prefix: `p${seed}` }).replaceAll(/\.word \w+/g, ".word 0xe7f000f0"),
  );
  const { words } = assemble([...sources, others].join("\n"), 0x10000);
  const text = words.map((word, index) =>
    disassembleArm(word, 4 * index, () => undefined).replace(/^(b\w*) 0x/, "$1 _start + 0x"),
  );
  expect(wordsOf(gas("big", text.join("\n")).segments[0].bytes, "big")).toEqual(words);
});

test("the Makefile builds the committed images, and refuses a long multiply", () => {
  tool("make", "-C", firmwarePath(""), `OUT=${folder}`);
  for (const name of ["fibonacci.elf", "benchmark.elf"])
    expect(readFileSync(join(folder, name)).equals(readFileSync(firmwarePath(name))), name).toBe(true);
  writeFileSync(join(folder, "tenth.c"), '#include "storm.h"\nint main(void) { return PORT_IN / 10; }\n');
  const target = join(folder, "tenth.elf");
  const build = () => tool("make", "-C", firmwarePath(""), `OUT=${folder}`, `VPATH=${folder}`, target);
  expect(build).toThrow("STORM has no long multiply");
});
