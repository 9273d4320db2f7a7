import fc from "fast-check";
import { expect, test } from "vitest";
import { arb, forAll } from "../property/index.ts";
import { blockOf, onUnits, withUnits } from "./fixtures/bench.ts";

/** The datasheet's address, the value after reset, and the bits that a write changes. */
const registers = [
  [0x8004, 0, 0xffffffff],
  [0x8008, 0, 0],
  [0x8014, 0x5a505521, 0],
  [0x8018, 0x10, 0],
  [0x801c, 0x0003, 0],
  [0x80fc, 0x0003, 0],
  [0x8100, 0, 0xf],
  [0x8104, 0, 0],
  [0x8108, 0, 0],
  [0x810c, 0xe4, 0xff],
  ...[0x8110, 0x8114, 0x8118, 0x811c, 0x8120].map((address) => [address, 0x20, 0xffff]),
  ...[0x8200, 0x8208, 0x8220, 0x8228].map((address) => [address, 0, 0xffff]),
  [0x8300, 0x4000, 0xc07f],
  [0x8304, 0, 0],
  [0x830c, 3, 0x80ff],
  ...[0x8400, 0x8420, 0x8440].flatMap((base) => [
    [base, 0, 0xc3],
    [base + 4, 0, 0],
    [base + 8, 0, 0xffff],
    [base + 12, 0, 0xffff],
    [base + 16, 0, 0],
  ]),
  [0x8508, 0, 0],
  [0x850c, 0, 0xffff],
  [0x8600, 0x1d, 0xc3ff],
  [0x8604, 2, 0],
  ...[0x8240, 0x8460, 0x8700, 0x8a08, 0xfffc].map((address) => [address, 0, 0]),
];

test("each register is where the datasheet has it, keeps its own bits, and returns to its default at each reset", () => {
  const cases = {
    values: fc.array(fc.noBias(fc.integer()), { minLength: registers.length, maxLength: registers.length }),
    how: fc.constantFrom("pin", 1, 4),
  };
  return forAll(blockOf(), cases, { runs: 16 }, async (sim, dut, { values, how }) => {
    const { bus, clk } = await onUnits(sim, dut);
    const all = async () => {
      const found = [];
      for (const [address] of registers) found.push(await bus.read(address));
      return found;
    };
    const defaults = registers.map(([, value]) => value);
    expect(await all()).toEqual(defaults);
    for (const [at, [address]] of registers.entries()) await bus.write(address, values[at] >>> 0);
    expect(await all()).toEqual(
      registers.map(([, value, mask], at) => (mask === 0 ? value : (values[at] & mask) >>> 0)),
    );

    if (how === "pin") dut.rst.set(1);
    else await bus.write(0x8000, how);
    expect(dut.cpu_reset.get()).toBe(Number(how !== 1));
    await clk.tick();
    dut.rst.set(0);
    expect([await bus.read(0x8000), dut.cpu_reset.get()]).toEqual([Number(how === 1), 0]);
    await bus.write(0x8000, 0);
    expect(await all()).toEqual(how === 1 ? defaults.with(0, values[0] >>> 0) : defaults);
  });
});

test("the console passes bytes both ways", () =>
  withUnits(async ({ sim, dut: { console }, clk, sys }) => {
    const seen = [];
    sim.onEdge(clk, () => {
      if (console.out_valid.get() === 1) seen.push(console.out_data.get());
      if (console.in_taken.get() === 1) seen.push("taken");
    });
    await sys.console_w.write(0xa5);
    await sys.console_w.write(0x5a);
    expect(await sys.console_r.read()).toBe(0);
    console.in_valid.set(1);
    for (const byte of [0x3c, 0xc3]) {
      console.in_data.set(byte);
      await clk.tick(2);
      expect(await sys.console_r.read()).toBe(0x100 + byte);
    }
    expect(seen).toEqual([0xa5, 0x5a, "taken", "taken"]);
  }));

test("GPIO banks set, clear and read their own pins", () => {
  const step = fc.tuple(fc.nat(1), fc.constantFrom("out", "set", "clr", "dir", "pins"), arb.bits(16));
  return forAll(blockOf(), { steps: arb.list(step, { maxLength: 30 }) }, { runs: 12 }, async (sim, dut, { steps }) => {
    const units = await onUnits(sim, dut);
    const banks = [0, 1].map(() => ({ out: 0, dir: 0, pins: 0 }));
    for (const [at, what, value] of steps) {
      const [bank, regs] = [banks[at], units[`gpio${at}`]];
      if (what === "pins") dut.gpio[at].in.set(value);
      else await regs[what].write(value);
      Object.assign(
        bank,
        { set: { out: bank.out | value }, clr: { out: bank.out & ~value } }[what] ?? { [what]: value },
      );
      await units.clk.tick(2);
      expect(await regs.in.read()).toBe((bank.out & bank.dir) | (bank.pins & ~bank.dir));
      expect(dut.gpio.map(({ out, dir }) => [out.get(), dir.get()])).toEqual(banks.map(({ out, dir }) => [out, dir]));
      expect(dut.port_out.get()).toBe(banks[0].out);
    }
  });
});

