import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, beforeEach, expect, expectTypeOf, test, vi } from "vitest";
import { simulate } from "../../sim/index.ts";
import { accumulator, stack } from "./fixtures/designs.ts";
import { arb, forAll, forAllRuns, PropertyError, runCommands, type PropertyOptions } from "./index.ts";

const home = process.cwd();
let folder = "";
beforeEach(() => {
  process.chdir((folder = mkdtempSync(join(tmpdir(), "deltawire-"))));
  for (const name of ["RUNS", "SEED", "SHRINKS", "REPLAY", "TRACE"]) vi.stubEnv(`DELTAWIRE_${name}`, "");
});
afterEach(() => {
  process.chdir(home);
  rmSync(folder, { recursive: true });
  vi.unstubAllEnvs();
});

const [sound, faulty] = [accumulator(8), accumulator(8, { faulty: true })];

const sums = (module: typeof sound, options: PropertyOptions = {}, seen: number[][] = []) =>
  forAll(module, { words: arb.list(arb.bits(8)) }, options, async (sim, dut, { words }) => {
    seen.push([...words]);
    const clk = sim.clock(dut.clk, { period: "10ns" });
    let sum = 0;
    // Uses the case up, as a testbench may.
    for (const word of words.splice(0)) {
      dut.add.set(word);
      await clk.tick();
      expect(dut.sum.get()).toBe((sum = (sum + word) % 256));
    }
  });

async function failureOf(property: Promise<void>) {
  const error = await property.catch((thrown: unknown) => thrown);
  if (error instanceof PropertyError) return error;
  throw error ?? new Error("The property held.");
}

test("a property that holds runs each case once, the same each time, and writes nothing", async () => {
  const seen: number[][][] = [[], [], []];
  await sums(sound, { runs: 30 }, seen[0]);
  await sums(sound, { runs: 30 }, seen[1]);
  await sums(sound, { runs: 30, seed: 2 }, seen[2]);
  expect(seen[0]).toHaveLength(30);
  expect(seen[1]).toEqual(seen[0]);
  expect(seen[2]).not.toEqual(seen[0]);
  expect(readdirSync(folder)).toEqual([]);
});

test.each(["compiled", "reference"] as const)("a failure ends in the smallest waveform (%s)", async (engine) => {
  const seen: number[][] = [];
  const { message, counterexample, cause, stack: frames } = await failureOf(sums(faulty, { engine }, seen));
  // Bit 3 first carries when the words add up to 16, so no word of such a list can be smaller or be left out.
  const words = seen.at(-1)!;
  expect(words.reduce((sum, word) => sum + word)).toBe(16);
  expect(words).not.toContain(0);
  expect(counterexample).toEqual({ words });
  expect(frames?.slice(message.length)).toMatch(/^.*\n +at .*for-all\.test\.ts/);
  expect(cause).toMatchObject({ name: "AssertionError" });
  expect(message).toMatch(/of seed 1: expected \+0 to be 16/);
  expect(message).toMatch(new RegExp(`\\nns +5 +15 .*end\\nclk( +↑){${words.length}}\\n`));
  expect(message).toMatch(new RegExp(`\\nsum \\|00\\|0${words[0].toString(16)}.*\\|00\\n`));
  const [, gtkw] = /gtkwave (waves\/failures\/.*smallest-waveform.*\.gtkw)\n/.exec(message)!;
  expect(existsSync(gtkw)).toBe(true);
  expect(readFileSync(gtkw.replace(/gtkw$/, "vcd"), "utf8")).toMatch(
    new RegExp(`\\n#${words.length * 10_000 - 5000}\\n[^#]*$`),
  );
});

test("the replay setting runs the smallest case alone, in the property that it names", async () => {
  const first = await failureOf(sums(faulty, { seed: 7, vcd: false }));
  const [, path] = /DELTAWIRE_REPLAY=1\/7\/(\S+) npx vitest run \S+for-all.test.ts -t '\^the replay/.exec(
    first.message,
  )!;
  vi.stubEnv("DELTAWIRE_REPLAY", `3/7/${path}`);
  const seen: number[][][] = [[], []];
  await sums(sound, { runs: 5 }, seen[0]);
  const again = await failureOf(sums(faulty, { vcd: false }, seen[1]));
  expect(again.counterexample).toEqual(first.counterexample);
  expect(seen.map(({ length }) => length)).toEqual([5, 2]);
  expect(readdirSync(folder)).toEqual([]);
});

test("the environment overrides the options, and bad settings are refused", async () => {
  const seen: number[][] = [];
  await expect(sums(sound, { runs: 0 })).rejects.toThrow("runs must be a whole number from 1 up, but is 0.");
  vi.stubEnv("DELTAWIRE_RUNS", "3");
  await sums(sound, { runs: 50 }, seen);
  expect(seen).toHaveLength(3);
  vi.stubEnv("DELTAWIRE_REPLAY", "yes");
  await expect(sums(sound)).rejects.toThrow("DELTAWIRE_REPLAY must be as a failure printed it");
  vi.stubEnv("DELTAWIRE_SEED", "x");
  await expect(sums(sound)).rejects.toThrow('DELTAWIRE_SEED must be a whole number from 0 up, but is "x".');
});

