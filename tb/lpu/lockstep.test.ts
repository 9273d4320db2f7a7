import fc from "fast-check";
import { expect, test } from "vitest";
import { lockstep } from "../harness/lockstep.ts";
import { LpuModel } from "../models/lpu/model.ts";
import { decodeLpu, disassembleLpu, opcodes } from "../models/lpu/opcodes.ts";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { tapEvents } from "./events.ts";
import { boot, ramOf, system } from "./fixtures/bench.ts";

const push = (value) => [opcodes.nop, 0x80 | (value >> 7), 0x80 | value];
const store = (address, value) => [...push(value), ...push(address), opcodes.store];
const byte = arb.bits(8);
const anywhere = fc.integer({ min: 0, max: 255 });
const low = fc.integer({ min: 0, max: 0x5f });
const pointer = fc.oneof(anywhere, low);
const named = fc.constantFrom(...Object.values(opcodes));

const piece = fc.oneof(
  { weight: 4, arbitrary: anywhere.map((code) => [code]) },
  { weight: 4, arbitrary: fc.integer({ min: 0, max: 0x3f }).map((code) => [code]) },
  { weight: 6, arbitrary: fc.tuple(byte, byte, named).map(([a, b, code]) => [...push(a), ...push(b), code]) },
  { weight: 1, arbitrary: fc.tuple(byte, named).map(([a, code]) => [...push(a), ...push(a), code]) },
  { weight: 2, arbitrary: fc.tuple(low, byte).map(([address, value]) => store(address, value)) },
  { weight: 2, arbitrary: low.map((address) => [...push(address), opcodes.load]) },
  { weight: 1, arbitrary: fc.constant([...push(0xf8), opcodes.popsp]) },
  {
    weight: 2,
    arbitrary: fc
      .tuple(fc.constantFrom(0x1c, 0x4c), pointer, pointer, fc.nat(20), fc.constantFrom(1, 1, 2))
      .map(([base, ...values]) => values.flatMap((value, index) => store(base + index, value))),
  },
);

test("random programs match the model in every effect and cycle, while the host reads", async () => {
  const seen = { names: new Set(), pages: new Set(), busyCycles: 0, portWrites: 0 };
  const cases = { pieces: arb.list(piece, { minLength: 20, maxLength: 70 }), seed: arb.seed() };
  await forAll(system, cases, { runs: 120 }, async (sim, dut, { pieces, seed }) => {
    const random = seededRandom(seed);
    const flat = pieces.flat();
    const code = Array.from({ length: 2048 }, (_, address) => flat[address % flat.length]);
    const model = new LpuModel(code);
    const ram = ramOf(sim);
    model.data.bytes.set(random.bytes(160), 0x60);
    ram.load(0x60, [...model.data.bytes.subarray(0x60)]);
    const clock = await boot(sim, dut, code);
    dut.host.valid.set(1);
    dut.host.address.set(random.below(256));

    const tap = tapEvents(sim);
    const port = [];
    sim.onEdge(clock, () => {
      if (dut.port_written.get() === 1) port.push(dut.port_out.get());
    });
    let cycle = 0;
    function read() {
      cycle++;
      return tap.valid.get() === 0 ? [] : tap.read().map((it) => ({ ...it, effects: { ...it.effects, cycle } }));
    }
    function isLast({ pc, word }, count) {
      seen.names.add(decodeLpu(word).name ?? "nop");
      seen.pages.add(pc >> 8);
      return count === 200;
    }
    const listing = { disassemble: disassembleLpu, wordBytes: 1, maxStallCycles: 4000 };
    const result = await lockstep(sim, { clock, events: { read }, model, isLast, ...listing });
    // The last instruction may have started a coprocessor, or written to the port.
    await clock.tick(model.cycles - result.cycles + 1);
    expect(ram.read(0x60, 160)).toEqual([...model.data.bytes.subarray(0x60)]);
    expect(port).toEqual(model.data.portWrites);
    seen.busyCycles += result.cycles - 3 * result.instructions;
    seen.portWrites += port.length;
  });
  expect([seen.names.size, seen.pages.size]).toEqual([34 + 1, 8]);
  expect(seen.busyCycles).toBeGreaterThan(10_000);
  expect(seen.portWrites).toBeGreaterThan(10);
});
