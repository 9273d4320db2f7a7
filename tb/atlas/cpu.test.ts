import { describe, expect, test } from "vitest";
import { gaps, outputs, run } from "./fixtures/bench.ts";

const vectors = (...handlers) => `b start | ${handlers.map((name) => `b ${name}`).join(" | ")} | start: `;

describe("cycle costs", () => {
  test.each([
    ["mul r1, r2, r3 | mrc #1, r1, c0, #2 | ldsr r1 | add r1, r1, r1", 4],
    ["str r1, r2, +#2, post, ! | bne stop", 2],
    ["ldr r1, r2, +#2, post, ! | inc r1, r1, #1", 3],
    ["ldr r1, r2, +#2, pre, ! | inc r1, r1, #1", 4],
    ["ldr r1, r2, +#2, pre | nop | inc r1, r1, #1", 3],
    ["str r1, r2, +r3, pre | swp r1, r2, r3 | inc r1, r1, #1", 5],
    ["staf #1, sys_flags | stsr r3, usr_flags", 4],
    ["b #+3 | nop | nop", 3],
    ["b #+3 | nop | pop r1", 4],
    ["b #+3 | pop r1 | pop r1", 3],
    ["ldr r1, r2, +#0, pre | str r1, r2, +#2, pre", 2],
    ["ldr r1, r2, +#0, pre | ldil r1, #0", 3],
    ["ldr r1, r2, +#0, pre | mrc #1, r3, c0, #1", 3],
    ["ldr r1, r2, +#0, pre | cdp #0, c0, c1, #0", 3],
    ["ldr r7, r2, +#0, pre | mv r3, r3", 3],
    ["ldr r6, r2, +#0, pre | ldsr r3, usr_flags", 3],
    ["ldr r1, r2, +#0, pre | inc r3, r3, #1", 2],
    ["ldr r1, r2, +#0, pre | ldub r3, r1", 2],
  ])("%s takes %i", async (source, cycles) => {
    const log = await run(`li r2, 0x800 | clrs r3 | out r3 | ${source} | out r3`);
    expect(gaps(log.cycles)).toEqual([cycles + 1]);
  });
});

describe("interrupts and sleep", () => {
  const pulse = (cycle, clocks) => async (_sim, dut, clk) => {
    await clk.tick(cycle);
    dut.critical_irq.set(1);
    await clk.tick(clocks);
    dut.critical_irq.set(0);
    await clk.tick(5);
  };
  const sleeper = (msr) =>
    `${vectors("handler", "stop", "stop", "stop")} li r0, ${msr} | stsr r0 | ldpc r1 | sleep #3 | out r1 | b stop
    handler: sub r7, r7, r1 | out r7`;

  test("with GX clear, the line only ends the sleep", async () => {
    const { values, cycles } = await run(sleeper(0xd000), pulse(40, 1));
    expect(values).toEqual([16]);
    expect(cycles[0]).toBeGreaterThan(42);
  });

  test("with GX set, the instruction after SLEEP is cancelled", async () =>
    expect(await outputs(sleeper(0xd800), pulse(40, 5))).toEqual([2 + 4]));

  test("a line that is not enabled wakes nothing", async () =>
    expect(await outputs(sleeper(0xe800), pulse(40, 5))).toEqual([]));

  test("the CPU does not remember a request", async () => {
    const source = `${vectors("handler", "stop", "stop", "stop")} .space 30 | li r0, 0xf800 | stsr r0 | out r0 | b stop
      handler: out r7`;
    expect(await outputs(source, pulse(10, 3))).toEqual([0xf800]);
  });
});

test("the example coprocessor multiplies, reverses, counts and saturates, also for user mode", async () => {
  const apply = (d, a, command) =>
    `li r1, ${d} | mcr #0, c3, r1, #0 | li r1, ${a} | mcr #0, c6, r1, #1 | cdp #0, c3, c6, #${command} | mrc #0, r2, c3, #2 | out r2`;
  const cases = [
    [0xffff, 0x8001, 0, 0x8000],
    [0, 0x1235, 1, 0xac48],
    [0, 0xf0f1, 2, 9],
    [0, 0xffff, 2, 16],
    [0x1234, 0x4321, 3, 0x5555],
    [0x9000, 0x7000, 3, 0xffff],
    [77, 1, 4, 77],
  ];
  const inUserMode = `li r0, user | gtu r0 | user: ldil r1, #5 | mcr #0, c1, r1, #0 | syscall | back: mrc #0, r2, c1, #0 | out r2`;
  const source = `${vectors("stop", "stop", "stop", "back")} ${cases.map((each) => apply(...each)).join("|")} | ${inUserMode}`;
  expect(await outputs(source)).toEqual([...cases.map((each) => each[3]), 5]);
});

describe("the MMU", () => {
  const twoPages = (after) => {
    const code = (page) =>
      `ldil r1, #1 | li r2, there_${page} & 0xfff | mcr #1, c1, r1, #1 | ${after(page)} | there_${page}: out r3 | b #0`;
    return `${code(0)} | .org 0x1000 | ${code(1)}`;
  };

  test("three more words come from the old instruction page", async () =>
    expect(await outputs(twoPages((page) => `inc r3, r3, #${page ? 7 : 1} |`.repeat(5)))).toEqual([3 + 14]));

  test("a jump right after the write lands in the new page", async () =>
    expect(await outputs(twoPages(() => "gt r2").replace("there_1:", "there_1: ldil r3, #9 |"))).toEqual([9]));

  test("a trap links the user's pages and takes the interrupt base", async () => {
    const source = `put mmu, irq_base, 1 | put mmu, usr_i_page, 2 | put mmu, usr_d_page, 3 | show mmu, i_page_link | clr r0 | gtu r0
      .org 0x1008 | ldub r1, r1 | out r1 | show mmu, i_page_link | show mmu, d_page_link | show mmu, sys_i_page | show mmu, sys_d_page | b #0
      .org 0x2000 | ldr r1, r0, +#0, pre | syscall
      .org 0x3000 | .dw 0x3333`;
    expect(await outputs(source)).toEqual([0x8000, 0x3333, 2, 3, 1, 1]);
  });

  test("it gives the clock's low half first, and c5 is c1", async () =>
    expect(await outputs("show mmu, sys_info | show c5, sys_info | show mmu, sys_info")).toEqual([
      0xf080, 0x02fa, 0xf080,
    ]));

  test("higher page and address bits are ignored, and the boot pages take no writes", async () => {
    const source = `li r1, 0x800 | li r2, 0xf800 | put mmu, sys_d_page, 6 | str r2, r2, +#0, pre
      put mmu, sys_d_page, 0x8002 | str r1, r1, +#0, pre | ldr r3, r1, +#0, pre | out r3
      put mmu, sys_d_page, 2 | ldr r3, r1, +#0, pre | out r3`;
    expect(await outputs(source)).toEqual([0, 0xf800]);
  });
});
