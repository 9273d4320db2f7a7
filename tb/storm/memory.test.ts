import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arb, forAll } from "../property/index.ts";
import { assemble, constant } from "./fixtures/assemble.ts";
import {
  builds,
  clearCode,
  clearData,
  control,
  dataCycles,
  flush,
  moduleOf,
  readThroughCode,
  readThroughData,
  run,
  runOn,
  withVectors,
  writeThrough,
} from "./fixtures/bench.ts";

const cyclesOf = async (source, options = {}) =>
  dataCycles((await run(`mov r7, #0x1000; ${source}`, options)).transfers);

describe("the caches", () => {
  const accesses = arb.list(fc.tuple(fc.boolean(), fc.nat(11)), { maxLength: 60 });
  test.each(["plain", "wide", "tiny"])(
    "%s: the oldest page is replaced, and written as soon as it is oldest",
    (build) =>
      forAll(moduleOf(build), accesses, { runs: 10 }, async (sim, dut, list) => {
        const { pages, pageWords } = builds[build].dataCache;
        let order = Array.from({ length: pages }, () => ({}));
        const expected = [];
        for (const [stores, number] of list) {
          const address = (0x1000 + 16 * number).toString(16);
          const hit = order.find((page) => page.address === address);
          if (hit === undefined) expected.push(`read ${address}`);
          order = [{ address, dirty: stores || hit?.dirty }, ...order.filter((page) => page !== (hit ?? order.at(-1)))];
          if (order.at(-1).dirty) expected.push(`write ${order.at(-1).address}`);
          order.at(-1).dirty = false;
        }
        const lines = list.map(([stores, number]) => `${stores ? "str" : "ldr"} r0, [r7, #${16 * number}]`);
        const { transfers } = await runOn(sim, dut, { build, source: `mov r7, #0x1000; ${lines.join("; ")}; b .` });
        expect(dataCycles(transfers, 4 * pageWords)).toEqual(expected);
      }),
  );

  test("write-through writes the page after each store, before a later device access", async () =>
    expect(
      await cyclesOf(`mvn r6, #3; ${control(writeThrough)}; str r7, [r7]; strb r7, [r7, #5]; str r7, [r6]`),
    ).toEqual(["read 1000", "write 1000", "write 1000", "device write fffffffc"]));

  test("a flush writes clean pages too, and keeps them", async () =>
    expect(await cyclesOf(`ldr r0, [r7]; ${control(flush)}; ldr r0, [r7]`)).toEqual(["read 1000", "write 1000"]));

  test.each([
    [clearData, 0, ["read 1000", "read 1000"]],
    [clearData | flush, 0x1000, ["read 1000", "write 1000", "read 1000"]],
    [readThroughData, 0x1000, ["read 1000", "write 1000", "read 1000"]],
    [clearCode, 0x1000, ["read 1000"]],
  ])("after a store and the control bits %i, a load gives %i", async (bits, r0, cycles) => {
    const { registers, transfers } = await run(`mov r7, #0x1000; str r7, [r7]; ${control(bits)}; ldr r0, [r7]`, {
      alone: true,
    });
    expect([registers.r0, dataCycles(transfers)]).toEqual([r0, cycles]);
  });

  test.each([
    [flush, 1],
    [flush | clearCode, 2],
    [flush | readThroughCode, 2],
  ])("code that was stored, after the control bits %i, gives %i", async (bits, r0) => {
    const [word] = assemble("mov r0, #2").words;
    const source = `${constant("r1", word)}; adr r7, patched; str r1, [r7]; ${control(bits)}; b patched; patched: mov r0, #1`;
    expect((await run(source, { alone: true })).registers.r0).toBe(r0);
  });

  test("an unaligned word is rotated right", async () => {
    const source = `mov r7, #0x1000; ${constant("r0", 0x8192a3b4)}; str r0, [r7, #3]; ldr r1, [r7, #1]; ldr r2, [r7, #2]`;
    expect((await run(source)).registers).toMatchObject({ r1: 0xb48192a3, r2: 0xa3b48192 });
  });
});

