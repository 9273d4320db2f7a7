import { describe, expect, test } from "vitest";
import { setups, states, valuesOf, withRig } from "./fixtures/rig.ts";

const check = (name, body, models) => test(name, () => withRig(setups.usual, body, models));

describe("the request and acknowledge pins", () => {
  check(
    "a request is acknowledged, and withdrawing it clears the completion",
    async ({ sim, end, load, dut, clk, ended, regs, dma }) => {
      const copy = { from: end("a"), to: end("b"), size: 8 };
      await load(1, [copy]);
      dut.dma_req.set(2);
      await clk.tick(40);
      expect(copy.to.log).toEqual([]);
      await regs.gcontrol.modify({ chmask: 0 });
      for (const total of [8, 16]) {
        dut.dma_req.set(2);
        await ended(1);
        await clk.tick(40);
        expect([dut.dma_ack.get(), dut.event.get(), copy.to.log.length]).toEqual([2, 2, total]);
        dut.dma_req.set(0);
        await clk.tick();
        expect([dut.dma_ack.get(), dut.event.get()]).toEqual([0, 0]);
      }
      await dma.start(1);
      await sim.changed(dut.event);
      expect([dut.dma_ack.get(), dut.event.get()]).toEqual([0, 2]);
    },
  );

  check("a pulse gets a pulse, and leaves the completion for software", async ({ end, load, dut, clk, ended, dma }) => {
    await load(0, [{ from: end("a"), to: end("b"), size: 8 }], { pin: true });
    dut.dma_req.set(1);
    await clk.tick();
    dut.dma_req.set(0);
    await clk.until(() => dut.dma_ack.get() === 1);
    await clk.tick();
    expect([dut.dma_ack.get(), dut.event.get()]).toEqual([0, 1]);
    await dma.start(0);
    expect(dut.event.get()).toBe(0);
    await ended(0);
  });
});

describe("retries", () => {
  const refusing = (counts) => (beat) => (counts[beat]-- > 0 ? "retry" : undefined);

  test.each([0, 3, 15])("a threshold of %i allows that many in each burst, and no more", (retries) =>
    withRig(setups.usual, async ({ end, load, run, dut, clk }) => {
      const from = end("a", { answer: refusing({ 0: retries, 3: retries, 5: retries + 1 }) });
      const to = end("b");
      await load(0, [{ from, to, size: 32, burst: 8, retries }]);
      expect(await run(0)).toMatchObject({ errors: 8, rtrycnt: retries + 1, state: states.frozen, xfercomp: 0 });
      await clk.tick(40);
      expect([dut.error.get(), valuesOf(to)]).toEqual([1, from.data.slice(0, 20)]);
    }),
  );

  check(
    "a hardware retry waits for the pin, and goes on from the same beat",
    async ({ end, load, dma, dut, clk, status, ended, regs, run }) => {
      const [from, to] = [end("a", { width: 8, answer: refusing({ 6: 1 }) }), end("b")];
      await load(0, [{ from, to, size: 16 }], { pin: true });
      await load(1, [{ from: end("a"), to: end("b"), size: 64 }]);
      await dma.start(0);
      await clk.tick(80);
      expect(await status(0)).toMatchObject({ state: states.waiting, request: 0, xfercomp: 0, errors: 0, rtrycnt: 0 });
      const { cursrc, curdst, curxfercnt } = regs.channel[0];
      expect([await cursrc.read(), await curdst.read(), await curxfercnt.read()]).toEqual([
        from.address + 6,
        to.address + 4,
        4,
      ]);
      await run(1);
      dut.dma_req.set(1);
      await ended(0);
      expect([dut.dma_ack.get(), valuesOf(to)]).toEqual([1, from.data.slice(0, 16)]);
    },
  );

  check(
    "a split burst that waits to be drained shows where each end stands",
    async ({ end, load, dma, clk, regs, run }) => {
      const [from, to] = [end("a"), end("a", { mode: "constant", answer: refusing({ 5: 1 }) })];
      await load(0, [{ from, to, size: 48, burst: 16 }]);
      await dma.start(0);
      await clk.tick(150);
      const { cursrc, curdst, curxfercnt } = regs.channel[0];
      expect([await cursrc.read(), await curdst.read(), await curxfercnt.read()]).toEqual([
        from.address + 32,
        to.address,
        20,
      ]);
      await run(0);
      expect(valuesOf(to)).toEqual(from.data.slice(0, 48));
    },
  );
});

