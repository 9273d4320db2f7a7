import fc from "fast-check";
import { expect, test } from "vitest";
import { arb, forAll } from "../property/index.ts";
import { base, bridge, options, start, statusBase, wbAddress, withBridge } from "./fixtures/systems.ts";

const clocks = arb.clockPair({ maxRatio: 3 });
const wordsOf = (count) => Array.from({ length: count }, (_, index) => 0x8100_0001 + index);
const spot = fc
  .integer({ min: 2, max: 15 })
  .chain((count) => fc.record({ count: fc.constant(count), bad: fc.nat(count - 1) }));
const failure = { spot, clocks, fault: fc.constantFrom("err", "none") };

test.each(["asynchronous", "synchronous"])(
  "a write that fails or times out is held for continue or abort: %s",
  (name) => {
    const cases = { ...failure, master: fc.nat(2), failures: fc.integer({ min: 1, max: 3 }), aborts: fc.boolean() };
    return forAll(
      bridge(name),
      cases,
      { runs: 12 },
      async (sim, dut, { spot: { count, bad }, clocks, fault, master, failures, aborts }) => {
        const seen = [];
        const answer = (address) => (address === wbAddress(name, 4 * bad) && seen.length < failures ? fault : "ack");
        const { bus, cpu, driver, serve, memory, settle } = await start(name, sim, dut, {
          clocks,
          memory: { answer },
          waive: ["abort"],
        });
        const words = wordsOf(count);
        // With nothing held, these do nothing.
        await Promise.all([driver.wbAbort(), driver.wbContinue()]).then(settle);
        driver.connectWriteErrorHandler(async (error) => {
          await settle();
          expect([await driver.regs.wb_stat.read(), memory.getWord(wbAddress(name, 0x80))]).toEqual([
            0x2000_0000 + master,
            0,
          ]);
          seen.push(error);
          await (aborts && seen.length === failures ? driver.wbAbort() : driver.wbContinue());
        });
        await bus.master(master).writeBurst(base, words);
        await cpu.write(base + 0x80, 7);
        while (seen.length < failures) await serve();
        expect(seen).toEqual(seen.map(() => ({ address: base + 4 * bad, data: words[bad], master })));
        expect(await cpu.read(base + 0x80)).toBe(7);
        const stored = words.map((_, index) => memory.getWord(wbAddress(name, 4 * index)));
        expect(stored).toEqual(words.map((word, index) => (aborts && index >= bad ? 0 : word)));
        expect(await driver.regs.wb_stat.read()).toBe(0);
      },
    );
  },
);

test("the registers name any address, data and master of a failed write, also one that was pipelined", () => {
  const cases = { word: fc.noBias(fc.nat(2 ** 25 - 1)), data: fc.noBias(fc.nat(2 ** 32 - 1)), master: fc.nat(15) };
  return forAll(bridge("shallow"), cases, { runs: 12 }, async (sim, dut, { word, data, master }) => {
    const { bus, cpu, clk, beats, plb } = await start("shallow", sim, dut, { memory: { errors: 1 } });
    const [writer, address] = [bus.master(master), base + 4 * word];
    await Promise.all([
      writer.request({ address: statusBase, size: 1, enables: 0, data: [0, 0, 0, 0] }),
      writer.write(address, data),
    ]);
    await clk.until(dut.plb2wb_irq);
    expect(await cpu.readBurst(statusBase, 3)).toEqual([0x2000_0000 + master, data, address]);
    expect([plb.secondary, beats]).toMatchObject([1, [{ address, data }]]);
  });
});

test("a read that fails or times out flags that word alone, and raises no interrupt", () =>
  forAll(
    bridge("asynchronous"),
    { ...failure, master: fc.nat(2) },
    { runs: 10 },
    async (sim, dut, { spot: { count, bad }, clocks, fault, master }) => {
      const answer = (address) => (address === 4 * bad ? fault : "ack");
      const { bus, memory } = await start("asynchronous", sim, dut, { clocks, memory: { answer }, waive: ["abort"] });
      const words = wordsOf(count);
      words.forEach((word, index) => memory.setWord(4 * index, word));
      const { data, errors } = await bus
        .master(master)
        .request({ address: base, size: 0b1010, enables: (count - 1) << 12 });
      expect([data, errors]).toEqual([words.with(bad, 0), words.map((_, index) => index === bad)]);
      expect(dut.plb2wb_irq.get()).toBe(0);
    },
  ));

