import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { loadProgram } from "../core.ts";
import { runProgram } from "../harness/run-program.ts";
import { kleinEncrypt } from "../models/lpu/klein.ts";
import { arb, forAll } from "../property/index.ts";
import { boot, hex, hostOf, program, ramOf, system } from "./fixtures/bench.ts";
import { firmwarePath, lpuProgram, lpuProcessor } from "./processor.ts";

const service = lpuProgram(loadProgram(lpuProcessor, firmwarePath("service.asm")));
const block = arb.list(arb.bits(8), { minLength: 8, maxLength: 8 });

test("examples.asm gives the known Davies-Meyer hashes and OFB blocks, and can be traced", async () => {
  const image = loadProgram(lpuProcessor, firmwarePath("examples.asm"));
  const trace = [];
  const result = await runProgram(lpuProcessor, { image, cycles: 20_000, onTrace: (line) => trace.push(line) });
  expect(hex(result.portWrites.map(({ value }) => value)).match(/.{16}/g)).toEqual([
    "6456764E8602E154",
    "5839F8FE6F59AE5F",
    "CDC0B51F14722BBE",
    "6AC0A7DB6CC9953C",
  ]);
  expect([result.end, result.instructions]).toEqual(["halted", trace.length]);
  expect(trace.at(-1)).toMatch(/39 +poppcrel +sp=0xff$/);
});

async function startService(sim, dut) {
  const clk = await boot(sim, dut, service);
  await clk.tick(15);
  const host = hostOf(clk, dut);
  async function request(code) {
    await host.write(0xef, [code]);
    for (let polls = 0; (await host.read(0xef, 1))[0] !== 0; polls++) {
      expect(polls).toBeLessThan(200);
      await clk.tick(100);
    }
  }
  return { ...host, request };
}

test("service.asm hashes, encrypts and decrypts a host's messages", () => {
  const cases = { key: block, iv: block, data: arb.list(arb.bits(8), { maxLength: 111 }) };
  return forAll(system, cases, { runs: 12 }, async (sim, dut, { key, iv, data }) => {
    const host = await startService(sim, dut);
    await host.write(0x60, [data.length, ...data]);
    await host.write(0xd0, [...key, ...iv, ...key]);

    let hash = new Uint8Array(8);
    for (let at = 0; at + 8 <= data.length; at += 8)
      hash = kleinEncrypt(data.slice(at, at + 8), hash).map((byte, index) => byte ^ hash[index]);
    await host.request(2);
    expect(hex(await host.read(0xe0, 8))).toBe(hex(hash));

    const stream = [];
    while (stream.length < data.length) stream.push(...kleinEncrypt(key, [...iv, ...stream].slice(-8)));
    await host.request(1);
    expect(await host.read(0x61, data.length)).toEqual(data.map((byte, at) => byte ^ stream[at]));
    await host.request(1);
    expect(await host.read(0x61, data.length)).toEqual(data);
  });
});

test("service.asm ignores a message that is too long, and an unknown request", () =>
  simulate(system, async (sim, dut) => {
    const host = await startService(sim, dut);
    for (const [length, code] of [
      [112, 1],
      [8, 3],
    ]) {
      await host.write(0x60, [length]);
      await host.request(code);
      expect(await host.read(0x61, 0x8e)).toEqual(Array(0x8e).fill(0));
    }
  }));

test("the host reaches the message area only, and sees none of the CPU's reads", () =>
  simulate(system, async (sim, dut) => {
    const ram = ramOf(sim);
    ram.load(0x60, Array(160).fill(0x55));
    const clk = await boot(sim, dut, program("halt"));
    const host = hostOf(clk, dut);
    expect(await host.read(0x5f, 2)).toEqual([0, 0x55]);
    expect(await host.read(0xef, 2)).toEqual([0x55, 0]);
    await host.write(0xef, [1, 2]);
    await host.write(0x5f, [3, 4]);
    expect([...ram.read(0xef, 2), ...ram.read(0x60, 1)]).toEqual([1, 0x55, 4]);
    for (let cycle = 0; cycle < 6; cycle++) expect(await clk.sample({ it: dut.host.readData })).toEqual({ it: 0 });
  }));