describe("errors", () => {
  check(
    "a channel stays frozen until it is disabled, and both masks hide its pin",
    async ({ end, load, run, regs, dut, dma, clk, status }) => {
      let broken = true;
      const [from, to] = [end("a", { answer: (beat) => (broken && beat === 5 ? "err" : undefined) }), end("b")];
      await load(2, [{ from, to, size: 32 }]);
      await run(2);
      expect(valuesOf(to)).toEqual(from.data.slice(0, 20));
      const own = regs.channel[2];
      const shown = async () => [(await regs.gerror.fields()).cherr, dut.error.get()];
      expect(await shown()).toEqual([4, 4]);
      await regs.gerror.write({ cherrmsk: 4 });
      expect(await shown()).toEqual([4, 0]);
      await regs.gerror.write({ cherrmsk: 0 });
      await own.control.modify({ errmask: 1 });
      expect(await shown()).toEqual([0, 0]);
      await own.control.modify({ errmask: 0xfe, prigrp: 2 });
      await own.status.write({ errors: 0x1e });
      expect(await shown()).toEqual([4, 4]);
      await own.status.write({ errors: 1 });
      broken = false;
      await dma.start(2);
      await clk.tick(40);
      expect(await status(2)).toMatchObject({ state: states.frozen, errors: 0, request: 1 });

      await regs.gcontrol.modify({ chenable: 0 });
      expect([await own.status.read(), await own.cursrc.read(), await own.curxfercnt.read()]).toEqual([0, 0, 0]);
      expect(await own.control.fields()).toEqual({ prigrp: 2, errmask: 0xff, bdbase: 8 });
      await regs.gcontrol.modify({ chenable: 4 });
      await run(2);
      expect(to.log.slice(20)).toEqual(from.data.slice(20, 52).map((byte, at) => [to.address + at, byte]));
    },
  );

  check(
    "a silent slave times out after 20 clocks, and one that takes 20 does not",
    async ({ sim, end, load, run, dut, clk, regs, status }) => {
      let strobes = 0;
      sim.onEdge(clk, () => void (strobes += dut.b.stb.get()));
      await load(0, [{ from: end("a"), to: end("b", { answer: () => "none" }), size: 4 }]);
      expect(await run(0)).toMatchObject({ errors: 4, state: states.frozen });
      expect([strobes, dut.b.cyc.get()]).toEqual([20, 0]);
      await regs.gcontrol.write({});
      expect(await status(0)).toMatchObject({ errors: 0 });

      sim.fork(async () => {
        await clk.until(dut.b.stb);
        await clk.tick(18);
        dut.b.ack.set(1);
        await clk.tick();
        dut.b.ack.set(0);
      });
      await load(0, []);
      expect(await run(0)).toMatchObject({ errors: 0, xfercomp: 1 });
    },
    { waive: ["abort"] },
  );

  const [a, b, pb] = [{ bus: "a" }, { bus: "b" }, { bus: "pb" }];
  test.each([
    ["a source wider than its bus", "usual", { from: { bus: "a", width: 64 }, to: b }],
    ["a destination wider than its bus", "usual", { from: a, to: { bus: "b", width: 64 } }],
    ["the packet buffer at both ends", "usual", { from: pb, to: pb }],
    [
      "a direct transfer past the packet buffer",
      "usual",
      { from: a, to: pb, size: 20, burst: 4 },
      { packetOffset: 1008 },
    ],
    ["a split burst past the packet buffer", "usual", { from: a, to: a, size: 20 }, { packetOffset: 1008 }],
    ["an offset that would wrap round", "usual", { from: pb, to: a }, { packetOffset: 0xffff_fff8 }],
    ["a reserved bus", "usual", { from: a, to: b }, {}, { dst_bus: 3 }],
    ["a reserved address mode", "usual", { from: a, to: b }, {}, { srcincr: 3 }],
    ["a bus that is not built", "oneBus", { from: a, to: b }],
    ["a packet buffer that is not built", "noPacketBuffer", { from: b, to: b, size: 0 }],
  ])("%s is out of range, and touches no bus", (_, name, descriptor, setup = {}, fields = {}) =>
    withRig(setups[name], async ({ load, run, dma, buses }) => {
      await load(0, [{ size: 16, ...descriptor }], setup);
      await dma.descriptor(0).config0.modify(fields);
      expect(await run(0)).toMatchObject({ errors: 2, state: states.frozen });
      expect(buses.a.counts.cycles).toBe(0);
    }),
  );

  check(
    "the very end of the packet buffer and of the descriptors can be used, and no more",
    async ({ end, load, run, regs, table, packets }) => {
      const [from, to] = [end("a"), end("a")];
      await load(0, [{ from, to, size: 48, burst: 16, last: false }], { first: 23, packetOffset: 1008 + 3 });
      expect(await run(0)).toMatchObject({ errors: 2, state: states.frozen });
      expect(valuesOf(to)).toEqual(from.data.slice(0, 48));
      expect(await regs.channel[0].curxfercnt.fields()).toEqual({ cnt: 0, curr_bd: 24 });
      expect(await regs.channel[0].cursrc.read()).toBe(0);
      expect([...new Set(table.reads)]).toEqual([92, 93, 94, 95]);
      expect(packets.reads).toEqual([0, 1, 2].flatMap(() => [1008, 1012, 1016, 1020]));
    },
  );
});

