import { expect, test } from "vitest";
import { spiDevice, wishboneMemory, wishboneMonitor } from "../models/index.ts";
import { outputs, run } from "./fixtures/bench.ts";

// Each test is a fault of the original hardware, with the behaviour that was intended.

const table = "b stop | table: .dw 0x1111, 0x2222, 0x3333";
const withHandlers = (source) => `b start | b handler | b stop | b handler | b stop | start: ${source}`;

test("1: logic operations keep O", async () => {
  const source = [2, 4].map((flags) => `staf #${flags}, sys_flags | orrs r2, r1, r3 | ldsr r0, sys_flags | out r0`);
  expect(await outputs(`ldil r1, #1 | ${source.join("|")}`)).toEqual([2 << 5, 4 << 5]);
});

test("2: the carry input does not depend on Rd", async () => {
  const source = [3, 4, 7].map(
    (d) => `adc r${d}, r1, r2 | out r${d} | sbc r${d}, r1, r2 | out r${d} | nec r${d}, r2 | out r${d}`,
  );
  expect(await outputs(`ldil r1, #9 | ldil r2, #3 | staf #2, sys_flags | ${source.join("|")}`)).toEqual(
    [3, 4, 7].flatMap(() => [13, 5, 0xfffc]),
  );
});

test("3: LDPC does not depend on R0", async () =>
  expect(await outputs("li r0, 0x5a5a | ldpc r1 | out r1")).toEqual([4]));

test.each([
  ["ldr r3, r1, +#2, post, ! | out r3 | sub r1, r1, r2 | out r1", [0x1111, 4]],
  ["ldr r3, r1, +#2, pre, ! | out r3 | sub r1, r1, r2 | out r1", [0x2222, 4]],
  ["str r4, r1, +r4, pre | ldr r3, r2, +#4, pre | out r3", [2]],
  ["swp r3, r1, r4 | out r3 | ldr r3, r2, +#2, pre | out r3", [0x1111, 2]],
  ["stsr r1, usr_flags | ldsr r3, usr_flags | out r3", [2]],
])("4: a load stall leaves all of %s", async (source, expected) => {
  const start = "li r2, pointer | ldil r4, #2 | ldr r1, r2, +#0, pre";
  expect(await outputs(`${start} | ${source} | b stop | .org 0x100 | pointer: .dw 0x102, 0x1111, 0x2222`)).toEqual(
    expected,
  );
});

test("5: SWP and post-indexed LDR complete with Rd = Ra", async () => {
  const source = `li r1, table | ldr r1, r1, +#2, post, ! | out r1
    li r1, table + 2 | ldil r2, #7 | swp r1, r1, r2 | out r1 | li r1, table | ldr r1, r1, +#2, pre | out r1 | ${table}`;
  expect(await outputs(source)).toEqual([0x1111, 0x2222, 7]);
});

test("6: a cancelled two-cycle instruction links its own address plus 2", async () => {
  const forbidden = "li r1, user | gtu r1 | user: stsr r0 | handler: sub r7, r7, r1 | out r7";
  expect(await outputs(withHandlers(forbidden))).toEqual([2]);

  const pops = `li r0, 0xd800 | stsr r0 | ${"pop r1 |".repeat(20)} out r6 | b stop | handler: out r0 | dec r7, r7, #2 | retxi r7`;
  for (const cycle of [20, 21]) {
    const interrupt = async (_sim, dut, clk) => {
      await clk.tick(cycle);
      dut.critical_irq.set(1);
      await clk.tick(2);
      dut.critical_irq.set(0);
    };
    expect(await outputs(withHandlers(pops), interrupt)).toEqual([0xd800, 40]);
  }
});

test("7: user mode begins right after STSR", async () => {
  const source = "clr r1 | stsr r1 | ldil r1, #5 | ldsr r0 | handler: out r1 | ldub r1, r1 | out r1";
  expect(await outputs(withHandlers(source))).toEqual([0, 5]);
});

test("8: a SLEEP behind a taken branch is discarded", async () =>
  expect(await outputs("b #+2 | sleep | b #+3 | nop | sleep | ldil r0, #1 | out r0")).toEqual([1]));

test.each(["gtu r0", "stsr r1"])("9: LDB after %s takes the new mode's T", async (change) => {
  const source = `staf #16, usr_flags | ldsr r1, usr_flags | li r0, user | ${change} | user: ldb r2, r2, #3 | ldsr r0
    handler: ldub r2, r2 | out r2`;
  expect(await outputs(withHandlers(source))).toEqual([8]);
});

test("10: the PC is even after a jump to an odd address", async () =>
  expect(await outputs("ldil r0, #5 | gt r0 | ldpc r1 | bl #+1 | out r1 | out r7")).toEqual([4, 8]));

test("11: LSB-first SPI receives every bit", async () => {
  const source = `put com, com_ctrl, 0x0f11 | put com, spi_cs, 1 | put com, spi_data, 0xffff
    wait: mrc #1, r0, com, com_ctrl | stb r0, #3 | bts wait | show com, spi_data`;
  const device = (sim, dut) =>
    spiDevice(sim, dut.spi[0], { select: () => 0x1234, exchange: () => 0 }, { bits: 16, lsbFirst: true });
  expect(await outputs(source, device)).toEqual([0x1234]);
});

test("12: a Wishbone read strobes once a word, within its cycle", async () => {
  const addresses = [];
  const source = `put wb, wb_ctrl, 0x300 | put wb, adr_offs, 2 | put wb, timeout_val, 99 | cdp #1, wb, wb, #0 | .space 30`;
  await run(source, (sim, dut, clk) => {
    wishboneMemory(sim, clk, dut.wb, { pipelined: true, waits: 2 });
    wishboneMonitor(sim, clk, dut.wb, { pipelined: true });
    sim.onEdge(clk, () => dut.wb.stb.get() && addresses.push(dut.wb.adr.get()));
  });
  expect(addresses).toEqual([0, 2, 4, 6]);
});

test("13: sys_io reads SYS_OUT back", async () =>
  expect(await outputs("put com, sys_io, 0xa5ff | show com, sys_io", (_sim, dut) => dut.sys_in.set(0x3c))).toEqual([
    0xa53c,
  ]));

test("14: reset clears the time-out's interrupt enable", async () => {
  const resetAgain = async (_sim, dut, clk) => {
    await clk.tick(30);
    dut.rst.set(1);
    await clk.tick();
    dut.rst.set(0);
  };
  expect(await outputs("show wb, wb_ctrl | put wb, wb_ctrl, 0x20 | show wb, wb_ctrl", resetAgain)).toEqual([
    0, 0x20, 0, 0x20,
  ]);
});

test("15: the base system has both parallel ports on its pins", async () => {
  const { result } = await run("nop | show com, pio_in | put com, sys_io, 0x8100", async (_sim, dut, clk) => {
    dut.port_in.set(0xbeef);
    await clk.tick(20);
    return [dut.port_out.get(), dut.sys_out.get()];
  });
  expect(result).toEqual([0xbeef, 0x81]);
});
