import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { registerMap } from "../../rtl/lib/registers/map.ts";
import { agathe, zpuRegisters, zpuSystem } from "../../rtl/zpu/index.ts";
import { DesignError } from "../../sim/index.ts";
import { uartDriver } from "../models/uart.ts";
import { firmwarePath } from "./assembler.ts";
import { awkward, flagMap } from "./fixtures/awkward.ts";
import { withUnits } from "./fixtures/bench.ts";
import { zpuEquates, zpuGdbScript, zpuHeader, zpuReference } from "./index.ts";

test("the shipped equates are those of the description", () =>
  expect(zpuEquates(agathe)).toMatchFileSnapshot(firmwarePath("agathe.asm")));

test("the doc page has the register reference", () => {
  const squeezed = (text) => text.replaceAll(/ +/g, " ").replaceAll(/-+/g, "-").trim();
  const page = readFileSync(new URL("../../docs/cores/zpu.md", import.meta.url), "utf8");
  expect(squeezed(page)).toContain(squeezed(zpuReference(agathe)));
});

test("the header and the GDB script have the datasheet's addresses", () => {
  expect(zpuHeader(agathe)).toContain("#define GPIO1_BASE 0x8220u\n");
  expect(zpuHeader(agathe)).toContain("#define IRQ_PWM2 0x8u\n");
  expect(zpuGdbScript(agathe)).toContain("set $Reg_SIC_ILAT = (unsigned int *) 0x8104\ndefine dump_sic_ilat\n");
});

test("a user's text stays text", () => {
  expect(zpuHeader(awkward).replaceAll(/\/\*.*?\*\//g, "")).not.toMatch(/int x|12345/);
  expect(zpuGdbScript(awkward)).not.toMatch(/^[^#\n]*12345|\\$/m);
  expect(zpuReference(awkward)).toContain(String.raw`| ends \*/ int x; /\* \| \`a\` \<b\> "%s" ??/ print 12345\\ |`);
});

test("a custom unit's flags are set from its pins, and the description chooses the interrupt sources", () =>
  withUnits(async ({ sim, dut, clk, myFlags, uart, sic }) => {
    const pins = dut.custom.myFlags;
    for (const level of [1, 0]) {
      pins.in.seen_early.set(3 * level);
      pins.in.seen_once.set(level);
      await clk.tick();
    }
    await myFlags.seen.write(1);
    await myFlags.row[1].write(9);
    expect([await myFlags.seen.read(), await myFlags.seen.read(), pins.out.row1.get()]).toEqual([0x12, 0x02, 9]);
    await uart.control.write({ clkdiv: 0, rx_irq_enable: 1 });
    await uartDriver(sim, dut.uart[0].rx, { bitTime: 16 * clk.period }).send(1);
    expect(await sic.ilat.read()).toBe(2);
  }, awkward));

const sys = { name: "sys", kind: "sys", offset: 0 };
const gpio = { name: "gpio", kind: "gpio", offset: 0x100 };
const gpioWith = (more) => ({
  ...gpio,
  map: registerMap("gpio", { width: 32 }, { ...zpuRegisters.gpio.table, ...more }),
});

test.each([
  [[sys, { ...gpio, offset: 0x80, size: 0x20 }], "gpio overlaps sys at 0x8080."],
  [[sys, { ...gpio, offset: 0x120 }], "the offset of gpio must be a multiple of its size, 0x100, but is 0x120."],
  [[sys, { ...gpio, size: 0x10 }], "the size of gpio must be a power of two from 0x20 to 0x8000, but is 0x10."],
  [[sys, { ...gpio, count: 0 }], "the count of gpio must be a whole number from 1"],
  [[sys, { ...gpio, name: "SYS" }], "two units are named SYS."],
  [[sys, { ...gpio, name: "a b" }], '"a b" cannot name a unit'],
  [[sys, { ...gpio, kind: "i2c" }], "the kind of gpio must be one of sys, sic,"],
  [[sys, { ...gpio, kind: "custom" }], "gpio is a custom unit, so it needs a map."],
  [[sys, { ...gpio, kind: "pwm" }], "soc needs exactly 1 of the kind timer, but has 0."],
  [[sys, { ...gpio, map: flagMap }], "a gpio unit needs gpio.dir.value to be rw with 16 bits, but it is missing."],
  [[sys, gpioWith({ out: { offset: 8 } })], "gpio.out.value to be rw with 16 bits, but it is rw with 32."],
  [[sys, gpioWith({ id: { offset: 0x14, access: "ro" } })], "nothing in a gpio unit drives gpio.id.value."],
  [[sys, gpio], '"gpio" is no interrupt source. soc has: none.', ["gpio"]],
])("a description is refused: case %#", (units, message, interrupts) => {
  expect(() => zpuSystem({ name: "soc", units, interrupts })).toThrow(message);
  expect(() => zpuSystem({ name: "soc", units, interrupts })).toThrow(DesignError);
});

test("names that meet in software are refused", () => {
  const unit = (name, register, offset) => ({
    name,
    kind: "custom",
    offset,
    map: registerMap("m", { width: 32 }, { [register]: { offset: 0 } }),
  });
  const system = zpuSystem({ name: "soc", units: [sys, unit("a", "b_c", 0x100), unit("a_b", "c", 0x200)] });
  for (const write of [zpuHeader, zpuGdbScript, zpuEquates])
    expect(() => write(system)).toThrow(/A_B_C\w* would be defined twice/);
});