test.each([
  ["asynchronous", 10],
  ["narrow", 256],
])("%s: a slave has exactly %i clocks for each beat, and a retry starts them again", async (name, timeout) => {
  const errorsWith = (memory) =>
    withBridge(
      name,
      { memory, waive: ["abort", "stray-answer"] },
      async ({ cpu }) => (await cpu.request({ address: base, size: 1, enables: 0 })).errors,
    );
  // Without waits, the memory answers in the second clock.
  expect(await errorsWith({ waits: timeout - 2, retries: 0.5 })).toEqual([false, false, false, false]);
  expect(await errorsWith({ waits: timeout - 1 })).toEqual([true, true, true, true]);
});

test.each(["asynchronous", "synchronous", "shallow"])("each interrupt edge reaches its handler once: %s", (name) => {
  const { interrupts, interruptLevel = 1 } = options[name];
  const cases = { clocks, levels: arb.list(arb.bits(interrupts), { maxLength: 8 }) };
  return forAll(bridge(name), cases, { runs: 6 }, async (sim, dut, { clocks, levels }) => {
    const { driver, settle } = await start(name, sim, dut, { clocks });
    const ids = Array.from({ length: interrupts }, (_, id) => id);
    const called = [];
    for (const id of ids) driver.connect(id, () => called.push(id));
    let before = 0;
    for (const level of levels) {
      dut.wb_pic_int_i.set(interruptLevel === 1 ? level : 2 ** interrupts - 1 - level);
      const rose = ids.filter((id) => ((level & ~before) >>> (interrupts - 1 - id)) & 1);
      before = level;
      await settle();
      expect(dut.plb2wb_irq.get()).toBe(Number(rose.length > 0));
      expect(await driver.regs.wb_stat.read()).toBe(rose.length > 0 ? 0x8000_0000 : 0);
      expect(await driver.regs.wb_irq.read()).toBe(rose.reduce((mask, id) => mask + 2 ** (31 - id), 0));
      await driver.handleInterrupt();
      expect(called.splice(0)).toEqual(rose);
    }
  });
});

test("events show one at a time, and those that meet a full FIFO add up", () =>
  withBridge("shallow", { memory: { errors: 1 } }, async ({ dut, wbClk, cpu, driver, settle, serve }) => {
    for (const lines of [0b011, 0b101, 0b110, 0b101, 0b110, 0b111]) {
      dut.wb_pic_int_i.set(lines);
      await wbClk.tick(10);
    }
    await cpu.write(base, 5);
    await settle();
    dut.wb_rst_i.set(1);
    await settle();
    const log = [];
    for (const id of [0, 1, 2]) driver.connect(id, () => log.push(id));
    driver.connectWriteErrorHandler(({ data }) => log.push(`error ${data}`));
    driver.connectResetHandler(() => log.push("reset"));
    for (let event = 0; event < 4; event++) await serve().then(() => log.push("|"));
    await settle();
    expect([log.join(" "), dut.plb2wb_irq.get()]).toEqual(["0 | 1 | 2 | error 5 1 2 reset |", 0]);
  }));

test("a Wishbone reset is reported once, and the beat that it interrupts is made again", () =>
  forAll(
    bridge("asynchronous"),
    { clocks, at: fc.nat(20), length: fc.integer({ min: 1, max: 4 }) },
    { runs: 8 },
    async (sim, dut, { clocks, at, length }) => {
      const { cpu, wbClk, driver, serve } = await start("asynchronous", sim, dut, { clocks });
      await cpu.writeBurst(base, wordsOf(16));
      await wbClk.tick(1 + at);
      dut.wb_rst_i.set(1);
      await wbClk.tick(length);
      dut.wb_rst_i.set(0);
      expect(await cpu.readBurst(base, 16)).toEqual(wordsOf(16));
      expect(await driver.regs.wb_stat.read()).toBe(0x4000_0000);
      await expect(serve()).rejects.toThrow("no reset handler is connected");
      driver.connectResetHandler(() => {});
      await serve();
      expect(await driver.regs.wb_stat.read()).toBe(0);
    },
  ));

