import { simulate } from "deltawire";
import { arb, forAll } from "deltawire/tb";
import { expect, test } from "vitest";
import { counter } from "./counter.ts";

test("it wraps after 9", () =>
  simulate(counter, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    dut.en.set(1);
    await clk.tick(9);
    expect(await clk.sample({ digit: dut.digit, carry: dut.carry })).toEqual({ digit: 9, carry: 1 });
    expect(dut.digit.get()).toBe(0);
  }));

test("it counts the enabled cycles", () =>
  forAll(counter, { enables: arb.list(arb.bits(1)) }, async (sim, dut, { enables }) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    let total = 0;
    for (const enable of enables) {
      dut.en.set(enable);
      await clk.tick();
      total += enable;
      expect(dut.digit.get()).toBe(total % 10);
    }
  }));