describe("descriptors", () => {
  check(
    "bd_next chooses where the next transfer starts, also after an end of data",
    async ({ end, load, run, regs }) => {
      const chain = [
        { from: end("a"), to: end("b"), size: 4, last: true, continues: true },
        { from: end("a", { eodBeat: 1 }), to: end("b"), size: 64, continues: true },
        { from: end("a"), to: end("b"), size: 4 },
      ];
      await load(1, chain);
      const lengths = () => chain.map(({ to }) => to.log.length);
      expect([(await run(1)).eod, lengths()]).toEqual([0, [4, 0, 0]]);
      expect([(await run(1)).eod, lengths()]).toEqual([1, [4, 8, 0]]);
      await regs.channel[1].status.write({ clrcomp: 1 });
      expect(await regs.channel[1].status.fields()).toMatchObject({ eod: 0, xfercomp: 0 });
      expect([(await run(1)).eod, lengths()]).toEqual([0, [4, 8, 4]]);
      expect([(await run(1)).eod, lengths()]).toEqual([0, [8, 8, 4]]);
    },
    { waive: ["burst-end"] },
  );

  check(
    "an unavailable buffer ends the transfer, and the next one starts there",
    async ({ sim, clk, dut, end, load, run, dma, regs }) => {
      let pulses = 0;
      sim.onEdge(clk, () => void (pulses += dut.bd_err.get()));
      const chain = [true, undefined, false].map((available) => ({
        from: end("a"),
        to: end("a"),
        size: 16,
        burst: 8,
        available,
      }));
      await load(0, chain);
      await dma.descriptor(1).config0.modify({ bd_status: 1 });
      expect(await run(0)).toMatchObject({ errors: 16, xfercomp: 1, request: 0, state: states.idle });
      const available = async (index) => (await dma.descriptor(index).config0.fields()).bd_status;
      expect([await available(0), await available(1), pulses]).toEqual([0, 1, 1]);
      expect(chain.map(({ to }) => to.log.length)).toEqual([16, 16, 0]);
      await regs.channel[0].status.write({ errors: 16 });
      await dma.descriptor(2).config0.modify({ bd_status: 1 });
      expect(await run(0)).toMatchObject({ errors: 0, xfercomp: 1 });
      expect([chain.map(({ to }) => to.log.length), await available(2), pulses]).toEqual([[16, 16, 16], 0, 1]);
    },
  );

  test("without the option, the buffer status is neither checked nor changed", () =>
    withRig(setups.narrowA, async ({ end, load, run, dma }) => {
      await load(
        0,
        [false, true].map((available) => ({ from: end("a"), to: end("b"), size: 8, available })),
      );
      expect(await run(0)).toMatchObject({ errors: 0, xfercomp: 1 });
      expect(await dma.descriptor(1).config0.fields()).toMatchObject({ bd_status: 1 });
    }));

  check("software's writes are not lost to the engine's write of a status", async ({ end, load, dma, clk, ended }) => {
    const copy = { from: end("a"), to: end("b"), size: 4, available: true };
    for (let delay = 10; delay < 25; delay++) {
      await load(0, [copy]);
      await dma.start(0);
      await clk.tick(delay);
      await dma.descriptor(9).src_addr.write(delay);
      await ended(0);
      expect(await dma.descriptor(9).src_addr.read()).toBe(delay);
      expect(await dma.descriptor(0).config0.fields()).toMatchObject({ bd_status: 0 });
    }
  });
});

