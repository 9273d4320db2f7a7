import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arb, forAll } from "../property/index.ts";
import { gaps, outputs, run, runIn, system } from "./fixtures/bench.ts";

const onInterrupt = (setUp, handler = "show sys, irq_sm") =>
  `b start | b stop | b handler | b stop | b stop | handler: ${handler} | dec r7, r7, #2 | retxi r7
  start: ${setUp} | li r1, 0xe800 | stsr r1`;

test("each register resets, keeps its writable bits, and is written alone", async () => {
  const writable = {
    c0: [0xff00, 0xffff, 0xffff, 0xffff, 0xffff, 0xffff, 0xffff, 0],
    c2: [0, 0xffff, 0xff57, 0, 0x00ff, 0, undefined, 0xff00],
    c3: [0x1f38, 0xffff, 0xffff, 0xffff, 0, 0xffff, 0, 0],
  };
  const places = Object.entries(writable).flatMap(([module, masks]) =>
    masks.map((mask, register) => ({ at: `${module}, ${register}`, mask })).filter(({ mask }) => mask !== undefined),
  );
  const showAll = places.map(({ at }) => `show ${at}`).join("|");
  expect(await outputs(showAll)).toEqual(places.map(() => 0));
  for (const { at, mask } of places.filter((place) => place.mask !== 0)) {
    // The threshold would start the count, and a level would set a source; each is read before it can show.
    const others = places.filter((place) => place.at !== at && !(at === "c0, 3" && place.at === "c0, 2"));
    const source = `put ${at}, 0xaaaa | show ${at} | put ${at}, 0x5555 | show ${at} | ${others.map((place) => `show ${place.at}`).join("|")}`;
    expect(await outputs(source), at).toEqual([mask & 0xaaaa, mask & 0x5555, ...others.map(() => 0)]);
  }
});

describe("the interrupt controller", () => {
  const steps = (values) => async (_sim, dut, clk) => {
    for (const value of values) {
      dut.irq.set(value);
      await clk.tick(40);
    }
  };
  const watching = (conf, mask = 0xc000) => onInterrupt(`put sys, irq_conf, ${conf} | put sys, irq_sm, ${mask}`);

  test("it takes rising and falling edges", async () =>
    expect(await outputs(watching(0x4000), steps([0, 3, 1, 0, 1]))).toEqual([0xc006, 0xc007, 0xc006]));

  test("events on a disabled channel are lost", async () =>
    expect(
      await outputs(
        `put sys, irq_conf, 0xc000 | .space 60 | put sys, irq_sm, 0xc000 | .space 5 | show sys, irq_sm`,
        steps([0, 3]),
      ),
    ).toEqual([0xc000]));

  test.each([
    ["high", 0x8080, [0, 2, 0]],
    ["low", 0x0080, [2, 0, 2]],
  ])("a %s level asks again while it lasts", async (_name, conf, levels) => {
    const values = await outputs(watching(conf, 0x8000), steps(levels));
    expect(values.length).toBeGreaterThanOrEqual(3);
    expect(new Set(values)).toEqual(new Set([0x8007]));
  });

  test("the latched source stays, the lowest follows, and disabling clears nothing", async () => {
    const source = `put sys, irq_conf, 0xff00 | put sys, irq_sm, 0xe000 | .space 170 | put sys, irq_sm, 0 | ${"show sys, irq_sm | nop |".repeat(4)}`;
    const events = async (sim, dut, clk) => {
      await steps([0, 2, 3])(sim, dut, clk);
      dut.port_in.set(0x100);
    };
    expect(await outputs(source, events)).toEqual([7, 5, 6, 6]);
  });

  test.each([
    [1, "put wb, wb_ctrl, 0x20 | cdp #1, wb, wb, #0"],
    [3, "put com, uart_prsc, 9 | put com, com_ctrl, 0x40 | put com, uart_rtx_sd, 1"],
    [4, "put com, com_ctrl, 0x3700 | put com, spi_data, 1"],
  ])("channel %i reports its unit once, and ends a sleep", async (channel, start) => {
    const setUp = `put sys, irq_conf, 0xff00 | put sys, irq_sm, 0xfb00 | ${start} | li r1, 0xe000 | stsr r1 | sleep`;
    expect(await outputs(onInterrupt(setUp))).toEqual([0xfb00 + channel]);
  });

  test("channel 5 reports each change of the parallel input", async () => {
    const changes = async (_sim, dut, clk) => {
      for (const value of [0, 0x8000, 0x8000, 0x8001, 1]) {
        dut.port_in.set(value);
        await clk.tick(30);
      }
    };
    expect(await outputs(watching(0xff00, 0x2000), changes)).toEqual([0x2005, 0x2005, 0x2005]);
  });
});

