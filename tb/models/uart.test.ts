import { expect, test } from "vitest";
import { uartReceiver, uartTransmitter } from "../../rtl/lib/buses.ts";
import { defineModule, input, output, simulate } from "../../sim/index.ts";
import { uartDriver, uartListener } from "./uart.ts";

const [transmitter, receiver] = [uartTransmitter(), uartReceiver()];
const loop = defineModule("loop", { a: input(1), y: output(1) }, (io) => io.y.assign(io.a));
const formats = [7, 8, 9].flatMap((dataBits) =>
  ["none", "even", "odd"].map((parity, place) => ({ dataBits, parity, stopBits: 1 + ((dataBits + place) % 2) })),
);

function setUp(sim, dut, { dataBits = 8, parity = "none", stopBits = 1 }, divider) {
  dut.divider.set(divider);
  dut.size.set(dataBits);
  dut.parity.set(parity !== "none");
  dut.odd.set(parity === "odd");
  dut.two_stop?.set(stopBits === 2);
  return sim.clock(dut.clk, { period: "10ns" });
}

test("the transmitter draws 'A' as 7E2, clock by clock", () =>
  simulate(transmitter, { engine: "reference" }, async (sim, dut) => {
    const clk = setUp(sim, dut, { dataBits: 7, parity: "even", stopBits: 2 }, 1);
    dut.data.set(0x1c1);
    dut.start.set(1);
    const seen = { tx: "", done: "" };
    for (let cycle = 0; cycle < 23; cycle++) {
      await clk.tick();
      seen.tx += dut.tx.bits();
      seen.done += dut.done.bits();
    }
    expect(seen).toEqual({
      tx: "0_1000001_0_11".replaceAll("_", "").replaceAll(/./g, "$&$&") + "1",
      done: `${"0".repeat(21)}10`,
    });
  }));

test.each(formats)("the transmitter and the listener agree on %j", (format) =>
  simulate(transmitter, async (sim, dut) => {
    const clk = setUp(sim, dut, format, 4);
    const listener = uartListener(sim, dut.tx, { ...format, bitTime: () => (dut.divider.get() + 1) * clk.period });
    const values = [0, 1, 0x55, 2 ** format.dataBits - 1];
    for (const [divider, value] of values.entries()) {
      dut.divider.set(divider);
      dut.data.set(value);
      dut.start.set(1);
      await clk.tick();
      dut.start.set(0);
      expect(await clk.until(dut.done)).toBe(
        (divider + 1) * (1 + format.dataBits + Number(format.parity !== "none") + format.stopBits),
      );
    }
    expect(listener.values).toEqual(values);
  }),
);

async function received(format, divider, bitTime, send) {
  return simulate(receiver, async (sim, dut) => {
    const clk = setUp(sim, dut, format, divider);
    const driver = uartDriver(sim, dut.rx, { ...format, bitTime });
    const seen = [];
    sim.onEdge(clk, () => {
      if (dut.valid.get() === 1) seen.push([dut.data.get(), dut.parity_error.get(), dut.framing_error.get()]);
      if (dut.false_start.get() === 1) seen.push("false start");
    });
    await sim.wait("43ns");
    await send(driver, sim, dut);
    await clk.tick(40);
    return seen;
  });
}

test.each(formats)("the receiver takes %j from a sender 3% off, and at 2 and 3 clocks a bit", async (format) => {
  const values = [0, 1, 0x55, 2 ** format.dataBits - 1, 0x2a];
  for (const [divider, bitTime] of [
    [15, "155ns"],
    [15, "165ns"],
    [1, "20ns"],
    [2, "30ns"],
  ])
    expect(await received(format, divider, bitTime, (driver) => driver.send(values))).toEqual(
      values.map((value) => [value, 0, 0]),
    );
});

test("the receiver counts down the data bits of a frame", async () => {
  const counts = [];
  await received({ dataBits: 7, parity: "odd" }, 7, "80ns", (driver, sim, dut) => {
    sim.process([dut.bits_left], () => void counts.push(dut.bits_left.get()));
    return driver.send(0x55);
  });
  expect(counts).toEqual([0, 7, 6, 5, 4, 3, 2, 1, 0]);
});

test("the receiver flags each fault, and recovers", async () => {
  const seen = await received({ parity: "odd" }, 7, "80ns", async (driver, sim, dut) => {
    await Promise.all([driver.send(1, { badParity: true }), driver.send(2, { badStop: true })]);
    dut.rx.set(0);
    await sim.wait("20ns");
    dut.rx.set(1);
    await sim.wait("200ns");
    await driver.send(3);
  });
  expect(seen).toEqual([[1, 1, 0], [2, 0, 1], "false start", [3, 0, 0]]);
});

const looped = (body) =>
  simulate(loop, async (sim, dut) => {
    const line = { bitTime: "1us", parity: "even" };
    const models = [uartDriver(sim, dut.a, line), uartListener(sim, dut.y, line)];
    await sim.wait("1us");
    return body(...models);
  });

test("the listener reads text, and fails on a bad frame", async () => {
  await looped(async (driver, listener) => {
    const [, prompt] = await Promise.all([driver.send("größe> x"), listener.receiveUntil("> ")]);
    expect([prompt, await listener.receive(), listener.text]).toEqual(["größe> ", 0x78, "größe> x"]);
  });
  await expect(looped((driver) => driver.send(1, { badParity: true }))).rejects.toThrow("the wrong parity");
  await expect(looped((driver) => driver.send(1, { badStop: true }))).rejects.toThrow("a low stop bit");
  await expect(looped((driver) => driver.send(256))).rejects.toThrow("256 does not fit");
});

test("both models follow a format that changes between frames", () =>
  simulate(loop, async (sim, dut) => {
    let line = { bitTime: "1us", dataBits: 9 };
    const [driver, listener] = [uartDriver(sim, dut.a, () => line), uartListener(sim, dut.y, () => line)];
    await sim.wait("1us");
    await driver.send(0x155);
    line = { bitTime: "3us", dataBits: 7, parity: "odd" };
    const [, busy] = await Promise.all([driver.send(0x2a), sim.wait("9us").then(() => listener.busy)]);
    expect([listener.values, busy, listener.busy, sim.now]).toEqual([[0x155, 0x2a], true, false, 42e6]);
    expect(() => uartListener(sim, dut.y, { bitTime: () => 0, dataBits: 4 })).toThrow("from 5 to 9");
  }));
