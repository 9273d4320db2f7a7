import { expect, test } from "vitest";
import { defineModule, input, simulate } from "../../../sim/index.ts";
import { plbBus } from "./master.ts";
import { plbMonitor } from "./monitor.ts";

const ones = (prefix, names) => names.split(" ").map((name) => [`${prefix}_${name}`, 1]);
const widths = [
  ...ones("plb", "pavalid savalid rdprim wrprim rnw wrburst rdburst masterid"),
  ...ones("sl", "addrack wait wrdack wrcomp wrbterm rddack rdcomp rdbterm"),
  ...Object.entries({ clk: 1, plb_abus: 32, plb_be: 8, plb_size: 4, plb_type: 3, plb_msize: 2, plb_wrdbus: 64 }),
  ...Object.entries({ sl_ssize: 2, sl_mbusy: 2, sl_mwrerr: 2, sl_mrderr: 2, sl_rddbus: 64, sl_rdwdaddr: 4 }),
];
/** Bare wires, so that a test can play either side. */
const wires = defineModule("wires", Object.fromEntries(widths.map(([name, width]) => [name, input(width)])), () => {});
const onWires = (body) => simulate(wires, (sim, dut) => body(sim, sim.clock(dut.clk, { period: "10ns" }), dut));

/** Clocks are parted by commas. Each names the signals that are not 0 in it. */
const play = (script) =>
  onWires(async (sim, clk, dut) => {
    const counts = plbMonitor(sim, clk, dut);
    for (const clock of `${script},`.split(",")) {
      const values = Object.fromEntries(clock.split(" ").map((word) => [...word.split("="), 1].slice(0, 2)));
      for (const [name] of widths) if (name !== "clk") dut[name].set(Number(values[name.split("_")[1]] ?? 0));
      await clk.tick();
    }
    return counts;
  });

const read = "pavalid rnw addrack";

test("the monitor passes a wait, a burst, and a pipelined read", async () => {
  const burst = "pavalid size=10 be=16 wait, pavalid size=10 be=16 addrack wrdack wrbterm, mbusy=2 wrdack wrcomp";
  const reads = `${read}, savalid rnw addrack masterid mbusy=2 rdcomp rdprim, mbusy=3 rddack rdcomp, mbusy=1 rddack mrderr`;
  expect(await play(`${burst}, ${reads}`)).toEqual({ primary: 2, secondary: 1, waits: 1, beats: 4 });
});

test.each([
  ["request", "pavalid savalid"],
  ["request", `${read}, ${read} mbusy=2`],
  ["unstable", "pavalid, pavalid abus=4"],
  ["unstable", "pavalid"],
  ["stray-answer", "addrack"],
  ["stray-answer", "wait"],
  ["stray-answer", "rddack"],
  ["promotion", "pavalid addrack, savalid addrack mbusy=2 wrprim"],
  ["early-data", `${read} size=1, mbusy=2 rddack`],
  ["early-data", "savalid addrack, mbusy=2 wrdack wrcomp"],
  ["complete", "pavalid addrack wrdack"],
  ["complete", `${read}, mbusy=2, mbusy=2 rddack`],
  ["complete", `${read}, mbusy=2 rdcomp, mbusy=2`],
  ["complete", `${read} size=1, mbusy=2 rdcomp`],
  ["terminate", "pavalid size=10 be=16 addrack wrdack"],
  ["terminate", "rdbterm"],
  ["word-address", `${read} size=1, mbusy=2, mbusy=2 rddack, mbusy=2 rddack`],
  ["not-zero", "rddbus=1"],
  ["not-zero", "pavalid addrack wrdack wrcomp mwrerr=1"],
  ["busy", `${read}, mbusy=1`],
])("the monitor finds %s in: %s", (rule, script) => expect(play(script)).rejects.toThrow(`breaks the rule "${rule}"`));

test("a request that no slave answers ends after 16 clocks", () =>
  onWires(async (sim, clk, dut) => {
    let valid = 0;
    sim.onEdge(clk, () => (valid += dut.plb_pavalid.get()));
    await expect(plbBus(sim, clk, dut).master(1).read(8)).rejects.toThrow("read of master 1 at 0x8 found no slave");
    expect(valid).toBe(16);
  }));

test("a slave that waits for ever fails the simulation", async () => {
  const run = onWires((sim, clk, dut) => {
    dut.sl_wait.set(1);
    return plbBus(sim, clk, dut, { limit: 50 }).master().write(4, 0);
  });
  await expect(run).rejects.toThrow("master 0 at 0x4 has waited for 50 clocks");
});

test("a wide master mirrors its word, and enables all the bytes that are left", () =>
  onWires(async (sim, clk, dut) => {
    const seen = [];
    sim.process([dut.plb_pavalid], () =>
      [dut.sl_addrack, dut.sl_wrdack, dut.sl_wrcomp].forEach((pin) => pin.set(dut.plb_pavalid.get())),
    );
    sim.onEdge(clk, () => {
      if (dut.plb_pavalid.get() === 1)
        seen.push([dut.plb_abus.get(), dut.plb_be.get(), dut.plb_msize.get(), dut.plb_wrdbus.getBig() >> 32n]);
    });
    await plbBus(sim, clk, dut).master().writeBytes(2, [1, 2, 3]);
    expect(seen).toEqual([
      [2, 0b0011_1000, 1, 0x0102n],
      [4, 0b0000_1000, 1, 0x0300_0000n],
    ]);
  }));

test("bad calls are refused", () =>
  onWires(async (sim, clk, dut) => {
    const bus = plbBus(sim, clk, dut);
    expect(() => bus.master(2)).toThrow("masters 0 to 1, but got 2");
    expect(() => bus.master(0, { width: 128 })).toThrow("at most the bus's 64");
    const master = bus.master();
    await expect(master.read(2)).rejects.toThrow("multiple of 4, but is 0x2");
    await expect(master.write(0, -1)).rejects.toThrow("but got -1");
    await expect(master.readBytes(6, 3)).rejects.toThrow("within one unit of 8 bytes");
    await expect(master.writeBytes(0, [256])).rejects.toThrow("but got 256");
    await expect(master.readLine(0, 5)).rejects.toThrow("4, 8 or 16 words");
    await expect(master.writeLine(4, [1, 2, 3, 4])).rejects.toThrow("starts at the line's first word");
    await expect(master.readBurst(0, 17)).rejects.toThrow("2 to 16 words");
    await expect(master.request({ address: 0, enables: 0, size: 1, data: [1] })).rejects.toThrow(
      "need 4 words, but data has 1",
    );
  }));