describe("the bus", () => {
  test("a page is a pipelined burst", async () => {
    const rows = [];
    const before = ({ sim, clock, dut }) =>
      sim.onEdge(clock, () => {
        const pins = [dut.wb_stb_o, dut.wb_adr_o, dut.wb_cti_o, dut.wb_sel_o, dut.wb_ack_i];
        if (dut.wb_cyc_o.get() === 1 && dut.wb_tgd_o.get() === 0x1f)
          rows.push(pins.map((pin) => pin.get().toString(16)).join(" "));
      });
    await run("mov r7, #0x1000; ldr r0, [r7, #8]", { before });
    expect(rows).toEqual(["1 1000 2 f 0", "1 1004 2 f 1", "1 1008 2 f 1", "1 100c 7 f 1", "0 100c 7 f 1"]);
  });

  test("the tag tells the kind of access and the mode", async () => {
    const { transfers } =
      await run(`mov r7, #0x1000; mvn r6, #3; ldr r0, [r7]; ldr r0, [r6]; msr cpsr_c, #0x13; ldr r0, [r6]
      ${control(flush)}; mov r0, #0; msr cpsr_c, #0x10; ldr r0, [r7, #16]; ${"mov r0, #0; ".repeat(24)}`);
    expect([...new Set(transfers.map(({ tag }) => tag))]).toEqual([0x3f, 0x1f, 0x5f, 0x53, 0x13, 0x10, 0x30]);
  });

  test("a narrow store to a device fills every lane, and a narrow load picks its own", async () => {
    const { transfers, registers } = await run(
      `mvn r7, #3; ${constant("r0", 0x8192a3b4)}; strb r0, [r7, #1]; strh r0, [r7]; ldrb r1, [r7, #2]`,
      { alone: true },
    );
    expect(transfers.filter(({ write }) => write)).toMatchObject([
      { address: 0xfffffffd, data: 0xb4b4b4b4, sel: 15 },
      { address: 0xfffffffc, data: 0xa3b4a3b4, sel: 15 },
    ]);
    expect(registers.r1).toBe(0xa3);
  });

  test("the I/O window includes both its ends", async () => {
    const loads = [-4, 0, 0x124, 0x128].map((offset) => `ldr r0, [r7, #${offset}]`).join("; ");
    const { transfers } = await run(`${withVectors()} ${constant("r7", 0xffff7e00)}; ${loads}`, { build: "moved" });
    expect(dataCycles(transfers, 32)).toEqual([
      "read ffff7de0",
      "device read ffff7e00",
      "device read ffff7f24",
      "read ffff7f20",
    ]);
  });

  // A burst of 8 words that each wait 9 clocks lasts 81.
  test.each([
    [80, 0],
    [79, 1],
  ])("with a time-out of %i, a slow page brings %i aborts", async (limit, aborts) => {
    const source = `${withVectors({ dataAbort: "" })} msr cpsr_x, #0; mov r7, #0x1000; ${control((0x100 ^ limit) << 16)}; ldr r0, [r7]; b end`;
    const { events } = await run(source, { bus: { waits: 9, timesOut: true }, build: "moved" });
    expect(events.filter(({ taken }) => taken === "dataAbort")).toHaveLength(aborts);
  });
});

describe("coprocessor 15", () => {
  const read = (rd, number) => `mrc p15, 0, ${rd}, c${number}, c0`;
  const write = (rd, number) => `mcr p15, 0, ${rd}, c${number}, c0`;

  test("its registers after reset, as user mode reads them", async () => {
    const numbers = [0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 14, 15];
    const { events } = await run(`msr cpsr_c, #0x10; ${numbers.map((number) => read("r0", number)).join("; ")}`);
    expect(events.slice(1, -1).map(({ effects }) => effects.r0)).toEqual([
      0x07dc0311, 0x53744e6f, 0x34373838, 0, 0, 0, 0x01000180, 0, 0, 0, 0, 0, 0, 0,
    ]);
  });

  test("the control register keeps its settings, and shows a dirty page", async () => {
    const source = `mov r7, #0x1000; str r7, [r7]; ${read("r0", 6)}; mvn r1, #0; ${write("r1", 6)}; ${read("r1", 6)}`;
    expect((await run(source)).registers).toMatchObject({ r0: 0x01000080, r1: 0xffffe1f8 });
  });

  test("the port", async () => {
    const source = `${constant("r0", 0x12345678)}; ${write("r0", 13)}; ${read("r1", 13)}`;
    const { registers, portOut } = await run(source, { before: ({ dut }) => dut.io_port_i.set(0xbeef) });
    expect([registers.r1, portOut]).toEqual([0xbeef5678, 0x5678]);
  });

  test("hits count from the last miss, and the last bus address shows", async () => {
    const source = `mov r7, #0x1000; ldmia r7, {r0-r3}; ${read("r0", 8)}; ldr r1, [r7, #16]; ${read("r1", 8)}; ${read("r2", 9)}`;
    const { registers } = await run(`${source}; ${"mov r9, #0; ".repeat(6)}`);
    // With an instruction in MA, IF has passed on the next four. The first fetch was the miss.
    expect(registers).toMatchObject({ r0: (3 << 16) + 2 + 4, r1: 4 + 4, r2: 0x101c });
  });

  test.each([
    [0x2000, 0x10],
    [0xa000, 0x1000],
    [0x8000, 0x100],
  ])("with the control bits %i, the LFSR is at %i four clocks after it was written", async (bits, r1) => {
    const source = `mov r0, #0x100; ${control(bits)}; ${write("r0", 12)}; ${"mov r9, #0; ".repeat(4)} ${read("r1", 12)}`;
    expect((await run(source)).registers.r1).toBe(r1);
  });
});
