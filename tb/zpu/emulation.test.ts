import fc from "fast-check";
import { expect, test } from "vitest";
import { arb, forAll } from "../property/index.ts";
import { benches, builds, reset, wordsOf } from "./fixtures/bench.ts";
import { ZpuModel, zpuEmulation, zpuLockstep } from "./index.ts";

/** The net effects, from the architecture: `t` is the top cell and `n` the one under it, both signed. */
const binary = {
  lessthan: (t, n) => t < n,
  lessthanorequal: (t, n) => t <= n,
  ulessthan: (t, n) => t >>> 0 < n >>> 0,
  ulessthanorequal: (t, n) => t >>> 0 <= n >>> 0,
  mult: (t, n) => Math.imul(t, n),
  lshiftright: (t, n) => n >>> t,
  ashiftleft: (t, n) => n << t,
  ashiftright: (t, n) => n >> t,
  eq: (t, n) => t === n,
  neq: (t, n) => t !== n,
  sub: (t, n) => n - t,
  xor: (t, n) => t ^ n,
  div: (t, n) => Math.trunc(t / n),
  mod: (t, n) => t % n,
  mult16x16: (t, n) => (t & 0xffff) * (n & 0xffff),
};

const [site, scratch, guard] = [0x500, 0x600, 0x5ca1ab1e];
const programs = new Map();

/** Runs one instruction at `site` on the model, with `guard`, `n` and `t` on the stack, until it leaves the routines. */
function execute(name, t, n, word = 0) {
  if (!programs.has(name)) programs.set(name, wordsOf(`.org ${site}\n${name}`));
  const model = new ZpuModel({ ramBytes: 0x800, program: programs.get(name) });
  const { ram } = model.memory;
  [model.pc, model.sp, ram[scratch / 4]] = [site, 0x7f0, word];
  ram.set([t, n, guard], 0x7f0 / 4);
  const before = ram.slice(0, 0x780 / 4);
  let steps = 0;
  do model.step();
  while (model.pc < 0x400 && ++steps < 5000);
  const after = ram[scratch / 4];
  before[scratch / 4] = after;
  expect(Buffer.from(before.buffer).equals(Buffer.from(ram.buffer, 0, 0x780))).toBe(true);
  return { pc: model.pc, stack: Array.from(ram.subarray(model.sp / 4, 0x7fc / 4)), word: after };
}

const leaves = (cells, pc = site + 1, word = 0) => ({
  pc,
  stack: [...cells, guard].map((cell) => Number(cell) >>> 0),
  word,
});
const value = fc.oneof(arb.bits(32), fc.integer({ min: -40, max: 40 })).map((bits) => bits | 0);
const corners = [0, 1, -1, 2 ** 31 - 1, -(2 ** 31)];
const holds = (check, numRuns = 60) =>
  fc.assert(fc.property(value, value, check), {
    seed: 1,
    numRuns,
    examples: corners.flatMap((t) => corners.map((n) => [t, n])),
  });

test.each(Object.keys(binary))("%s", (name) =>
  holds((t, n) => {
    const { pc, stack } = execute(name, t, n);
    const isUndefined = n === 0 && ["div", "mod"].includes(name);
    expect({ pc, stack, word: 0 }).toEqual(leaves([isUndefined ? stack[0] : binary[name](t, n)]));
  }),
);

test("every shift count", () => {
  for (const name of ["lshiftright", "ashiftleft", "ashiftright"])
    for (let count = 0; count < 34; count++)
      expect(execute(name, count, 0x9abcdef1)).toEqual(leaves([binary[name](count, 0x9abcdef1)]));
});

test("the instructions on one cell, and the jumps", () =>
  holds((t, n) => {
    expect(execute("neg", t, n)).toEqual(leaves([-t, n]));
    expect(execute("swap", t, n)).toEqual(leaves([(t << 16) | (t >>> 16), n]));
    expect(execute("pushspadd", t, n)).toEqual(leaves([0x7f0 + 4 * t, n]));
    expect(execute("pushpc", t, n)).toEqual(leaves([site, t, n]));
    expect(execute("config", t, n)).toEqual(leaves([n]));
    expect(execute("syscall", t, n)).toEqual(leaves([t, n]));
    const near = t % 200;
    expect(execute("call", site + near, n)).toEqual(leaves([site + 1, n], site + near));
    expect(execute("callpcrel", near, n)).toEqual(leaves([site + 1, n], site + near));
    expect(execute("poppcrel", near, n)).toEqual(leaves([n], site + near));
    expect(execute("eqbranch", near, n)).toEqual(leaves([], site + (n === 0 ? near : 1)));
    expect(execute("neqbranch", near, n)).toEqual(leaves([], site + (n === 0 ? 1 : near)));
  }));

test("bytes and halves are big-endian", () =>
  holds((word, n) => {
    for (const [load, store, size, lanes] of [
      ["loadb", "storeb", 1, [0, 1, 2, 3]],
      ["loadh", "storeh", 2, [0, 2]],
    ]) {
      for (const lane of lanes) {
        const bytes = Buffer.alloc(4);
        bytes.writeInt32BE(word);
        const loaded = leaves([bytes.readUIntBE(lane, size), n], site + 1, word >>> 0);
        expect(execute(load, scratch + lane, n, word)).toEqual(loaded);
        bytes.writeUIntBE((n >>> 0) % 256 ** size, lane, size);
        expect(execute(store, scratch + lane, n, word)).toEqual(leaves([], site + 1, bytes.readUInt32BE()));
      }
    }
  }, 35));

test("the routines keep to the room between the interrupt entry and 0x400", () => {
  const { segments } = zpuEmulation();
  expect(segments[0].address).toBe(0x40);
  expect(segments.at(-1).address + segments.at(-1).bytes.length).toBeLessThanOrEqual(0x400);
});

test.each(["small", "ng"])("the %s core gets the same results while a handler uses the routines too", (build) => {
  const cases = {
    name: fc.noBias(fc.constantFrom(...Object.keys(binary))),
    t: value,
    n: value.filter((n) => n !== 0),
    at: fc.nat(40),
  };
  return forAll(benches[build], cases, { runs: 8 }, async (sim, dut, { name, t, n, at }) => {
    const program = wordsOf(`jump main
      .org 0x20
      push 5\n ashiftleft 3\n sub 1\n storesp 0\n popint\n poppc
      .org 0x400
      main: push ${n}\n ${name} ${t}\n breakpoint`);
    const model = new ZpuModel({ ...builds[build], program });
    sim.memory("ram.words").load(program);
    dut.vector.set(0x20);
    const stimuli = [1, 0].map((level, index) => ({ cycle: at + 30 * index, apply: () => dut.interrupt.set(level) }));
    await zpuLockstep(sim, await reset(sim, dut), model, { stimuli, isLast: ({ word }) => word === 0 });
    expect(model.slot(0)).toBe(Number(binary[name](t, n)) >>> 0);
  });
});
