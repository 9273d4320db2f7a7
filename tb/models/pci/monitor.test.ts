import { expect, test } from "vitest";
import { pciBusPorts } from "../../../rtl/pci/ports.ts";
import { defineModule, input, simulate } from "../../../sim/index.ts";
import { pciBus } from "./index.ts";
import { line } from "./lines.ts";

const backplane = defineModule("backplane", { clk: input(1), pci: pciBusPorts() }, () => {});

/** Plays waveforms, a character an edge: a hex digit is driven, and a dot floats. PAR is right unless it is given. */
const play = (scripts, waive) =>
  simulate(backplane, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "30ns" });
    const seen = [];
    const bus = pciBus(sim, clk, dut.pci, { waive, onTransaction: (one) => seen.push(one) });
    const { reset, ...agents } = scripts;
    for (const [name, { gnt = "", req = "", latencyTimer, ...waves }] of Object.entries(agents)) {
      const pins = bus.join({ name, isMaster: true, parityResponse: false, latencyTimer, run });
      function* run() {
        for (let edge = 0; ; edge++) {
          pins.grant(gnt[edge] === "1");
          pins.next.requests = req[edge] === "1";
          for (const [wire, wave] of Object.entries(waves)) {
            if ((wave[edge] ?? ".") === ".") pins.release(line[wire]);
            else pins.drive(wire, parseInt(wave[edge], 16));
          }
          yield;
        }
      }
    }
    await clk.tick(2);
    if (reset) dut.pci.rstn.set(0);
    await clk.tick(24);
    bus.finish();
    return seen;
  });

const write = {
  m: { gnt: "11", framen: ".011", irdyn: "..001", ad: ".455", cben: ".700" },
  t: { devseln: "...01", trdyn: "...01", stopn: "...11" },
};
const read = { m: { ...write.m, ad: ".4", cben: ".600" }, t: { ...write.t, ad: "...5" } };
const burst = {
  m: { gnt: "11", framen: ".00001", irdyn: "..00001", ad: ".45567", cben: ".70000" },
  t: { devseln: "...0001", trdyn: "...0001", stopn: "...1111" },
};
const abort = { m: { gnt: "11", framen: ".01111", irdyn: "..00001", ad: ".45555", cben: ".70000" } };
const twice = (second) => ({
  m: { gnt: "1111111", framen: ".011..011", irdyn: "..001..001", ad: ".455..4" + second, cben: ".700..700" },
  t: { devseln: "...01...01", trdyn: "...11...01", stopn: "...01...11" },
});
const edit = (base, m = {}, t = {}, others = {}) => ({ m: { ...base.m, ...m }, t: { ...base.t, ...t }, ...others });

test("it records good transactions", async () => {
  const one = { master: "m", target: "t", address: 4, claimEdge: 3, ending: "complete" };
  expect(await play(write)).toMatchObject([{ ...one, command: "memory_write", data: [5], enables: [15], edges: [3] }]);
  expect(await play(read)).toMatchObject([{ ...one, command: "memory_read", data: [5] }]);
  expect(await play(burst)).toMatchObject([{ ...one, data: [5, 6, 7], edges: [3, 4, 5] }]);
  expect(await play(abort)).toMatchObject([{ ending: "master-abort", target: undefined }]);
  expect(await play(twice("55"))).toMatchObject([{ ending: "retry" }, one]);
});

const faults = [
  [1, { reset: true, m: { gnt: "111" } }],
  [2, edit(write, {}, { ad: "..55" })],
  [2, edit(read, {}, { ad: "..55" })],
  [3, edit(write, {}, { devseln: "...0" })],
  [4, edit(write, {}, { gnt: ".1" })],
  [4, { m: { gnt: "1" }, t: { gnt: ".1" } }],
  [5, edit(write, { gnt: ".1" })],
  [5, edit(read, { gnt: "1111", framen: ".01101" })],
  [6, edit(write, { ad: "..55" })],
  [6, edit(write, { cben: ".70" })],
  [7, { m: { irdyn: ".01" } }],
  [7, edit(write, { irdyn: ".0001" })],
  [8, edit(write, { irdyn: "..101" })],
  [8, edit(burst, { framen: ".01001" })],
  [9, edit(burst, { irdyn: "..01001" })],
  [10, edit(write, { irdyn: "..0001" })],
  [11, edit(write, { ad: ".456" })],
  [11, edit(write, { cben: ".701" })],
  [11, edit(read, {}, { ad: "" })],
  [12, edit(read, { ad: ".44" })],
  [13, edit(write, { cben: ".100" })],
  [13, edit(abort, { framen: ".011111", irdyn: "..000001" }, { devseln: "......01", trdyn: "......01" })],
  [14, edit(write, { cben: ".b00" })],
  [15, edit(write, {}, { devseln: "" })],
  [15, edit(write, {}, { devseln: "", trdyn: "", stopn: "...01" })],
  [16, edit(burst, { irdyn: "..11001" }, { trdyn: "...0101" })],
  [17, edit(burst, {}, { devseln: "...0101", trdyn: "...0101" })],
  [18, edit(burst, {}, { stopn: "...0001" })],
  [18, edit(burst, { framen: ".00011" }, { stopn: "...0111" })],
  [19, edit(write, {}, { devseln: "...001" })],
  [20, edit(burst, { framen: ".0001" }, { stopn: "...001" })],
  [21, edit(abort, { irdyn: "..0001" })],
  [21, edit(abort, { framen: ".011111111", irdyn: "..000000001" })],
  [22, { m: { gnt: "1", framen: ".0000000001", irdyn: "..1111111101" } }],
  [23, edit(write, { irdyn: `..${"0".repeat(16)}1` }, { devseln: `...${"0".repeat(15)}1`, trdyn: "" })],
  [23, edit(burst, { irdyn: `..${"0".repeat(10)}1` }, { devseln: `...${"0".repeat(9)}1`, trdyn: "...01" })],
  [24, edit(twice("55"), { req: "....1" })],
  [24, edit(twice("55"), { req: "...1.1" })],
  [25, twice("66")],
  [25, edit(write, {}, { trdyn: "", stopn: "...01" })],
  [26, edit(burst, { latencyTimer: 1 })],
  [27, edit(write, { par: "..111" })],
  [27, edit(write, { par: "..0" })],
  [28, edit(write, {}, { perrn: ".....01" })],
  [28, edit(write, {}, { perrn: "....01" })],
  [29, edit(write, {}, { serrn: "...00" })],
  [29, edit(write, {}, { serrn: "...01" })],
  [30, edit(write, { cben: ".311" })],
  [31, { m: { gnt: "1".repeat(11) } }],
  [31, { m: { gnt: "1", ad: ".00" } }],
];
const rules = Array.from({ length: 31 }, (_, index) => index + 1);

test("every rule has a fault here", () => expect([...new Set(faults.map(([rule]) => rule))]).toEqual(rules));

test.each(faults)("it finds a breach of rule %i (fault %#)", async (rule, scripts) => {
  const others = rules.filter((other) => other !== rule);
  await expect(play(scripts, others)).rejects.toThrow(`breaks rule ${Number(rule)}:`);
});
