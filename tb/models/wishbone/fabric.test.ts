import { describe, expect, test } from "vitest";
import {
  wishbone,
  wishboneArbiter,
  wishboneClassicToPipelined,
  wishboneClockBridge,
  wishboneDecoder,
  wishbonePipelinedToClassic,
  wishboneRam,
} from "../../../rtl/lib/buses.ts";
import { checkCrossings, defineModule, flip, input, instance, simulate } from "../../../sim/index.ts";
import { wishboneMaster, wishboneMemory, wishboneMonitor, wishboneProbes } from "../index.ts";
import { traffic } from "./fixtures/traffic.ts";

const slowMemory = (pipelined) => ({ pipelined, waits: [0, 2], retries: 0.1, stalls: pipelined ? 0.3 : 0 });

describe.each([false, true])("pipelined: %s", (pipelined) => {
  const regions = { ram: { base: 0x1000, size: 0x100 }, far: { base: 0x80000000, size: 0x80000000 } };
  const ports = { clk: input(1), rst: input(1), masters: [0, 1, 2].map(() => flip(wishbone())), far: wishbone() };
  const system = defineModule("system", ports, ({ clk, rst, masters, far }) => {
    const arbiter = instance("arbiter", wishboneArbiter({ masters: 3 }), { clk, rst, masters });
    const decoder = instance("decoder", wishboneDecoder({ regions, pipelined }), {
      clk,
      rst,
      master: arbiter.slave,
      slaves: { far },
    });
    instance("ram", wishboneRam({ size: 0x100, pipelined, init: [5] }), { clk, rst, wb: decoder.slaves.ram });
  });
  const run = (engine, pauses, body) =>
    simulate(system, { engine }, (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const order = [];
      for (const pins of [...dut.masters, dut.far, wishboneProbes(sim, "ram.wb")])
        wishboneMonitor(sim, clk, pins, { pipelined });
      wishboneMonitor(sim, clk, wishboneProbes(sim, "arbiter.slave"), {
        pipelined,
        onTransfer: ({ address }) => order.push(address),
      });
      wishboneMemory(sim, clk, dut.far, slowMemory(pipelined));
      return body(
        dut.masters.map((pins, seed) => wishboneMaster(sim, clk, pins, { pipelined, seed, pauses })),
        clk,
        order,
      );
    });

  test.each([
    ["compiled", 40],
    ["reference", 3],
  ])("three masters share a RAM and a slow memory on the %s engine", (engine, cycles) =>
    run(engine, 0.2, (buses) =>
      Promise.all([0x1040, 0x10c0, 0xc0000000].map((base, seed) => traffic(buses[seed], { base, seed, cycles }))),
    ),
  );

  test("the RAM starts with its init, and bursts at a word a clock", () =>
    run("compiled", 0, async ([bus], clk) => {
      expect([await bus.readBurst(0x1000, 4), clk.cycles]).toEqual([[5, 0, 0, 0], 5]);
    }));

  test("masters take turns", () =>
    run("compiled", 0, async (buses, _, order) => {
      await Promise.all(buses.flatMap((bus, index) => [0, 1, 2].map(() => bus.read(0x1000 + 4 * index))));
      expect(order.map((address) => (address - 0x1000) / 4).join("")).toBe("012012012");
    }));

  test("one cycle may visit several slaves, and a gap answers err", () =>
    run("compiled", 0, async ([bus]) => {
      const requests = [
        { address: 0x80000000, data: 7 },
        { address: 0x1000 },
        { address: 0x80000000 },
        { address: 0x1000 },
        { address: 0x1100 },
      ];
      expect((await bus.cycle(requests)).map(({ answer, data }) => `${answer} ${data}`)).toEqual([
        "ack 0",
        "ack 5",
        "ack 7",
        "ack 5",
        "err 0",
      ]);
      expect(await bus.read(0x1000)).toBe(5);
    }));

  test("an adapter joins this kind of master to the other kind of slave", () =>
    simulate(pipelined ? wishbonePipelinedToClassic() : wishboneClassicToPipelined(), async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      wishboneMemory(sim, clk, dut.slave, {
        ...slowMemory(!pipelined),
        answer: (address) => (address === 0x100 ? "err" : undefined),
      });
      const [near, far] = [
        wishboneMonitor(sim, clk, dut.master, { pipelined }),
        wishboneMonitor(sim, clk, dut.slave, { pipelined: !pipelined }),
      ];
      const bus = wishboneMaster(sim, clk, dut.master, { pipelined, pauses: 0.2 });
      await expect(bus.readBurst(0xfc, 3)).rejects.toThrow("ended with err");
      await traffic(bus);
      expect(near).toEqual(far);
    }));
});

describe("the clock bridge", () => {
  const bridge = wishboneClockBridge();
  const run = (periods, waive, body) =>
    simulate(bridge, { metastability: { seed: 3 } }, (sim, dut) => {
      const [near, far] = [dut.master, dut.slave].map(({ clk }, side) => sim.clock(clk, { period: periods[side] }));
      wishboneMemory(sim, far, dut.slave.wb, {
        ...slowMemory(false),
        answer: (address) => ({ 0x100: "err", 0x104: "none" })[address],
      });
      const counts = [
        wishboneMonitor(sim, near, dut.master.wb, { waive }),
        wishboneMonitor(sim, far, dut.slave.wb, { waive }),
      ];
      return body(wishboneMaster(sim, near, dut.master.wb, { limit: 200 }), counts, dut, far);
    });
  const ratios = [
    ["10ns", "10ns"],
    ["7ns", "31ns"],
    ["31ns", "7ns"],
  ];

  test.each(ratios)("carries each transfer once, from %s to %s", (...periods) =>
    run(periods, [], async (bus, [near, far]) => {
      await traffic(bus, { cycles: 10 });
      await expect(bus.read(0x100)).rejects.toThrow("ended with err");
      expect({ ...near, cycles: 0 }).toEqual({ ...far, cycles: 0 });
    }),
  );

  test.each(ratios)("recovers from a silent slave and from a reset of the far side, from %s to %s", (...periods) =>
    run(periods, ["abort"], async (bus, _, dut, far) => {
      await expect(bus.read(0x104)).rejects.toThrow("no answer");
      await bus.write(0, 42);
      const reset = async () => {
        await far.until(dut.slave.wb.stb);
        dut.slave.rst.set(1);
        await far.tick(2);
        dut.slave.rst.set(0);
      };
      expect((await Promise.all([bus.read(0), reset()]))[0]).toBe(42);
    }),
  );

  test("passes the crossing check", () => expect(checkCrossings(bridge).findings).toEqual([]));
});

test.each([
  [() => wishbone({ dataWidth: 24 }), "must be 8, 16, 32"],
  [() => wishboneRam({ size: 100 }), "power of two"],
  [() => wishboneArbiter({ masters: 0 }), "from 1 to 64"],
  [() => wishboneDecoder({ regions: { a: { base: 16, size: 32 } } }), "multiple of 0x20"],
  [() => wishboneDecoder({ regions: { a: { base: 0, size: 32 }, b: { base: 16, size: 16 } } }), "b overlaps a"],
])("a bad option fails at once: %#", (make, message) => expect(make).toThrow(message));
