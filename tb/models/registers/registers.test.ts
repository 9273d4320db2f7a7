import { expect, test } from "vitest";
import { registerMap, wishbone, wishboneRegisters } from "../../../rtl/lib/buses.ts";
import { clocked, defineModule, flip, input, simulate } from "../../../sim/index.ts";
import { registerAccess, registerHeader, registerMarkdown, wishboneMaster, wishboneMonitor } from "../index.ts";
import { timer } from "./fixtures/timer.ts";

test.each([
  [false, "ack"],
  [true, "err"],
])("accessors reach a bank over Wishbone (pipelined: %s, unmapped: %s)", async (pipelined, unmapped) => {
  const unit = defineModule("unit", { clk: input(1), late: input(1), wb: flip(wishbone()) }, (io) => {
    const bank = wishboneRegisters(timer, io.wb, { clock: io.clk, pipelined, unmapped });
    clocked({ clock: io.clk }, () => {
      bank.applyBus();
      bank.raise(bank.regs.control.late, io.late);
    });
  });
  await simulate(unit, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    const bus = wishboneMaster(sim, clk, dut.wb, { pipelined });
    wishboneMonitor(sim, clk, dut.wb, { pipelined });
    const { control, compare } = registerAccess(timer, bus, 0x4000);
    dut.late.set(1);
    await control.write({ runMode: 2 });
    dut.late.set(0);
    expect(await control.read()).toBe(0x80002002);
    await control.modify({ step: 7 });
    expect(await control.fields()).toEqual({ runMode: 2, step: 7, late: 1 });
    await control.modify({ late: true });
    expect(await control.read()).toBe(0x702);
    await compare[1].write(0x12345);
    await bus.write(8, 0, { sel: 1 });
    expect([compare[1].address, await bus.readBurst(8, 2)]).toEqual([0x400c, [0xff00, 0x2345]]);
    expect(await bus.cycle([{ address: 4 }])).toEqual([{ answer: unmapped, data: 0 }]);
    await expect(control.write({ runMode: 4 })).rejects.toThrow("timer.control.runMode holds 0 to 0x3, but got 4");
    await expect(control.write({ speed: 1 })).rejects.toThrow('no field "speed"');
  });
});

test("the doc table has a row for each field, and keeps text as text", () => {
  expect(registerMarkdown(timer)).toBe(
    String.raw`| Offset | Register | Field | Bits | Access | Reset | Meaning |
| --- | --- | --- | --- | --- | --- | --- |
| 0x00 | 'control' |  |  |  |  | Ends \*/ no comment /\* opens none ??/ #error \| \<b\> \\ |
|  |  | 'late' | 31 | W1C | 0 |  |
|  |  | 'step' | 15:8 | RW | 0x20 |  |
|  |  | 'runMode' | 1:0 | RW | 1 | Off, \*once\* or on |
| 0x08 | 'compare0' |  | 15:0 | RW | 0xFFFF |  |
| 0x0C | 'compare1' |  | 15:0 | RW | 0xFFFF |  |
`.replaceAll("'", "`"),
  );
});

test("a header refuses names that C would confuse", () => {
  const clash = registerMap("m", { width: 8 }, { irq: { offset: 0 }, irqMask: { offset: 1 } });
  expect(registerHeader(clash, { base: 0 })).toContain("#define M_IRQ_MASK (*(volatile uint8_t *)");
  const base = registerMap("m", { width: 8 }, { base: { offset: 0 } });
  expect(() => registerHeader(base, { base: 0 })).toThrow("define M_BASE twice");
  expect(() => registerHeader(timer, { prefix: "a b" })).toThrow("cannot start a C macro");
});