describe("the timer", () => {
  test("its period is (prescaler + 1) × threshold, or threshold + 1", () =>
    forAll(
      system,
      { prescaler: fc.nat(5), threshold: fc.integer({ min: 20, max: 300 }) },
      { runs: 12 },
      async (sim, dut, { prescaler, threshold }) => {
        const setUp = `put sys, irq_conf, 0x100 | put sys, irq_sm, 0x100 | put sys, timer_prsc, ${prescaler} | put sys, timer_thr, ${threshold}`;
        const source = `${setUp} | li r1, 0xe000 | stsr r1 | ${"sleep | show sys, irq_sm | nop | nop |".repeat(3)} put sys, timer_thr, 0`;
        const period = prescaler === 0 ? threshold + 1 : (prescaler + 1) * threshold;
        expect(gaps((await runIn(sim, dut, source)).cycles)).toEqual([period, period]);
      },
    ));

  test("a write to the threshold or prescaler keeps the count, and threshold 0 stops it", async () => {
    const source = `put sys, timer_cnt, 500 | .space 9 | show sys, timer_cnt | put sys, timer_prsc, 99 | put sys, timer_thr, 600
      .space 250 | put sys, timer_thr, 0 | .space 150 | show sys, timer_cnt`;
    expect(await outputs(source)).toEqual([500, 502]);
  });

  test.each(["timer_cnt, 0", "timer_thr, 9", "timer_prsc, 29"])(
    "a write of %s starts the prescaler again",
    async (write) =>
      expect(
        await outputs(
          `put sys, timer_prsc, 29 | put sys, timer_thr, 9 | ${`.space 20 | put sys, ${write} |`.repeat(3)} show sys, timer_cnt`,
        ),
      ).toEqual([0]),
  );

  test("a program that jumps to itself goes on while the timer can interrupt it", async () => {
    const handler = "show sys, irq_sm | inc r2, r2, #1 | stbi r2, #1 | bts #+2 | mcr #1, sys, r3, timer_thr";
    const { values } = await run(
      onInterrupt("put sys, irq_conf, 0x100 | put sys, irq_sm, 0x100 | put sys, timer_thr, 200", handler),
    );
    expect(values).toEqual([0x100, 0x100]);
  });
});

describe("the LFSR", () => {
  test("it steps after each read", async () =>
    expect(
      await outputs(`put sys, lfsr_poly, 0x3400 | put sys, lfsr_data, 0xace1 | ${"show sys, lfsr_data |".repeat(4)}`),
    ).toEqual([0xace1, 0xe270, 0x7138, 0x389c]));

  test("with bit 15 it steps at every clock", () =>
    forAll(
      system,
      { taps: arb.bits(15), seed: arb.bits(16), clocks: fc.nat(20) },
      { runs: 10 },
      async (sim, dut, { taps, seed, clocks }) => {
        let state = seed;
        for (let step = 0; step < clocks; step++) state = (state >> 1) ^ (state % 2 ? taps | 0x8000 : 0);
        const source = `put sys, lfsr_poly, ${taps | 0x8000} | put sys, lfsr_data, ${seed} | .space ${clocks} | show sys, lfsr_data`;
        expect((await runIn(sim, dut, source)).values).toEqual([state]);
      },
    ));
});

test("a reset in the middle of everything brings back the state of power-up", async () => {
  const places = ["c0", "c1", "c2", "c3"].flatMap((module) => [0, 1, 2, 3, 4, 5, 6, 7].map((at) => `${module}, ${at}`));
  const dirty = places.filter((place) => !["c1, 1", "c2, 6"].includes(place)).map((place) => `put ${place}, 0x7fdf`);
  const source = `ldsr r1 | out r1 | ${places.map((place) => `show ${place}`).join("|")} | ${dirty.join("|")}
    cdp #1, wb, wb, #1 | put com, uart_rtx_sd, 0 | staf #31, sys_flags`;
  const values = await outputs(source, async (sim, dut, clk) => {
    await clk.until(sim.probe("core.halted"));
    expect([dut.wb.cyc.get(), dut.uart.tx.get(), dut.sys_out.get()]).toEqual([1, 0, 0x7f]);
    dut.rst.set(1);
    await clk.tick();
    dut.rst.set(0);
    expect([dut.wb.cyc.get(), dut.uart.tx.get(), dut.sys_out.get()]).toEqual([0, 1, 0]);
  });
  expect(values.length).toBe(2 * 33);
  expect(values.slice(33)).toEqual(values.slice(0, 33));
});

test("the timer's prescaler counts through all its bits", async () => {
  const source = `put sys, irq_conf, 0x100 | put sys, irq_sm, 0x100 | put sys, timer_prsc, 0x8123 | put sys, timer_thr, 1
    li r1, 0xe000 | stsr r1 | ${"sleep | show sys, irq_sm | nop | nop |".repeat(2)} put sys, timer_thr, 0`;
  expect(gaps((await run(source, (_sim, _dut, clk) => clk.tick(60_000))).cycles)).toEqual([0x8124]);
});
