import { expect, test } from "vitest";
import { defineModule, input, instance, output, simulate } from "../index.ts";

test("an instance's port is found even beside a signal whose name differs only by an underscore", () => {
  const inner = defineModule("inner", { a: input(4), y: output(4) }, (io) => io.y.assign(io.a));
  const outer = defineModule(
    "outer",
    { part_a: input(4), bus: { a: input(4) } },
    (io) => void instance("part", inner, io.bus),
  );
  return simulate(outer, (sim, dut) => {
    dut.part_a.set(1);
    dut.bus.a.set(2);
    expect(["part_a", "part.a", "bus.a"].map((path) => sim.probe(path).get())).toEqual([1, 2, 2]);
  });
});
