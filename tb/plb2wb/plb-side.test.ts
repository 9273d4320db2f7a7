import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { plb2wb, plb2wbRegisters } from "../../rtl/plb2wb/index.ts";
import { checkCrossings, DesignError, simulate } from "../../sim/index.ts";
import { registerMarkdown } from "../models/registers/documents.ts";
import { base, bridge, statusBase, withBridge } from "./fixtures/systems.ts";

/** The clocks in which each signal is high, counted from the first address acknowledge. */
async function timing({ sim, clk, dut }, names, run) {
  const highs = Object.fromEntries(names.map((name) => [name, []]));
  let clock = -1;
  const stop = sim.onEdge(clk, () => {
    if (clock >= 0 || dut.sl_addrack.get() === 1) clock++;
    for (const name of names) if (dut[`sl_${name}`].get() !== 0) highs[name].push(clock);
  });
  await run();
  await clk.tick(2);
  stop();
  return highs;
}

test("writes take a clock a word, from the address acknowledge on and back to back", () =>
  withBridge("asynchronous", {}, async (bench) => {
    const { cpu } = bench;
    const run = () =>
      Promise.all([
        cpu.write(base, 1),
        cpu.writeBurst(base, [1, 2]),
        cpu.writeLine(base, [1, 2, 3, 4]),
        cpu.write(base, 1),
      ]);
    expect(await timing(bench, ["addrack", "wrdack", "wrcomp", "wrbterm", "wait"], run)).toEqual({
      addrack: [0, 1, 2, 4],
      wrdack: [0, 1, 2, 3, 4, 5, 6, 7],
      wrcomp: [0, 2, 6, 7],
      wrbterm: [1],
      wait: [],
    });
  }));

test("status reads come two clocks after the address acknowledge, and a pipelined one needs no turn-around", () =>
  withBridge("asynchronous", {}, async (bench) => {
    const { cpu } = bench;
    const names = ["rddack", "rdcomp", "rdbterm"];
    expect(await timing(bench, names, () => cpu.read(statusBase))).toEqual({ rddack: [2], rdcomp: [1], rdbterm: [] });
    const run = () => Promise.all([cpu.readBurst(statusBase, 3), cpu.readBurst(statusBase, 2)]);
    expect(await timing(bench, names, run)).toEqual({ rddack: [2, 3, 4, 5, 6], rdcomp: [3, 5], rdbterm: [3, 5] });
  }));

// A clock each for the address FIFO, idle, the wait state, the answer and rdComp; two more for each crossing.
test.each([
  ["synchronous", 5],
  ["asynchronous", 9],
])("%s: with equal clocks and one wait state, a single read has its word in clock %i", (name, clock) =>
  withBridge(name, { clocks: [{ period: "10ns" }, { period: "10ns" }] }, async (bench) => {
    expect(await timing(bench, ["rddack"], () => bench.cpu.read(base))).toEqual({ rddack: [clock] });
  }),
);

test("requests that are not for the bridge get no answer at all", async () => {
  const ignored = (name, requests) =>
    withBridge(name, {}, async ({ cpu, plb }) => {
      for (const request of requests) await cpu.request({ address: base, enables: 0xf000, ...request });
      await cpu.read(0xf7ff_fffc);
      expect(plb).toEqual({ primary: 1, secondary: 0, waits: 0, beats: 1 });
    });
  await ignored("asynchronous", [
    ...[base - 4, statusBase + 16, 0].map((address) => ({ address })),
    ...[4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 15].map((size) => ({ size })),
    ...[1, 2, 3, 4, 5, 7].map((type) => ({ type })),
    { size: 0b1010, enables: 0x0fff },
  ]);
  await ignored(
    "simple",
    [1, 2, 3, 10].map((size) => ({ size })),
  );
});

test("a request that finds the address FIFO full waits past the bus's time-out, and status requests need no room", () =>
  withBridge(
    "shallow",
    { memory: { answer: (address) => (address === base ? "err" : "ack") } },
    async ({ cpu, driver, plb, clk, wbClk, settle }) => {
      await Promise.all([cpu.write(base, 1), cpu.write(base + 4, 2)]).then(settle);
      expect(await driver.regs.wb_dat.read()).toBe(1);
      wbClk.stop();
      await driver.wbAbort();
      const third = cpu.write(base + 8, 3);
      await clk.tick(40);
      wbClk.start();
      await third;
      expect(plb.waits).toBeGreaterThan(16);
      expect(await cpu.readBurst(base + 4, 2)).toEqual([2, 3]);
    },
  ));

test("commands wait for room in their FIFO", () =>
  withBridge("shallow", {}, async ({ driver, clk, wbClk, plb }) => {
    wbClk.stop();
    const commands = Promise.all([
      driver.wbAbort(),
      driver.wbContinue(),
      driver.regs.wb_stat.write(0),
      driver.wbAbort(),
    ]);
    await clk.tick(30);
    expect(plb.beats).toBe(3);
    wbClk.start();
    await commands;
    expect(plb.beats).toBe(4);
  }));