async function draw(clk, signals, clocks) {
  const rows = signals.map(() => "");
  for (let at = 0; at < clocks; at++) {
    await clk.tick();
    signals.forEach((signal, row) => (rows[row] += signal.get()));
  }
  return rows;
}

test("the datasheet's PWM example: WIDTH is the cycle, and the output turns after PERIOD", () =>
  withUnits(async ({ dut, clk, timer, pwm0, pwm1, pwm2 }) => {
    for (const [unit, period, level] of [
      [pwm0, 1, 0],
      [pwm1, 4, 0],
      [pwm2, 1, 1],
    ]) {
      await unit.width.write(9);
      await unit.period.write(period);
      await unit.config.write({ default: level });
    }
    expect(await draw(clk, dut.pwm, 2)).toEqual(["00", "00", "11"]);
    await timer.start.write(7);
    expect(await draw(clk, dut.pwm, 20)).toEqual(
      ["0011111111", "0000011111", "1100000000"].map((cycle) => cycle + cycle),
    );
  }));

test("any PWM setting gives its wave and interrupt, from the clock of the start", () => {
  const cases = {
    at: fc.nat(2),
    width: fc.nat(6),
    period: fc.nat(7),
    divider: fc.nat(3),
    irq: fc.nat(1),
    wait: fc.nat(3),
  };
  return forAll(blockOf(), cases, { runs: 40 }, async (sim, dut, { at, width, period, divider, irq, wait }) => {
    const { clk, timer, [`pwm${at}`]: unit } = await onUnits(sim, dut);
    await timer.config.write({ pwmclkdiv: divider, creset: 1 });
    await unit.width.write(width);
    await unit.period.write(period);
    await unit.config.write({ tmr_irqen: irq });
    await clk.tick(wait);
    await timer.start.write(2 ** at);
    const probes = ["pwm_counter", "irq", "pwm_status_tmr_run"].map((name) => sim.probe(`pwm${at}.${name}`));
    const ticks = Array.from({ length: 70 }, (_, clock) => (clock + 1) / (divider + 1) - 1);
    const countAt = (tick) => (tick < 0 ? 0 : Math.floor(tick) % (width + 1));
    const rules = [
      countAt,
      (tick) => irq === 1 && Number.isInteger(tick) && tick > 0 && countAt(tick - 1) === period,
      (tick) => tick >= 0,
      (tick) => countAt(tick) > period,
      () => 0,
    ];
    const rows = await draw(clk, [...probes, dut.pwm[at], dut.pwm[(at + 1) % 3]], ticks.length);
    expect(rows).toEqual(rules.map((rule) => ticks.map((tick) => Number(rule(tick))).join("")));
  });
});

test("new settings and a stop wait for the end of the cycle", () =>
  withUnits(async ({ sim, dut, clk, timer, pwm0, pwm1 }) => {
    await pwm0.width.write(7);
    await pwm0.period.write(3);
    await timer.start.write(1);
    const wave = sim.fork(() => draw(clk, [dut.pwm[0]], 24));
    await clk.tick();
    await pwm0.width.write(4);
    await pwm0.period.write(0);
    await timer.start.write(2);
    expect([await pwm0.counter.read(), await pwm0.status.read()]).toEqual([3, 2]);
    await clk.tick(8);
    await timer.stop.write(1);
    expect(await wave).toEqual(["00001111" + "01111" + "01111" + "000000"]);
    expect([await pwm0.counter.read(), await pwm0.status.read(), await pwm1.status.read()]).toEqual([0, 0, 2]);
  }));

test("without CRESET a start waits for the divider", () =>
  withUnits(async ({ sim, clk, timer }) => {
    await timer.config.write({ pwmclkdiv: 9 });
    await clk.until(sim.probe("timer.tick"));
    await clk.tick(3);
    await timer.start.write(1);
    expect(await draw(clk, [sim.probe("pwm0.pwm_status_tmr_run")], 8)).toEqual(["00000111"]);
  }));
