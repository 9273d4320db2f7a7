// The passes that act only on large designs, which random circuits are too small to reach.
import { expect, test } from "vitest";
import { clocked, defineModule, input, instance, mux, output, signal, simulate, when } from "../index.ts";

/** Mixes its state through 900 dependent steps, some under branches. */
const ports = { clk: input(1), rst: input(1), seed: input(32), state: output(32, { init: 1 }) };
const mixer = defineModule("mixer", ports, (io) => {
  const previous = signal("previous", 32, { init: 0 });
  let value = io.state.xor(io.seed);
  for (let step = 0; step < 900; step++)
    value = mux(value.bit(step % 32), value.add(previous).xor(step), value.mul(3).add(1));
  clocked({ clock: io.clk, reset: io.rst }, () => {
    io.state.assign(value);
    when(value.bit(0), () => previous.assign(io.state));
  });
});

function model({ state, previous }, seed) {
  let value = state ^ seed;
  for (let step = 0; step < 900; step++)
    value = (value >>> (step % 32)) & 1 ? (value + previous) ^ step : (Math.imul(value, 3) + 1) | 0;
  return { state: value >>> 0, previous: value & 1 ? state : previous };
}

const farm = defineModule(
  "farm",
  { clk: input(1), slow: input(1), rst: input(1), copy: output(32), states: [0, 1, 2].map(() => output(32)) },
  (io) => {
    const { clk, rst } = io;
    // The first is on its own; the third reads the second.
    [7, 9, io.states[1]].forEach((seed, index) =>
      instance(`mixer${index}`, mixer, { clk, rst, seed, state: io.states[index] }),
    );
    clocked({ clock: io.slow }, () => io.copy.assign(io.states[0].xor(io.states[2])));
  },
);

test.each([
  {},
  { partition: false },
  { splitFunctions: false },
  { specialiseAfter: 8 },
  { shareAbove: 1 },
  { shareAbove: 1, specialiseAfter: 8 },
])("a large design follows its model with %o", (passes) =>
  simulate(farm, { passes }, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    sim.clock(dut.slow, { period: "30ns" });
    let mixers = [0, 1, 2].map(() => ({ state: 1, previous: 0 }));
    let copy;
    // The last of these edges is shared with the slow clock.
    for (let cycle = 0; cycle < 200; cycle++) {
      copy = (mixers[0].state ^ mixers[2].state) >>> 0;
      mixers = mixers.map((each, index) => model(each, [7, 9, mixers[1].state][index]));
    }
    for (let burst = 0; burst < 10; burst++) await clk.tick(20);
    expect([...dut.states, dut.copy].map((port) => port.get())).toEqual([...mixers.map(({ state }) => state), copy]);
  }),
);