describe("stopping", () => {
  check("a masked channel keeps its place", async ({ end, load, dma, regs, clk, status, ended }) => {
    const [from, to] = [end("a"), end("b")];
    await load(1, [{ from, to, size: 128, burst: 16 }]);
    await dma.start(1);
    await clk.until(() => to.beats.length === 5);
    await regs.garbiter.write({ charbmsk: 2 });
    await clk.tick(100);
    expect([to.log.length, await status(1)]).toMatchObject([32, { state: states.pending, request: 1 }]);
    await regs.garbiter.write(0);
    await ended(1);
    expect(valuesOf(to)).toEqual(from.data.slice(0, 128));
  });

  check(
    "a channel that is disabled in a burst ends it properly, and reports nothing",
    async ({ end, load, dma, regs, clk, status, dut, run }) => {
      for (const [size, beats] of [
        [256, 8],
        [32, 5],
        [32, 6],
        [32, 7],
      ]) {
        const [from, to] = [end("a"), end("b")];
        await load(0, [{ from, to, size, available: true }]);
        await dma.start(0);
        await clk.until(() => to.beats.length === beats);
        await regs.gcontrol.write({ chenable: 0 });
        await regs.gcontrol.write({ chenable: 1 });
        await clk.tick(80);
        expect(from.beats.length).toBeLessThan(20);
        expect([dut.a.cyc.get(), dut.b.cyc.get()]).toEqual([0, 0]);
        expect(await status(0)).toMatchObject({ state: states.idle, xfercomp: 0 });
        expect(await dma.descriptor(0).config0.fields()).toMatchObject({ bd_status: 1 });
        const before = to.log.length;
        await run(0);
        expect([to.log.length - before, to.log[before][0]]).toEqual([size, to.address]);
      }
    },
  );

  test.each([
    ["a", "aenable", "b"],
    ["b", "benable", "a"],
  ])("while master %s is disabled its transfers wait, and others go on", (bus, enable, other) =>
    withRig(
      setups.usual,
      async ({ end, load, dma, regs, clk, dut, buses, run, ended }) => {
        const [from, to] = [end("a"), end("b")];
        await load(0, [{ from, to, size: 256 }]);
        await load(1, [{ from: end(other), to: end(other), size: 8 }]);
        await dma.start(0);
        await clk.until(() => to.beats.length === 9);
        await regs.gstatus.modify({ [enable]: 0 });
        expect(dut[bus].cyc.get()).toBe(0);
        await clk.tick(20);
        const cycles = buses.a.counts.cycles + buses.b.counts.cycles;
        await run(1);
        expect(buses.a.counts.cycles + buses.b.counts.cycles).toBe(cycles + 2);
        await dma.enable();
        await ended(0);
        expect(valuesOf(to)).toEqual(from.data);
      },
      { waive: ["abort", "burst-end"] },
    ),
  );

  test("disabling the controller frees it from a slave that never answers", () =>
    withRig(
      setups.narrowA,
      async ({ end, load, dma, regs, clk, dut, status, run }) => {
        let stuck = true;
        const answer = () => (stuck ? "none" : undefined);
        await load(0, [{ from: end("a", { answer }), to: end("b"), size: 8 }]);
        await dma.start(0);
        await clk.tick(100);
        expect([dut.a.stb.get(), dut.b.cyc.get(), dut.b.lock.get(), await status(0)]).toMatchObject([
          1,
          1,
          1,
          { state: states.active },
        ]);
        await regs.gstatus.modify({ genable: 0 });
        expect([dut.a.cyc.get(), dut.b.cyc.get(), await regs.channel[0].status.read()]).toEqual([0, 0, 1]);
        stuck = false;
        await dma.enable();
        expect(await run(0)).toMatchObject({ xfercomp: 1 });
      },
      { waive: ["abort"] },
    ));
});