test("lines and bursts cycle through the status registers, and cannot write them", () =>
  withBridge("asynchronous", { memory: { errors: 1 } }, async ({ bus, cpu, settle }) => {
    await bus.master(2).write(base + 0x24, 0xabcd);
    await settle();
    const registers = [0x2000_0002, 0xabcd, base + 0x24, 0];
    for (const [size, enables] of [
      [1, 0],
      [0b1010, 0x3000],
    ]) {
      const { errors } = await bus.master(1).request({ address: statusBase, size, enables, data: [0, 0, 0, 0] });
      expect(errors).toEqual([true, true, true, true]);
    }
    await settle();
    expect(await cpu.readLine(statusBase + 8, 8)).toEqual([...registers, ...registers]);
    expect(await cpu.readBurst(statusBase + 12, 3)).toEqual([0, 0x2000_0002, 0xabcd]);
  }));

test("a wide master's bytes take a request for each word, and read data is on every lane", () =>
  withBridge("asynchronous", {}, async ({ bus, beats, memory, clk, dut }) => {
    const bytes = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
    await bus.master(2).writeBytes(base + 3, bytes);
    expect(await bus.master(2).readBytes(base + 2, 12)).toEqual([0, ...bytes, 0]);
    expect([...memory.bytes.dump(2, 12)]).toEqual([0, ...bytes, 0]);
    expect(beats.slice(0, 4).map(({ sel }) => sel)).toEqual([0b0001, 0b1111, 0b1111, 0b1000]);
    const [lanes] = await Promise.all([
      clk.until(dut.sl_rdcomp).then(() => dut.sl_rddbus.getBig()),
      bus.master(0).read(base + 4),
    ]);
    expect(lanes).toBe(0x02030405_02030405_02030405_02030405n);
    expect([dut.sl_rearbitrate.get(), dut.sl_mirq.get()]).toEqual([0, 0]);
  }));

test.each([
  [0, "plb_wrprim", "sl_wrdack", 1],
  [1, "plb_rdprim", "sl_rddack", 3],
])(
  "behind another slave's transfer, a secondary request waits for its own promotion: rnw %i",
  (rnw, prim, dack, delay) =>
    simulate(bridge("narrow"), async (sim, dut) => {
      const clk = sim.clock(dut.splb_clk, { period: "10ns" });
      const pulse = async (pin) => {
        pin.set(1);
        const { sl_addrack } = await clk.sample({ sl_addrack: dut.sl_addrack });
        pin.set(0);
        return sl_addrack;
      };
      dut.plb_abus.set(statusBase);
      dut.plb_rnw.set(rnw);
      await pulse(dut[prim]);
      expect([await pulse(dut.plb_savalid), await pulse(dut.plb_savalid)]).toEqual([1, 0]);
      await pulse(rnw === 1 ? dut.plb_wrprim : dut.plb_rdprim);
      await clk.tick(10);
      expect(dut.sl_mbusy.get()).toBe(1);
      await pulse(dut[prim]);
      expect(await clk.until(dut[dack])).toBe(delay);
      dut.splb_rst.set(1);
      expect(await pulse(dut.plb_pavalid)).toBe(0);
    }),
);

test("err outranks rty, which outranks ack", () =>
  withBridge(
    "narrow",
    { memory: { answer: () => "none" }, waive: ["two-answers"] },
    async ({ dut, wbClk, cpu, wb }) => {
      const read = cpu.request({ address: base, enables: 15 });
      for (const pins of [
        [dut.wb_ack_i, dut.wb_rty_i],
        [dut.wb_ack_i, dut.wb_rty_i, dut.wb_err_i],
      ]) {
        await wbClk.until(dut.wb_stb_o, { limit: 20 });
        for (const pin of pins) pin.set(1);
        await wbClk.tick();
        for (const pin of pins) pin.set(0);
        expect(dut.wb_cyc_o.get()).toBe(0);
      }
      expect([(await read).errors, wb.cycles]).toEqual([[true], 2]);
    },
  ));

test.each(["synchronous", "shallow"])("the clock crossings are safe: %s", (name) => {
  expect(checkCrossings(bridge(name)).findings).toEqual([]);
});

test.each([
  [{ dataWidth: 16 }, "must be 32, 64 or 128, but is 16"],
  [{ masters: 17 }, "masters must be a whole number from 1 to 16, but is 17"],
  [{ timeout: 1 }, "timeout must be a whole number from 2 to 256"],
  [{ interrupts: 33 }, "interrupts must be a whole number from 0 to 32"],
  [{ interruptLevel: 2 }, "interruptLevel must be"],
  [{ offset: 2 }, "offset must be a multiple of 4"],
  [{ depths: { read: 5 } }, "depths.read must be a power of two, but is 5"],
  [{ depths: { reed: 4 } }, 'no FIFO "reed"'],
  [{ pipeline: false }, 'no option "pipeline"'],
  [{ window: { base: 0, high: 0x1000 } }, "window must cover whole blocks of 64 bytes, but is 0x0 to 0x1000"],
  [{ window: { base: 64, high: 63 } }, "window.high must be a whole number from 64"],
  [{ status: { base, high: base + 15 } }, "must not overlap, but both hold 0xf0000000"],
])("%j is refused", (options, message) => {
  expect(() => plb2wb(options)).toThrow(DesignError);
  expect(() => plb2wb(options)).toThrow(message);
});

test("the doc page has the register table", () => {
  const squeeze = (markdown) => markdown.replaceAll(/[ -]+/g, "");
  const page = readFileSync(new URL("../../docs/cores/plb2wb.md", import.meta.url), "utf8");
  expect(squeeze(page)).toContain(squeeze(registerMarkdown(plb2wbRegisters)));
});