test("under mutation testing the first failure is the verdict", async () => {
  vi.stubEnv("DELTAWIRE_MUTATE", "1");
  const tried: number[] = [];
  await expect(forAllRuns(arb.bits(8), (word) => (tried.push(word), word < 100))).rejects.toThrow(
    /^The property returned false/,
  );
  expect([tried.filter((word) => word >= 100).length, readdirSync(folder)]).toEqual([1, []]);
});

test("shrinking stops at its limit", async () => {
  const seen: number[][] = [];
  const { message } = await failureOf(sums(faulty, { shrinks: 3 }, seen));
  expect(seen).toHaveLength(Number(/at case (\d+)/.exec(message)![1]) + 3 + 1);
  expect(message).toContain("up to the limit of `shrinks`");
});

test("a module that depends on the case is made once for each value that it reads", async () => {
  const made: number[] = [];
  await forAll(
    ({ width }) => (made.push(width), accumulator(width)),
    { width: fc.constantFrom(3, 9, 20), word: arb.bits(3) },
    (_, dut, { width, word }) => {
      expectTypeOf(word).toEqualTypeOf<number>();
      return dut.sum.width === width;
    },
  );
  expect(made.toSorted((a, b) => a - b)).toEqual([3, 9, 20]);
});

test("boot runs once, and every case starts from its state", async () => {
  let boots = 0;
  await forAll(
    sound,
    arb.bits(4),
    {
      metastability: true,
      boot: async (sim, dut) => {
        boots++;
        dut.add.set(1);
        await sim.clock(dut.clk, { period: "10ns" }).tick(100);
      },
    },
    async (sim, dut, word) => {
      dut.add.set(word);
      await sim.clock(dut.clk, { period: "10ns" }).tick();
      expect(dut.sum.get()).toBe(100 + word);
    },
  );
  expect(boots).toBe(1);
});

test("each case has its own seed, which the traced run keeps", async () => {
  const seeds: unknown[] = [];
  await forAllRuns({}, { runs: 10, metastability: true }, (_, { metastability }) => seeds.push(metastability?.seed));
  expect(new Set(seeds).size).toBe(10);
  const tops: number[] = [];
  const module = stack();
  const property = forAllRuns({}, { randomize: true }, (_, options) =>
    simulate(module, options, (_sim, dut) => tops[tops.push(dut.top.get()) - 1] < 200),
  );
  expect((await failureOf(property)).message).toContain("The property returned false.");
  expect(tops.at(-1)).toBe(tops.at(-2));
});

test("a failure that does not repeat says so; fc.pre skips cases", async () => {
  let calls = 0;
  expect((await failureOf(forAll(sound, {}, () => calls++ > 0))).message).toContain("Run again, this case passed");
  await forAll(sound, arb.bits(4), (_sim, _dut, word) => (fc.pre(word > 3), word > 3));
  await expect(forAll(sound, {}, { runs: 1 }, () => fc.pre(false))).rejects.toThrow("Only 0 of 1 cases ran");
});

test("an aborted property starts no more cases and is not shrunk", async () => {
  const controller = new AbortController();
  let calls = 0;
  const property = forAll(sound, arb.bits(8), { signal: controller.signal }, () => {
    if (++calls === 5) controller.abort(new Error("enough"));
  });
  await expect(property).rejects.toThrow(/^enough$/);
  expect([calls, readdirSync(folder)]).toEqual([5, []]);
});

const behavesAsStack = (module: ReturnType<typeof stack>) =>
  forAll(module, arb.commands({ push: arb.bits(8), pop: null }), { watch: ["size"] }, async (sim, dut, commands) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    const model: number[] = [];
    const strobe = async (port: typeof dut.push) => (port.set(1), await clk.tick(), port.set(0));
    await runCommands(
      commands,
      {
        push: { when: () => model.length < 4, run: (byte) => (model.push(byte), dut.data.set(byte), strobe(dut.push)) },
        pop: { when: () => model.length > 0, run: () => (model.pop(), strobe(dut.pop)) },
      },
      () => model.length > 0 && expect(dut.top.get()).toBe(model.at(-1)),
    );
  });

test("commands against a model pass a sound stack, and find the shortest way to a fault", async () => {
  await behavesAsStack(stack());
  const { counterexample, message } = await failureOf(behavesAsStack(stack({ faulty: true })));
  expect(counterexample).toMatchObject([{ 0: "push" }, { 0: "push" }, { 0: "push" }, ["pop"], ["pop"]]);
  expect(message).toMatch(/\nsize \|0 *\|1 *\|2 *\|3 *\|2 *\|1\n/);
});
