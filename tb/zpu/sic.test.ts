import fc from "fast-check";
import { expect, test } from "vitest";
import { interruptController, sicRegisters } from "../../rtl/zpu/io/sic.ts";
import { simulate } from "../../sim/index.ts";
import { registerAccess } from "../models/registers/access.ts";
import { forAll } from "../property/index.ts";
import { reset } from "./fixtures/bench.ts";

const sic = interruptController(sicRegisters);

async function start(sim, dut) {
  const clk = await reset(sim, dut);
  async function pulse(pin, value = 1) {
    pin.set(value);
    await clk.tick();
    pin.set(0);
  }
  async function access(strobe, address, value = 0) {
    dut.bus.address.set(address);
    dut.bus.writeData.set(value);
    await pulse(strobe);
    return dut.read_data.get();
  }
  const regs = registerAccess(sicRegisters, {
    read: (at) => access(dut.bus.read, at),
    write: (at, value) => access(dut.bus.write, at, value),
  });
  for (const [at, name] of ["iv0", "iv1", "iv2", "iv3", "ev0"].entries()) await regs[name].write(0x100 * (at + 1));
  const raise = (sources) => pulse(dut.sources, sources).then(() => clk.tick(3));
  const request = () =>
    dut.interrupt.get() === 0 ? "none" : `${dut.vector.get().toString(16)}${dut.override.get() === 1 ? "!" : ""}`;
  return { dut, clk, regs, pulse, raise, request };
}

const withSic = (use) => simulate(sic, async (sim, dut) => use(await start(sim, dut)));
const four = [0, 1, 2, 3];
const maskOf = (bits) => bits.reduce((mask, bit) => mask | (1 << bit), 0);

test("any assignment of channels: enabled sources become pending, and are served from channel 0 up", () => {
  const nibble = fc.noBias(fc.nat(15));
  return forAll(
    sic,
    { iar: fc.noBias(fc.nat(255)), mask: nibble, sources: nibble },
    { runs: 80 },
    async (sim, dut, { iar, mask, sources }) => {
      const { clk, regs, raise, request } = await start(sim, dut);
      await regs.iar.write(iar);
      await regs.imask.write(mask);
      expect(dut.open_sources.get()).toBe(mask);
      await raise(sources);
      const channel = (source) => (iar >> (2 * source)) & 3;
      const [enabled, fired] = [mask, sources].map((bits) => four.filter((source) => (bits >> source) & 1));
      const isAlone = (source) =>
        enabled.includes(source) && enabled.filter((other) => channel(other) === channel(source)).length === 1;
      const pending = maskOf(fired.filter((source) => enabled.includes(source)).map(channel));
      expect([await regs.ilat.read(), await regs.ipend.read()]).toEqual([
        maskOf(fired.filter((source) => !isAlone(source))),
        pending,
      ]);
      expect(dut.requesting.get()).toBe(Number(pending !== 0));
      await regs.ilat_w1c.write(mask);
      for (const one of four.filter((bit) => (pending >> bit) & 1)) {
        expect(request()).toBe(`${one + 1}00`);
        await regs.ipend_w1c.write(1 << one);
        expect(request()).toBe("none");
        await clk.tick();
      }
      expect([request(), await regs.ilat.read(), await regs.ipend.read()]).toEqual(["none", sources & ~mask, 0]);
    },
  );
});

test("a vector has 16 bits", () =>
  withSic(async ({ regs, raise, request }) => {
    await regs.imask.write(1);
    await raise(1);
    await regs.iv0.write(0xffff);
    expect(request()).toBe("ffff");
  }));

test("a latched source interrupts once it is enabled, and a level comes again after each clear", () =>
  withSic(async ({ dut, clk, regs, raise, request }) => {
    await raise(4);
    await regs.imask.write(5);
    expect([dut.requesting.get(), request()]).toEqual([1, "none"]);
    await clk.tick();
    expect(request()).toBe("300");
    dut.sources.set(1);
    const seen = [];
    for (let clock = 0; clock < 7; clock++) {
      await (clock === 4 ? regs.ipend_w1c.write(1) : clk.tick());
      seen.push(request());
    }
    expect(seen).toEqual(["300", "none", "100", "100", "none", "none", "100"]);
  }));

test("only a more urgent channel overrides a handler, and the rest wait for its end", () =>
  withSic(async ({ dut, clk, regs, pulse, raise, request }) => {
    await regs.imask.write(15);
    await raise(4);
    await pulse(dut.acknowledge);
    await raise(8);
    expect([request(), dut.open_sources.get()]).toEqual(["none", 3]);
    await raise(2);
    expect(request()).toBe("200!");
    await pulse(dut.acknowledge);
    await regs.ipend_w1c.write(2);
    await pulse(dut.rearm);
    await clk.tick(2);
    expect(request()).toBe("none");
    await regs.ipend_w1c.write(4);
    await clk.tick(2);
    expect(request()).toBe("none");
    await pulse(dut.rearm);
    expect(request()).toBe("400");
  }));

test("the nmi pin passes the mask and any handler, and holds the channels off until it falls", () =>
  withSic(async ({ dut, clk, regs, pulse, raise, request }) => {
    await regs.imask.write(1);
    await raise(1);
    await pulse(dut.acknowledge);
    dut.nmi.set(1);
    await clk.tick(2);
    expect(request()).toBe("500!");
    await pulse(dut.acknowledge);
    expect(request()).toBe("none");
    await pulse(dut.rearm);
    await pulse(dut.rearm);
    expect(request()).toBe("500");
    dut.nmi.set(0);
    await clk.tick(3);
    expect(request()).toBe("100");
  }));
