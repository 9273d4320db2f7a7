import fc from "fast-check";
import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { kleinEncrypt } from "../models/lpu/klein.ts";
import { arb, forAll } from "../property/index.ts";
import { boot, bytes, hex, prints, program, ramOf, run, stores, system } from "./fixtures/bench.ts";

/** The designers' vectors: a key to cut to size, a plaintext, and the ciphertexts for 64, 80 and 96 bits. */
const vectors = [
  ["00".repeat(12), "FFFFFFFFFFFFFFFF", "CDC0B51F14722BBE", "6677E20D1A53A431", "DB9FA7D33D8E8E36"],
  ["FF".repeat(12), "0000000000000000", "6456764E8602E154", "82247502273DCC5F", "15A3A03386A7FEC6"],
  ["1234567890ABCDEF12345678", "FFFFFFFFFFFFFFFF", "592356C4997176C8", "3F210F67CB23687A", "79687798AFDA0BC3"],
  ["00".repeat(12), "1234567890ABCDEF", "629F9D6DFF95800E", "BA5239E93E784366", "5006A987A500BFDD"],
];
const block = arb.list(arb.bits(8), { minLength: 8, maxLength: 8 });
const setUp = (key, plain) => stores(0x10, key) + stores(0, plain);
const encrypt = (key, plain) => setUp(key, plain) + stores(0x1f, [2]) + prints(0, 8);

test.each(vectors)("the model and the hardware give the vectors for key %s and %s", async (key, plain, ...ciphers) => {
  expect([8, 10, 12].map((size) => hex(kleinEncrypt(bytes(key).slice(0, size), bytes(plain))))).toEqual(ciphers);
  const { port } = await simulate(system, (sim, dut) => run(sim, dut, encrypt(bytes(key).slice(0, 8), bytes(plain))));
  expect(hex(port)).toBe(ciphers[0]);
});

test("the model refuses other sizes", () => {
  expect(() => kleinEncrypt([1], Array(8).fill(0))).toThrow("key must have 8, 10 or 12 bytes, but has 1");
  expect(() => kleinEncrypt(Array(8).fill(0), [])).toThrow("block must have 8 bytes, but has 0");
});

test("a round takes 8 clocks", () =>
  simulate(system, async (sim, dut) => {
    const clk = await boot(sim, dut, program(encrypt(bytes("1234567890ABCDEF"), Array(8).fill(0xff))));
    await sim.rising(dut.busy);
    await clk.tick(8);
    const state = Array.from({ length: 8 }, (_, index) => sim.probe(`klein.round.state_${index}`).get());
    expect(hex(state)).toBe("598D9AE9BEEBEB3B");
  }));

test("random keys and blocks match the model, in 96 clocks", () =>
  forAll(system, { key: block, plain: block }, { runs: 60 }, async (sim, dut, { key, plain }) => {
    const { port, busy } = await run(sim, dut, encrypt(key, plain));
    expect([hex(port), busy]).toEqual([hex(kleinEncrypt(key, plain)), [96]]);
  }));

test("a burst is OFB, and a second one goes on with the next block of the key stream", () => {
  const cases = { key: block, iv: block, data: arb.list(arb.bits(8), { maxLength: 40 }), blocks: fc.nat(2) };
  return forAll(system, cases, { runs: 30 }, async (sim, dut, { key, iv, data, blocks }) => {
    const first = Math.min(blocks, data.length >> 3) * 8;
    const lengths = [first, data.length - first];
    ramOf(sim).load(0x60, data);
    const bursts = lengths.map((length) => stores(0x1e, [length, 1])).join("");
    const { port, busy } = await run(sim, dut, setUp(key, iv) + stores(0x1c, [0x60, 0xa0]) + bursts + prints(0x1c, 3));
    const stream = [];
    while (stream.length < data.length) stream.push(...kleinEncrypt(key, [...iv, ...stream].slice(-8)));
    expect(ramOf(sim).read(0xa0, data.length + 1)).toEqual([...data.map((byte, at) => byte ^ stream[at]), 0]);
    expect(busy).toEqual(lengths.filter(Boolean).map((length) => 96 * Math.ceil(length / 8) + 2 * length));
    expect(port).toEqual([0x60 + data.length, 0xa0 + data.length, 0]);
  });
});

test("the key reads as 0, and other commands do nothing", () =>
  simulate(system, async (sim, dut) => {
    const commands = [0, 3, 0x81].map((command) => stores(0x1e, [8, command])).join("");
    const { port, busy } = await run(sim, dut, setUp([9], [7]) + commands + prints(0x10, 1) + prints(0, 1));
    expect([port, busy]).toEqual([[0, 7], []]);
  }));

test("a reset in the middle of a round leaves nothing behind", () =>
  simulate(system, async (sim, dut) => {
    const clk = await boot(sim, dut, program(`${encrypt([], Array(8).fill(0xff))} halt`));
    await sim.rising(dut.busy);
    await clk.tick(18);
    dut.rst.set(1);
    await clk.tick();
    dut.rst.set(0);
    await clk.until(dut.halted);
    expect(dut.port_out.get()).toBe(0xbe);
  }));
