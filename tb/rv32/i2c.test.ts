import { expect, test } from "vitest";
import { i2cSensor } from "../models/i2c-sensor.ts";
import { i2cDevice, openDrain } from "../models/i2c.ts";
import { io } from "./fixtures/assembly.ts";
import { gaps, withIo, type IoBench } from "./fixtures/io-bench.ts";

const [FM, STOP, START, DPG] = [0x4, 0x100, 0x200, 0x400];
const [RNW, TC, RC, AF] = [0x4, 0x8, 0x10, 0x20];

/** A driver as the datasheet describes it, and a log of what the pins say: S, P, and each bit at a rise of SCL. */
function master({ sim, dut, read, write, poll }: IoBench, base = 3 << 16) {
  const { scl, sda } = dut.i2c1;
  const log: string[] = [];
  let [clock, data] = [1, 1];
  sim.process([scl, sda], () => {
    if (scl.get() > clock) log.push(String(sda.get()));
    else if (clock === 1 && scl.get() === 1 && sda.get() !== data) log.push(data === 1 ? "S" : "P");
    [clock, data] = [scl.get(), sda.get()];
  });
  return {
    heard: () => log.splice(0).join(""),
    send: async (byte: number, flags = 0) => {
      await write(io.i2cCtrl, base | flags);
      await write(io.i2cData, byte);
      return poll(io.i2cStat, TC);
    },
    receive: async (count: number) => {
      const bytes = [];
      for (let left = count; left > 0; left--) {
        if (left === 1) await write(io.i2cCtrl, base | STOP);
        expect(await poll(io.i2cStat, RC)).toBe(left === 1 ? TC | RC : TC | RC | RNW);
        bytes.push(await read(io.i2cData));
      }
      expect([await read(io.i2cStat), await read(io.i2cCtrl)]).toEqual([TC, base]);
      return bytes;
    },
  };
}
const bits = (text: string) => text.replaceAll(" ", "");

test("writes a sensor's limit, and reads its temperature after a repeated START", () =>
  withIo(async (bench) => {
    const sensor = i2cSensor(bench.sim, bench.dut.i2c1, { temperature: -25.5 });
    const { send, receive, heard } = master(bench);
    expect([await send(0x90, START), await send(3), await send(0x4b), await send(0x80, STOP)]).toEqual([
      TC,
      TC,
      TC,
      TC,
    ]);
    expect(heard()).toBe(bits("S 10010000 0 00000011 0 01001011 0 10000000 0 0P"));
    expect(sensor.limit).toBe(75.5);

    expect([await send(0x90, START), await send(0), await send(0x91, START)]).toEqual([TC, TC, TC | RNW]);
    expect(await receive(2)).toEqual([0xe6, 0x80]);
    expect(heard()).toBe(bits("S 10010000 0 00000000 0 1S 10010001 0 11100110 0 10000000 0 0P"));
  }));

test("a target that still holds SDA after the last acknowledge is clocked free before the next START", () =>
  withIo(async (bench) => {
    const sensor = i2cSensor(bench.sim, bench.dut.i2c1);
    const { send, receive } = master(bench);
    for (const temperature of [21, 0, 1.5]) {
      sensor.temperature = temperature;
      expect(await send(0x91, START)).toBe(TC | RNW);
      expect(await receive(2)).toEqual([Math.floor(temperature), (temperature % 1) * 256]);
      expect(bench.dut.i2c1.sda.get()).toBe(0);
    }
  }));

test("an SDA that is stuck low gets nine extra pulses, and no more", () =>
  withIo(async (bench) => {
    const { send, heard } = master(bench);
    openDrain(bench.dut.i2c1.sda)(0);
    await send(0, START);
    expect(heard()).toBe(`S${"0".repeat(9 + 9)}`);
  }));

test("with no acknowledge a STOP follows, unless DPG is set; a probe does not start to receive", () =>
  withIo(async (bench) => {
    i2cDevice(
      bench.sim,
      bench.dut.i2c1,
      { start: () => true, write: () => false, read: () => 0xff },
      { address: 0x21 },
    );
    const { send, heard } = master(bench);
    expect([await send(0x91, START), heard()]).toEqual([TC | AF, bits("S 10010001 1 0P")]);
    expect([await send(0x91, START | DPG), heard()]).toEqual([TC | AF, bits("S 10010001 1")]);
    expect([await send(0x42, START), heard()]).toEqual([TC, bits("S 01000010 0")]);
    expect([await send(0xf0), heard()]).toEqual([TC | AF, bits("11110000 1 0P")]);
    expect([await send(0x43, START | STOP), heard()]).toEqual([TC, bits("S 01000011 0 0P")]);
    expect([await bench.read(io.i2cCtrl), await bench.read(io.i2cData)]).toEqual([3 << 16, 0]);
  }));

test.each([
  ["standard", 249, 0, 250, 250],
  ["fast", 41, FM, 83, 42],
  ["fast, slowest", 0xffff, FM, 0x1_ffff, 0x1_0000],
])("the timing of %s mode", (_, baud, mode, low, high) =>
  withIo(async ({ dut, clk, read, write, watch }) => {
    const [scl, sda] = [watch(dut.i2c1.scl), watch(dut.i2c1.sda)];
    await write(io.i2cCtrl, (baud << 16) | mode | START | STOP);
    await write(io.i2cData, 0x80);
    const [started, bit] = [clk.cycles, low + high];
    await clk.tick(low + 10 * bit + low - 1);
    expect([await read(io.i2cStat), await read(io.i2cStat)]).toEqual([AF, AF | TC]);
    expect([scl[0][0] - started, ...gaps(scl)]).toEqual(new Array(10).fill([high, low]).flat().with(0, low));
    expect(sda.map(([at]) => at - started)).toEqual([0, ...[0, 1, 8, 9, 10].map((bits) => low + bits * bit)]);
  }),
);
