import fc from "fast-check";
import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { benches, builds, reset, wordsOf } from "./fixtures/bench.ts";
import { ZpuModel, zpuLockstep } from "./index.ts";

const constant = (value) => [0x0b, ...[28, 21, 14, 7, 0].map((shift) => 0x80 | ((value >> shift) & 0x7f))];
const then = (values, ...tail) => values.map((value) => () => [...constant(value), ...tail]);
const oneOf = (...opcodes) => fc.constantFrom(...opcodes).map((opcode) => () => [opcode]);
const from = (min, max) => fc.noBias(fc.integer({ min, max })).map((opcode) => () => [opcode]);
const places = fc.oneof(
  fc.integer({ min: 0x600, max: 0x8ff }),
  fc.integer({ min: 0x8d0, max: 0x8ff }),
  fc.integer({ min: 0x7d0, max: 0x7ff }),
  fc.integer({ min: 0x8000, max: 0xffff }),
  arb.bits(32),
);

/** A piece of program: its bytes, given its address. */
const piece = fc.oneof(
  { weight: 6, arbitrary: oneOf(0x02, 0x05, 0x06, 0x07, 0x09, 0x0a, 0x0b, 0x10, 0x11, 0x50, 0x51, 0x52, 0x70, 0x71) },
  { weight: 4, arbitrary: from(0x40, 0xff) },
  { weight: 2, arbitrary: from(0x10, 0x1f) },
  { weight: 1, arbitrary: from(0x00, 0x3f) },
  { weight: 1, arbitrary: then(arb.bits(32)) },
  { weight: 2, arbitrary: then(places, 0x08) },
  { weight: 2, arbitrary: then(places, 0x0c) },
  // Loads and stores next to the top of the stack, and moves of it.
  {
    weight: 2,
    arbitrary: fc
      .tuple(fc.integer({ min: -8, max: 16 }), fc.constantFrom(0x08, 0x0c, 0x0d))
      .map(([distance, opcode]) => () => [0x02, 0x80 | (distance & 0x7f), 0x05, opcode]),
  },
  // Jumps ahead, and stores into the code that is about to run.
  {
    weight: 1,
    arbitrary: fc
      .tuple(fc.integer({ min: 7, max: 12 }), fc.constantFrom(0x04, 0x0f, 0x0c))
      .map(([distance, opcode]) => (address) => [...constant(address + distance), opcode]),
  },
);

/** Repeats the pieces through the RAM, so that any jump lands on code. Most traps and interrupts soon return. */
function programOf(pieces, random, ramBytes) {
  const bytes = [];
  for (let at = 0; bytes.length < ramBytes; at++) bytes.push(...pieces[at % pieces.length](bytes.length));
  for (let vector = 0x20; vector < 0x400; vector += 0x20)
    if (random.chance(0.7))
      bytes.splice(vector, 7, 0x81, 0x70, 0x05, 0x50, 0x0b, random.pick([0x0f, 0x0f, 0x0b]), 0x04);
  bytes.splice(0, 3, 0x88, 0x80, 0x04);
  const view = new DataView(Uint8Array.from(bytes).buffer);
  return Array.from({ length: ramBytes / 4 }, (_, at) => view.getUint32(4 * at));
}

const contents = (memory, length) => Array.from({ length }, (_, at) => memory.get(at));

test.each(Object.keys(builds))(
  "random programs, wait states and interrupts agree with the model: %s",
  async (build) => {
    const cases = {
      pieces: arb.list(piece, { minLength: 1, maxLength: 120 }),
      changes: arb.list(fc.tuple(fc.nat(build === "ng" ? 400 : 1200), fc.constantFrom(1, 2, 5, 60)), { maxLength: 30 }),
      busy: fc.constantFrom(0, 0.5),
      seed: arb.seed(),
    };
    let interrupts = 0;
    await forAll(benches[build], cases, { runs: 40 }, async (sim, dut, { pieces, changes, busy, seed }) => {
      const random = seededRandom(seed);
      const program = programOf(pieces, random, builds[build].ramBytes);
      const model = new ZpuModel({ ...builds[build], program });
      sim.memory("ram.words").load(program);
      const clk = await reset(sim, dut);
      sim.onEdge(clk, () => {
        dut.io.busy.set(random.chance(busy));
        dut.io.read_data.set(random.below(2 ** 32));
      });
      const raise = () => {
        dut.interrupt.set(1);
        dut.override.set(random.chance(0.2));
        dut.vector.set(random.pick([0x20, 0x40, 0x60, random.below(0x10000)]));
      };
      const stimuli = changes.flatMap(([cycle, length]) => [
        { cycle, apply: raise },
        { cycle: cycle + length, apply: () => dut.interrupt.set(0) },
      ]);
      interrupts += (await zpuLockstep(sim, clk, model, { stimuli, isLast: (_, count) => count === 300 })).interrupts;
      const { ram, stack } = model.memory;
      expect(contents(sim.memory("ram.words"), ram.length).join()).toBe(ram.join());
      if (build === "ng") expect(contents(sim.memory("cpu.stack.cells"), stack.length).join()).toBe(stack.join());
    });
    expect(interrupts).toBeGreaterThan(50);
  },
);

