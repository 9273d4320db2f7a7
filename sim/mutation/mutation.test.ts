import { describe, expect, test } from "vitest";
import { flatten } from "../checks/flatten.ts";
import {
  cat,
  clocked,
  comb,
  decode,
  defineModule,
  input,
  instance,
  lit,
  memory,
  mux,
  output,
  signal,
  simulate,
  struct,
  when,
} from "../index.ts";
import { findFaults } from "./faults.ts";
import { planter, Tripwires } from "./plant.ts";

function faultsOf(...modules) {
  const found = new Map();
  for (const module of modules) findFaults(flatten(module.netlist()), () => true, found);
  return [...found.values()];
}
const textOf = ({ site, change }) => `${site}: ${change}`;
const named = (faults, text) => faults.find((fault) => textOf(fault) === text);
const withFault = (fault) => ({ plugins: [{ transform: planter(fault) }] });

const adder = (width) =>
  defineModule("adder", { a: input(width), b: input(width), y: output(width) }, (io) => io.y.assign(io.a.add(io.b)));
const sumOf = (module, options) => simulate(module, options, (_, dut) => (dut.a.set(6), dut.b.set(3), dut.y.get()));

describe("a fault", () => {
  const faults = faultsOf(adder(8));

  test.each([
    ["add became sub", 3],
    ["bit 0 stuck at 0", 8],
    ["bit 2 stuck at 1", 13],
  ])("found in one configuration applies to another: %s", async (change, expected) => {
    expect(await sumOf(adder(4), withFault(named(faults, `the value for y: ${change}`)))).toBe(expected);
  });

  test.each([
    ["stuck at 0", 8],
    ["inverted", 6],
  ])("found in a signal of one bit applies to a wider one: %s", async (change, expected) => {
    expect(await sumOf(adder(4), withFault(named(faultsOf(adder(1)), `the value for y: ${change}`)))).toBe(expected);
  });

  test("leaves alone a design that lacks its bit, and the original", async () => {
    const narrow = adder(4);
    const design = flatten(narrow.netlist());
    expect(planter(named(faults, "the value for y: bit 7 stuck at 1"))(design)).toBe(design);
    await sumOf(narrow, withFault(faults[0]));
    expect(await sumOf(narrow, {})).toBe(9);
  });

  test("is in every instance", async () => {
    const twice = defineModule("twice", { a: input(8), b: input(8), y: output(8) }, ({ a, b, y }) => {
      instance("second", adder(8), { a: instance("first", adder(8), { a, b }).y, b, y });
    });
    expect(await sumOf(twice, withFault(named(faults, "the value for y: add became sub")))).toBe(0);
  });

  test("in a decode table is in one row", async () => {
    const table = defineModule("table", { a: input(2), y: output(struct({ on: 1 })) }, (io) =>
      decode(io.a, io.y, 0, [
        [1, { on: 1 }],
        [2, { on: 1 }],
      ]),
    );
    const fault = named(faultsOf(table), "the value for y_on (case 2): stuck at 0");
    const outputs = await simulate(table, withFault(fault), (_, dut) =>
      [1, 2].map((a) => (dut.a.set(a), dut.y.on.get())),
    );
    expect(outputs).toEqual([1, 0]);
  });
});

test("no fault is offered in bits that are constant, or that the parent drops", () => {
  const child = defineModule("child", { a: input(2), mode: input(1), y: output(3), spare: output(2) }, (io) => {
    io.y.assign(cat(lit(1, 1), mux(io.mode, io.a.add(1), io.a)));
    io.spare.assign(io.a.not());
  });
  const parent = defineModule("parent", { a: input(2), z: output(2) }, (io) => {
    io.z.assign(instance("c", child, { a: io.a, mode: 0 }).y.slice(2, 1));
  });
  expect(
    faultsOf(parent)
      .map(textOf)
      .filter((text) => /for (y|spare):/.test(text)),
  ).toEqual([
    "the value for y: bit 1 stuck at 0",
    "the value for y: bit 1 stuck at 1",
    "the value for y: bit 2 stuck at 0",
    "the value for y: mux has its condition inverted",
  ]);
});

test.each(["compiled", "reference"])(
  "a fault whose tripwire stays low changes nothing, on the %s engine",
  async (engine) => {
    const ports = {
      clk: input(1),
      rst: input(1),
      op: input(2),
      x: input(3),
      y: output(3),
      sum: output(3, { init: 0 }),
    };
    const machine = defineModule("machine", ports, (io) => {
      const store = memory("store", { width: 3, depth: 2, init: 0 });
      const big = signal("big", 1);
      big.assign(io.x.gt(5));
      comb(() => when(big, () => io.y.assign(io.x.shr(1))).otherwise(() => io.y.assign(store.read(io.x.bit(0)))));
      clocked({ clock: io.clk, asyncReset: io.rst }, () => {
        when(io.op.eq(1), () => io.sum.assign(io.sum.add(io.x)))
          .elseWhen(io.op.eq(2), () => store.write(io.x.bit(0), io.sum))
          .elseWhen(io.op.eq(3), () => io.sum.assign(io.sum.xor(io.x)));
      });
    });
    async function bench(sim, dut) {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const seen = [];
      for (const [op, x] of [
        [1, 3],
        [2, 1],
        [0, 1],
        [1, 2],
      ]) {
        // No time passes while this value stands, and it is seen all the same.
        dut.x.set(6);
        seen.push(dut.y.get());
        dut.op.set(op);
        dut.x.set(x);
        await clk.tick();
        seen.push(dut.y.get(), dut.sum.get());
      }
      return seen.join();
    }
    const faults = faultsOf(machine);
    const tripwires = new Tripwires(faults);
    let quiet;
    const attach = (kernel) => ({
      close: () =>
        (quiet = tripwires.flagsIn(kernel.design).filter(({ flag }) => kernel.engine.reader(flag).number() === 0)),
    });
    const good = await simulate(machine, { engine, plugins: [{ transform: tripwires.transform, attach }] }, bench);
    expect(good).toBe("3,0,3,3,3,3,3,3,3,3,0,5");
    expect(quiet.map(({ fault }) => textOf(fault))).toEqual(
      expect.arrayContaining(["the asynchronous reset: stuck at 0", expect.stringMatching(/for sum.*: xor became or/)]),
    );
    for (const { fault } of quiet)
      expect(await simulate(machine, { engine, ...withFault(fault) }, bench), textOf(fault)).toBe(good);
  },
);
