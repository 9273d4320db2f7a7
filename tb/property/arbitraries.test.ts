import fc from "fast-check";
import { expect, expectTypeOf, test } from "vitest";
import { defineModule, enumeration, inout, input, output, simulate, struct } from "../../sim/index.ts";
import { arb, looping, setInputs } from "./index.ts";

const draw = <T>(arbitrary: fc.Arbitrary<T>, numRuns = 500) => fc.sample(arbitrary, { numRuns, seed: 1 });
const smallest = <T>(arbitrary: fc.Arbitrary<T>, fails: (value: T) => boolean) =>
  fc.check(
    fc.property(arbitrary, (value) => !fails(value)),
    { seed: 1 },
  ).counterexample?.[0];

test.each([0, 1, 2, 3, 32, 53, 65, 1000])("values of %i bits fit, and include the corners", (width) => {
  const limit = 1n << BigInt(width);
  const values = draw(arb.bigBits(width));
  expect(values.filter((value) => value < 0n || value >= limit)).toEqual([]);
  for (const corner of [0n, limit - 1n, limit / 2n, (limit - 1n) / 2n]) expect(values).toContain(corner);
  expect(new Set(values).size).toBeGreaterThanOrEqual(Math.min(Number(limit), 150));
});

test("values shrink to a threshold, and to the bits that matter", () => {
  expect(smallest(arb.bits(32), (value) => value >= 123_456)).toBe(123_456);
  expect(smallest(arb.bigBits(70), (value) => (value & 0x1000_0400n) === 0x1000_0400n)).toBe(0x1000_0400n);
});

test("bad arguments are refused with the rule", () => {
  expect(() => arb.bits(54)).toThrow("A number holds 53 bits, not 54. Use arb.bigBits(54).");
  expect(() => arb.bits(-1)).toThrow("A width must be a whole number from 0 up");
  expect(() => arb.clockPair({ maxRatio: 0.1 })).toThrow("maxRatio must be a number from 1 up");
  expect(() => arb.commands({})).toThrow("at least one command");
});

const Op = enumeration("op", { add: 1, sub: 6 });
const Request = struct({ op: Op, operand: 64 });
const ports = {
  clk: input(1),
  request: input(Request),
  lanes: [input(4), input(5)],
  bus: { valid: input(1), ready: output(1) },
  pad: inout(1),
};
const module = defineModule("sink", ports, (io) => io.bus.ready.assign(io.bus.valid));

test("values for ports have the ports' form, and setInputs applies them", async () => {
  const stimulus = arb.inputs(module.ports, { except: ["clk"] });
  expectTypeOf(draw(arb.shape(Request), 1)[0]).toEqualTypeOf<{ op: "add" | "sub"; operand: bigint }>();
  expectTypeOf(draw(arb.inputs(ports.clk), 1)[0]).toEqualTypeOf<number>();
  await simulate(module, (_, dut) => {
    for (const values of draw(stimulus, 20)) {
      setInputs(dut, values);
      expect(values).toEqual({
        request: { op: dut.request.op.label(), operand: dut.request.operand.getBig() },
        lanes: dut.lanes.map((lane) => lane.get()),
        bus: { valid: dut.bus.ready.get() },
      });
    }
    // @ts-expect-error There is no such port.
    expect(() => setInputs(dut.bus, { vaild: 1 })).toThrow('there is no port "vaild" among valid, ready.');
    // @ts-expect-error A bundle takes an object.
    expect(() => setInputs(dut, { bus: 1 })).toThrow("does not have the form of valid, ready.");
  });
});

test("clock pairs cover 1:10 to 10:1, near ratios and coincident edges, and shrink to equal clocks", () => {
  const pairs = draw(arb.clockPair());
  const ratios = pairs.map(([a, b]) => a.period / b.period);
  expect([Math.min(...ratios), Math.max(...ratios)]).toEqual([0.1, 10]);
  expect(ratios.filter((ratio) => ratio !== 1 && Math.abs(ratio - 1) < 0.07).length).toBeGreaterThan(50);
  const rise = ({ period, phase }: (typeof pairs)[0][0]) => phase + Math.floor(period / 2);
  const coincident = pairs.filter(([a, b]) => a.period !== b.period && (rise(a) - rise(b)) % 10_000 === 0);
  expect(coincident.length).toBeGreaterThan(50);
  expect(new Set(pairs.flat().map(({ phase }) => phase)).size).toBeGreaterThan(100);
  expect(smallest(arb.clockPair(), () => true)).toEqual([
    { period: 10_000, phase: 0 },
    { period: 10_000, phase: 0 },
  ]);
});

test("stalls range from none to the limit, and loop", () => {
  const patterns = draw(arb.stalls({ max: 5 }));
  expect(new Set(patterns.flat())).toEqual(new Set([0, 1, 2, 3, 4, 5]));
  expect(patterns.filter((pattern) => pattern.every((wait) => wait === 0)).length).toBeGreaterThan(25);
  const stall = looping([3, 0]);
  expect([stall(), stall(), stall(), looping([])()]).toEqual([3, 0, 3, 0]);
});

test("lists reach their limit, and commands follow their weights", () => {
  expect(
    Math.max(...draw(arb.list(fc.constant(0), { maxLength: 200 }), 100).map(({ length }) => length)),
  ).toBeGreaterThan(180);
  const names = draw(arb.commands({ a: null, b: null }, { weights: { a: 9 } }), 100).flat(2);
  expect(names.filter((name) => name === "a").length / names.length).toBeCloseTo(0.9, 1);
});