test("the failed word stays in the registers through later events", () =>
  withBridge("asynchronous", { memory: { errors: 1 } }, async ({ dut, cpu, driver, serve, settle }) => {
    driver.connectWriteErrorHandler(() => driver.wbAbort());
    await cpu
      .write(base + 8, 5)
      .then(serve)
      .then(settle);
    dut.wb_pic_int_i.set(0b1000);
    await settle();
    expect(await cpu.readBurst(statusBase, 4)).toEqual([0x8000_0000, 5, base + 8, 0x8000_0000]);
  }));

test("the PLB reset ends open transfers and drops what is queued", () =>
  withBridge("shallow", { memory: { errors: 1 } }, async ({ sim, dut, clk, bus, cpu, settle }) => {
    sim.fork(() => cpu.writeBurst(base, wordsOf(8)));
    await clk.tick(3);
    sim.fork(() => Promise.all([1, 2].map((id) => bus.master(id).read(base))));
    await settle();
    expect([dut.sl_mbusy.get() >> 14, dut.plb2wb_irq.get()]).toEqual([0b11, 1]);
    dut.splb_rst.set(1);
    await clk.tick();
    expect([dut.sl_mbusy.get(), dut.plb2wb_irq.get(), dut.wb_cyc_o.get()]).toEqual([0, 0, 0]);
  }));

test("a Wishbone bus that stays in reset times out", () =>
  withBridge("narrow", {}, async ({ dut, cpu, wb }) => {
    dut.wb_rst_i.set(1);
    await expect(cpu.read(base)).rejects.toThrow("the PLB read of master 0 at 0xf0000000 failed in word 0");
    expect(wb.cycles).toBe(0);
  }));

test.each(["asynchronous", "synchronous"])(
  "a soft reset drops what is queued, and ends open reads with errors: %s",
  (name) =>
    forAll(bridge(name), { clocks }, { runs: 4 }, async (sim, dut, { clocks }) => {
      const answer = (address) => (address === wbAddress(name, 0) ? "err" : "ack");
      const { bus, cpu, driver, memory, settle, wb } = await start(name, sim, dut, { clocks, memory: { answer } });
      const other = bus.master(1);
      await cpu.writeBurst(base, [1, 2]);
      const reads = [
        other.request({ address: base + 16, size: 1, enables: 0 }),
        other.request({ address: base + 16, enables: 0xf000 }),
      ];
      await settle().then(settle);
      expect(dut.plb2wb_irq.get()).toBe(1);
      // The status burst keeps the write bus busy, so that the soft reset is secondary and the next write follows at once.
      const writes = [
        cpu.request({ address: statusBase, size: 1, enables: 0, data: [0, 0, 0, 0] }),
        driver.softReset(),
        cpu.request({ address: base + 32, size: 2, enables: 0, data: wordsOf(8) }),
      ];
      const [line, single, , , late] = await Promise.all([...reads, ...writes]);
      expect([line.errors, single.errors]).toEqual([[true, true, true, true], [true]]);
      expect(await cpu.readBurst(statusBase, 4)).toEqual([0, 0, 0, 0]);
      expect(late.errors).not.toContain(true);
      expect(await cpu.readLine(base + 32, 8)).toEqual(wordsOf(8));
      await cpu.write(base + 8, 9);
      expect([await cpu.read(base + 8), memory.getWord(wbAddress(name, 4)), wb.err]).toEqual([9, 0, 1]);
    }),
);

test("the driver counts unhandled interrupts, checks ids, and keeps an event that follows its soft reset", () =>
  withBridge("asynchronous", { memory: { errors: 1 } }, async ({ dut, cpu, driver, serve, settle }) => {
    expect(() => driver.connect(4, () => {})).toThrow("below 4, but is 4");
    driver.connect(3, () => driver.softReset().then(settle));
    dut.wb_pic_int_i.set(1);
    await serve();
    driver.disconnect(3);
    await serve();
    expect([driver.unhandledInterrupts, await driver.regs.wb_stat.read()]).toEqual([1, 0]);
    await cpu.write(base + 4, 1);
    await expect(serve()).rejects.toThrow("write at 0xf0000004 failed, and no write-error handler is connected");
  }));
