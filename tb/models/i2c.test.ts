import { expect, test } from "vitest";
import { defineModule, inout, input, simulate } from "../../sim/index.ts";
import { i2cDevice, i2cSensor } from "./index.ts";

const pads = defineModule(
  "pads",
  { scl: inout(1, { pull: "up" }), sda: inout(1, { pull: "up" }), low: { scl: input(1), sda: input(1) } },
  (io) => {
    io.scl.drive(0, io.low.scl);
    io.sda.drive(0, io.low.sda);
  },
);

function master(sim, dut) {
  const set = async (pin, level) => {
    dut.low[pin].set(1 - level);
    if (pin === "scl" && dut.scl.get() !== level) await sim.rising(dut.scl);
    await sim.wait("1us");
  };
  const bit = async (level) => {
    await set("scl", 0);
    await set("sda", level);
    await set("scl", 1);
    return dut.sda.get();
  };
  const byte = async (value, last) => {
    let seen = 0;
    for (let place = 7; place >= 0; place--) seen = seen * 2 + (await bit((value >> place) & 1));
    return { seen, acknowledged: (await bit(last)) === 0 };
  };
  return {
    async start(...bytes) {
      await bit(1);
      await set("sda", 0);
      const answers = [];
      for (const value of bytes) answers.push((await byte(value, 1)).acknowledged);
      return answers;
    },
    readWord: async () => (await byte(255, 0)).seen * 256 + (await byte(255, 1)).seen,
    stop: () => bit(0).then(() => set("sda", 1)),
  };
}

test.each(["compiled", "reference"])("two sensors share a bus on the %s engine", (engine) =>
  simulate(pads, { engine }, async (sim, dut) => {
    const bus = master(sim, dut);
    const [warm, cold] = [
      i2cSensor(sim, dut, { temperature: 25.5 }),
      i2cSensor(sim, dut, { address: 0x49, temperature: -25 }),
    ];
    expect([await bus.start(0x91), await bus.readWord()]).toEqual([[true], 0x1980]);
    expect([await bus.start(0x93), await bus.readWord()]).toEqual([[true], 0xe700]);
    expect(await bus.start(0x94, 0)).toEqual([false, false]);
    expect(await bus.start(0x90, 3, 0xff, 0x80)).toEqual([true, true, true, true]);
    await bus.start(0x92, 1, 0x18);
    await bus.start(0x92, 2);
    expect([await bus.start(0x93), await bus.readWord()]).toEqual([[true], 0x4b00]);
    await bus.stop();
    expect([warm.limit, cold.limit, cold.configuration, dut.sda.get()]).toEqual([-0.5, 80, 0x18, 1]);
  }),
);

test("a device stretches the clock, refuses a byte, and hears the STOP", () =>
  simulate(pads, async (sim, dut) => {
    const log = [];
    const behaviour = {
      start: () => true,
      write: (byte) => log.push(byte) < 2,
      read: () => 0,
      stop: () => log.push("stop"),
    };
    i2cDevice(sim, dut, behaviour, { address: 0x10, stretch: "1ms" });
    const bus = master(sim, dut);
    expect(await bus.start(0x20, 5, 6, 7)).toEqual([true, true, false, false]);
    await bus.stop();
    expect([log, Math.floor(sim.now / 1e9)]).toEqual([[5, 6, "stop"], 2]);
  }));
