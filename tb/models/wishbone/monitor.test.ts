import { expect, test } from "vitest";
import { wishbone } from "../../../rtl/lib/buses.ts";
import { clocked, defineModule, input, output, signal, simulate } from "../../../sim/index.ts";
import { wishboneMonitor } from "../index.ts";

const inputs = Object.fromEntries(Object.entries(wishbone()).map(([name, port]) => [name, input(port.shape)]));
const wires = defineModule("wires", { clk: input(1), x: output(1), wb: { ...inputs, rst: input(1) } }, (io) => {
  const never = signal("never", 1);
  clocked({ clock: io.clk }, () => never.assign(never));
  io.x.assign(never);
});

/** Edges are parted by commas. Each names the signals that are not 0, as `name` or `name=value`; `go` is cyc and stb. */
const play = (script, { unknown, ...options } = {}) =>
  simulate(wires, { engine: unknown ? "reference" : "compiled" }, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    const counts = wishboneMonitor(
      sim,
      clk,
      { ...dut.wb, ...(unknown && { [unknown]: dut.x }) },
      { reset: dut.wb.rst, ...options },
    );
    await clk.tick(40);
    for (const edge of `${script},`.split(",")) {
      const levels = Object.fromEntries(
        edge
          .replace("go", "cyc stb")
          .split(" ")
          .map((word) => `${word}=1`.split("=")),
      );
      for (const [name, port] of Object.entries(dut.wb)) port.set(Number(levels[name] ?? 0));
      await clk.tick();
    }
    return counts;
  });
const pipelined = { pipelined: true };

test.each([
  ["stb-without-cyc", "stb"],
  ["two-answers", "go ack err"],
  ["two-answers", "go rty err"],
  ["stray-answer", "ack"],
  ["stray-answer", "cyc err"],
  ["stray-answer", "go, go ack, ack"],
  ["stray-answer", "go, cyc ack, cyc ack", pipelined],
  ["stray-answer", "go stall ack, go, cyc ack", pipelined],
  ...["adr=4", "we", "sel", "cti=7", "bte"].map((change) => ["unstable", `go, go ack ${change}`]),
  ["unstable", "go we, go we dat_w ack"],
  ["unstable", "go, cyc"],
  ["unstable", "go stall, go adr=4, cyc ack", pipelined],
  ["unstable", "go stall, cyc", pipelined],
  ["abort", "go"],
  ["abort", "go", { staysAwake: true }],
  ["abort", "go, go, cyc ack", pipelined],
  ["cti", "go ack cti=3"],
  ["burst", "go ack cti=2, go ack cti=7 adr=8"],
  ["burst", "go ack cti=1, go ack cti=7 adr=4"],
  ["burst", "go ack cti=2 bte=1 adr=12, go ack cti=7 bte=1 adr=16"],
  ["burst", "go ack cti=2, go ack cti=7 adr=4 we"],
  ["burst", "go cti=2, go ack cti=7 adr=8, cyc ack", pipelined],
  ["burst-sel", "go ack cti=2 sel=15, go ack cti=7 adr=4 sel=3"],
  ["burst-end", "go ack cti=2"],
  ["burst-end", "go ack cti=2, go ack adr=4"],
  ["reset", "rst, go ack"],
  ["time-out", "go, go, go, go ack", { limit: 2 }],
  ["time-out", "go, cyc, cyc, cyc ack", { limit: 2, ...pipelined }],
  ["unknown", "", { unknown: "ack" }],
  ["unknown", "go ack", { unknown: "we" }],
])("%s is broken by: %s", async (rule, script, options = {}) => {
  await expect(play(script, options)).rejects.toThrow(`wires.wb_cyc breaks the rule "${rule}"`);
  if (rule !== "unknown") await play(script, { ...options, waive: [rule] });
});

test.each([
  ["an answer in the strobe's own clock", "go ack", 1],
  ["write data that moves during a read", "go, go ack dat_w", 1],
  ["a block with a pause", "go ack, cyc adr=9, go we, go we ack", 2],
  ["a wrapping burst with a pause under ack", "go ack cti=2 bte=2 adr=60, cyc ack, go ack cti=7 bte=2 adr=32", 2],
  ["a burst that an error ends", "go ack cti=2, go err cti=2 adr=4", 1],
  ["a reset within a cycle", "go, go rst", 0],
  ["a wait of just the limit", "go, go, go ack", 1, { limit: 2 }],
  ["a full pipeline", "go, go stall adr=4, go ack adr=4, go adr=8, cyc ack, cyc ack", 3, pipelined],
  ["a pipeline that an error ends", "go, go err, ack", 0, pipelined],
])("%s is allowed", async (_, script, ack, options) => {
  expect(await play(script, options)).toMatchObject({ ack, cycles: 1 });
});

test("transfers pair each request with its own answer", async () => {
  const seen = [];
  await play("go we adr=4 sel=3 dat_w=7, go adr=8 sel=15, cyc rty, cyc ack dat_r=9", {
    ...pipelined,
    onTransfer: (one) => seen.push(one),
  });
  expect(seen).toEqual([
    { address: 4, write: true, sel: 3, data: 7, cti: 0, answer: "rty" },
    { address: 8, write: false, sel: 15, data: 9, cti: 0, answer: "ack" },
  ]);
  await expect(play("", { waive: ["abrot"] })).rejects.toThrow("not a Wishbone rule");
});