/** Runs a program in lockstep up to its BREAKPOINT. */
const run = (build, source, stimuli = () => [], modelOptions = {}) =>
  simulate(benches[build], async (sim, dut) => {
    const program = wordsOf(source);
    const model = new ZpuModel({ ...builds[build], program, ...modelOptions });
    sim.memory("ram.words").load(program);
    const options = { stimuli: stimuli(dut), isLast: ({ word }) => word === 0 };
    return { ...(await zpuLockstep(sim, await reset(sim, dut), model, options)), model };
  });

test.each([
  [".byte 0xff", -1],
  [".byte 0xef", -17],
  [".byte 0x80, 0xef", 111],
  [".byte 0x81, 0x91, 0xd1, 0xac, 0xf8", 0x12345678],
  [".byte 0x85, 0x10", 10],
  [".byte 0x85, 0x0b, 0x86, 0x71", 5],
  [".byte 0x85, 0x0b, 0x86, 0x51", 6],
  [".byte 0x85, 0x0b, 0x86, 0x50", 5],
  [".byte 0x83, 0x0a", 0xc0000000],
  [".byte 0x83, 0x01, 0x03, 0x0e, 0x08", 0x8301030e],
])("%s leaves %i, as on the original", async (source, top) => {
  for (const build of ["small", "ng"]) expect((await run(build, source)).model.slot(0)).toBe(top >>> 0);
});

test("the stack starts 8 bytes below the end of its memory", async () => {
  expect((await run("small", "pushsp")).model.slot(0)).toBe(0x7f8);
  expect((await run("ng", "pushsp")).model.slot(0)).toBe(0x8f8);
});

test.each([
  ["", "nop", 4, 1],
  ["", "im 1", 4, 1],
  ["", "loadsp 4", 4, 1],
  ["", "add", 5, 1],
  ["", "storesp 8", 5, 1],
  ["", "addsp 4", 6, 1],
  ["pushsp", "popsp", 5, 2],
  ["im 2", "poppc", 5, 2],
  ["im 0", "load", 4, 2],
  ["im -4", "load", 5, 2],
  ["im 60", "store", 6, 2],
  ["im -4", "store", 7, 2],
])("%s %s takes %i clocks on the small core, and %i on ZPUng", async (before, instruction, ...clocks) => {
  for (const [at, build] of ["small", "ng"].entries()) {
    const [without, within] = [
      await run(build, `${before}\nbreakpoint`),
      await run(build, `${before}\n${instruction}`),
    ];
    expect(within.cycles - without.cycles).toBe(clocks[at]);
  }
});

test("a line that stays high interrupts once, and one that dips waits for the handler's end unless nesting is on", async () => {
  const source = `jump 0x40\n.org 0x20\n.space 20, 0x0b\npoppc\n.org 0x40\n.space 40, 0x0b`;
  const line = (dip) => (dut) =>
    [
      [20, 1],
      ...(dip
        ? [
            [40, 0],
            [41, 1],
          ]
        : []),
    ].map(([cycle, level]) => ({ cycle, apply: () => dut.interrupt.set(level) }));
  expect((await run("small", source, line(false))).interrupts).toBe(1);
  expect((await run("small", source, line(true))).interrupts).toBe(2);
  await expect(run("nesting", source, line(true), { nestedInterrupts: false })).rejects.toThrow(
    "does not allow this interrupt",
  );
  await expect(run("small", source, line(true), { nestedInterrupts: true })).rejects.toThrow(
    "interrupt is nothing in the RTL",
  );
});
