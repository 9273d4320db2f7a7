import { expect, test } from "vitest";
import { mt48lc2m32b2 } from "../../../rtl/sdram/index.ts";
import { defineModule, inout, input, simulate } from "../../../sim/index.ts";
import { sdramModel } from "./model.ts";

const widths = { clk: 1, cke: 1, ras_n: 1, cas_n: 1, we_n: 1, ba: 2, addr: 13, dqm: 2, data: 16, drives: 1 };
const ports = {
  ...Object.fromEntries(Object.entries(widths).map(([name, width]) => [name, input(width)])),
  dq: inout(16),
};
const socket = defineModule("socket", ports, (io) => io.dq.drive(io.data, io.drives));
const codes = { mode: 0, refresh: 1, precharge: 2, active: 3, write: 4, read: 5, stop: 6, ".": 7 };
const part = { ...mt48lc2m32b2, dataWidth: 16, powerUp: "20ns" };

/**
 * Plays one word of the script at each edge: a command, then any of `b` bank, `a` address, `d` data, `m` mask and `k`
 * CKE, in hex. `.*5` is five NOPs. Columns 0 to 255 of page 0 hold their own numbers. Returns DQ at each edge.
 */
const play = (script, options = { mode: 0x22 }) =>
  simulate(socket, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    const { bytes } = sdramModel(sim, clk, dut, { part, ...options });
    for (let column = 0; column < 256; column++) bytes.set(2 * column, column);
    const seen = [];
    sim.onEdge(clk, () => seen.push(dut.dq.bits().includes("z") ? "-" : dut.dq.get().toString(16)));
    for (const word of script.split(" ")) {
      const [step, times = 1] = word.split("*");
      const [name, ...rest] = step.split(",");
      const {
        b = 0,
        a = 0,
        d,
        m = 0,
        k = 1,
      } = Object.fromEntries(rest.map((each) => [each[0], parseInt(each.slice(1), 16)]));
      const levels = { ras_n: codes[name] >> 2, cas_n: (codes[name] >> 1) & 1, we_n: codes[name] & 1, ba: b, addr: a };
      for (const [pin, value] of Object.entries({ ...levels, dqm: m, cke: k, data: d ?? 0, drives: d !== undefined }))
        dut[pin].set(value);
      await clk.tick(Number(times));
    }
    return seen.join(" ");
  });

test.each([
  [0x20, "read,a5 .*3", "- - 5 -"],
  [0x31, "read,a5 .*5", "- - - 5 4 -"],
  [0x22, "read,a5 .*6", "- - 5 6 7 4 -"],
  [0x2a, "read,a5 .*6", "- - 5 4 7 6 -"],
  [0x23, "read,a5 .*10", "- - 5 6 7 0 1 2 3 4 -"],
  [0x2b, "read,a5 .*10", "- - 5 4 7 6 1 0 3 2 -"],
  [0x27, "read,afe .*3 stop .*2", "- - fe ff 0 1 -"],
  [0x33, "read . read,a9 precharge .*3", "- - - 0 1 9 -"],
  [0x22, "read .,m3 .*5", "- - 0 - 2 3 -"],
  [0x22, "read . .,k0 .*5", "- - 0 1 1 2 3 -"],
  [0x22, "write,d1111 .,d2222,m1 stop,d3333 read .*5", "1111 2222 3333 - - 1111 2201 2 3"],
  [0x222, "write,d1111 .,d2222 read .*3", "1111 2222 - - 1111 1"],
  [0x21, "read,a400 .*4 active . read,a2 .*3", "- - 0 1 - - - - - 2 3"],
])("in mode %i, %s gives %s", async (mode, script, expected) =>
  expect(await play(`active . ${script}`, { mode })).toBe(`- - ${expected}`),
);

test.each([
  ["tRCD", "active read", "active . read"],
  ["tRAS", "active .*3 precharge", "active .*4 precharge"],
  ["tRP", "active .*5 precharge active", "active .*5 precharge . active"],
  ["tRP", "active .*5 precharge,a400,b2 refresh", "active .*5 precharge,a400,b2 . refresh"],
  ["tRP", "active .*5 read,a400 .*4 active", "active .*5 read,a400 .*5 active"],
  ["tRRD", "active active,b1", "active . active,b1"],
  ["tRFC", "refresh .*4 active", "refresh .*5 active"],
  ["tWR", "active .*4 write,d1 precharge", "active .*4 write,d1 stop precharge"],
  ["tMRD", "mode,a22 active", "mode,a22 . active"],
  ["closed-bank", "active . write,b1,d1", "active . write,d1"],
  ["closed-bank", "active . read,a400 .*4 read", "active . read .*4 read"],
  ["open-bank", "active .*6 active", "active .*6 active,b3"],
  ["open-bank", "active,b2 .*6 refresh", "refresh"],
  ["open-bank", "active,b2 .*6 mode,a22", "mode,a22"],
  ["mode", "mode,a24", "mode,a27"],
  ["mode", "mode,a2f", "mode,a2b"],
  ["mode", "mode,a12", "mode,a32"],
  ["mode", "mode,aa2", "mode,a222"],
  ["cke", ".,k0 active", ".,k0 . active"],
  ["unknown", "active . write", "active . write,m3"],
  ["contention", "active . read stop write", "active . read stop . write,d1"],
  ["tRASMax", "active .*12001", "active .*12000"],
  ["late-refresh", ".*14100", ".*14000"],
  ["late-refresh", ".*14000 refresh .*1700", ".*14000 refresh .*1600"],
  ["late-refresh", ".,k0*14100", "refresh,k0 .,k0*14100 .*10"],
])("%s fails %s, and passes %s", async (rule, bad, good) => {
  await expect(play(bad)).rejects.toThrow(`reports ${rule}:`);
  await play(good);
});

test("tRC is checked apart from tRAS and tRP", async () => {
  const options = { mode: 0x22, part: { ...part, tRC: "80ns" } };
  await expect(play("active .*4 precharge . active", options)).rejects.toThrow(
    /At 75 ?ns, the SDRAM on socket.dq reports tRC: ACTIVE of bank 0 comes 70 ?ns after its last ACTIVE, and needs 80 ?ns/,
  );
  await play("active .*4 precharge . . active", options);
});

test("the start-up sequence is checked step by step", async () => {
  const refreshed = ". . precharge,a400 . refresh .*5";
  await play(`${refreshed} refresh .*5 mode,a22 . active`, {});
  const faults = [". precharge,a400", ". . refresh", ". . precharge . refresh", `${refreshed} mode,a22`];
  for (const script of [...faults, `${refreshed} active`, `${refreshed} read`])
    await expect(play(script, {})).rejects.toThrow("reports start-up:");
});

test("a part that cannot be, or does not fit the pins, is refused", async () => {
  await expect(play(".", { part: mt48lc2m32b2 })).rejects.toThrow("socket.dq has 16 bits, but this SDRAM's dq has 32");
  await expect(play(".", { part: { ...part, columnBits: 7 } })).rejects.toThrow("columnBits must be from 8 to 11");
  await expect(play(".", { postponedRefreshes: -1 })).rejects.toThrow("postponedRefreshes");
});
