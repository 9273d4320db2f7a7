import fc from "fast-check";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { agathe, zpu } from "../../rtl/zpu/index.ts";
import { InputError } from "../../sim/index.ts";
import { withUnits } from "./fixtures/bench.ts";
import { parseDevdesc, zpuGdbScript, zpuHeader, zpuReference } from "./index.ts";

const [agatheXml, lamp] = ["agathe", "lamp"].map((name) =>
  readFileSync(new URL(`fixtures/${name}.xml`, import.meta.url), "utf8"),
);
const read = (xml, options) => parseDevdesc(xml, "a.xml", options);
const places = ({ instances }) => instances.map(({ name, kind, address, size }) => [name, kind, address, size]);

test("the datasheet's tables, as XML, give the built-in system", () => {
  expect(places(read(agatheXml))).toEqual(places(agathe));
  expect(zpuHeader(read(agatheXml))).toBe(zpuHeader(agathe));
  expect(read(agatheXml, { constants: { CONFIG_NUM_PWM: 8 } }).interrupts).toEqual(["uart", "pwm5", "pwm6", "pwm7"]);
});

test("the hardware follows the file: moved, added and custom registers", () =>
  withUnits(async ({ dut, bus, clk, sim }) => {
    expect([await bus.read(0x801c), await bus.read(0x8914), dut.port_out.get()]).toEqual([0x0201, 0x2a, 0xf0]);
    await bus.write(0x8904, 0x1234);
    expect(dut.port_out.get()).toBe(0x1234);
    const { Dimmer0, Dimmer1 } = dut.custom;
    await bus.write(0x8620, 0x0a);
    expect([Dimmer0, Dimmer1].map(({ out }) => [out.Level_ON.get(), out.Level_STEP.get()])).toEqual([
      [1, 5],
      [0, 10],
    ]);
    Dimmer0.in.Heat.set(451);
    expect(await bus.read(0x8604)).toBe(451);
    const flashes = [];
    sim.onEdge(clk, () => void flashes.push(Dimmer1.out.Flash.get()));
    await bus.write(0x8624, 7);
    await clk.tick();
    expect(flashes).toEqual([7, 0]);
  }, read(lamp)));

const utf16 = Buffer.from(`\ufeff${lamp.replace("UTF-8", "UTF-16")}`, "utf16le");
test.each(
  Object.entries({
    "a byte-order mark and CR LF": `\ufeff${lamp.replaceAll("\n", "\r\n")}`,
    "UTF-16": utf16,
    "UTF-16, big-endian": Buffer.from(utf16).swap16(),
    "Latin-1": Buffer.from(lamp.replace("UTF-8", "ISO-8859-1"), "latin1"),
    "blank lines first": `\n \n${lamp}`,
    "a namespace prefix": lamp
      .replaceAll(/<(\/?)(?=[a-z]+[ >/])(?!b>)/g, "<$1d:")
      .replace("<d:devdesc", '$& xmlns:d="urn:x"'),
    "a doctype and a style sheet": lamp.replace(
      "<devdesc",
      '<?xml-stylesheet href="a.css"?><!DOCTYPE devdesc SYSTEM "a.dtd">$&',
    ),
    "padded values and other letter case": lamp
      .replaceAll(/="(\w+)"/g, "=' $1 '")
      .replaceAll("RW", "rw")
      .replaceAll("0xf8", "0XF8"),
  }),
)("reads a file with %s", (_, xml) => expect(zpuReference(read(xml))).toBe(zpuReference(read(lamp))));

test("without INSTANCES there is one unit of each map, and small units may share 256 bytes", () => {
  const xml = `<devdesc><device name="my soc"><registermap id="sys" offset="0"/>
    <registermap id="uart0" offset="0x100"/><registermap id="uart1" offset="0x120"/></device></devdesc>`;
  expect(places(read(xml))).toEqual([
    ["sys", "sys", 0x8000, 0x100],
    ["uart0", "uart", 0x8100, 0x20],
    ["uart1", "uart", 0x8120, 0x20],
  ]);
});

test("one of several devices is chosen by name", () => {
  const xml = lamp.replace("</devdesc>", '<device id="bare"><registermap id="sys" offset="0"/></device>$&');
  expect(read(xml, { device: "bare" }).instances).toHaveLength(1);
  expect(() => read(xml)).toThrow('a.xml:3: the option device must name one of "lamp", "bare".');
});

test.each([
  ["</device>", "", /^a\.xml:\d+:\d+: not well-formed XML: Missing end tag for element device\.$/],
  [/devdesc/g, "svd", 'a.xml:3: the root element must be <devdesc>, but is "svd".'],
  ["<vendor>", '<xi:include href="b.xml"/>$&', "a.xml:4: includes are not followed"],
  [
    'addr="0x04"',
    'addr="four"',
    'a.xml:14: addr must be a whole number of 32 bits, such as 12 or 0x0c, but is "four".',
  ],
  ['addr="0x04"', "", "a.xml:14: <register> needs addr."],
  ['addr="0x04"', 'addr="0"', "a.xml:13: gpio.out overlaps dir at 0x0."],
  ['"GPIO_IN"', '"GPIO_OUT"', 'a.xml:15: "out" is there twice.'],
  ['size="1"', 'size="8"', 'a.xml:16: the size of "GPIO_ID" must be from 1 to 4 bytes, but is 8.'],
  ['"RO"', '"RX"', 'a.xml:15: access must be RO, WO or RW, but is "RX".'],
  ['msb="3"', 'msb="8"', "a.xml:22: msb 8 and lsb 0 are not bits of a register of 8"],
  ["2A", "12A", 'a.xml:16: the default "12A" does not fit in 8 bits.'],
  ["2A", "none", "a.xml:16: the default must be binary digits and x, or hex"],
  ['"Heat"', '"a*/b"', 'a.xml:18: "a*/b" cannot name a register of Dimmer'],
  ['volatile="true"', 'volatile="maybe"', "a.xml:27: volatile must be true or false"],
  [
    'item name="Dimmer"',
    'item name="Other"',
    "a.xml:18: <registermap> needs an offset, or a value in the group UNIT_MAP.",
  ],
  ["<value>3", "<value>0", "a.xml:6: Dimmer0 overlaps sys at 0x8000."],
  ["<value>3", "<value>64", "a.xml:32: this value selects an address past the registers."],
  ["<value>2", "<value>LAMPS", 'a.xml:37: the option constants has no "LAMPS".'],
  ["<value>2", "<value>4000000000", "a.xml:18: the count of Dimmer must be a whole number from 1 to 976"],
  ['property name="GPIO"', 'property name="I2C"', 'a.xml:36: there is no <registermap> for the instance "I2C".'],
  [/<registermap id="sys".*/, "", "a.xml:6: lamp needs exactly 1 of the kind sys, but has 0."],
  ["<vendor>", `${"<a>".repeat(200)}${"</a>".repeat(200)}$&`, "a.xml:4: elements nest deeper than the limit of 100."],
  ["<vendor>", "<a>".repeat(100_000), "a.xml: elements nest deeper than the limit of 100."],
])("a fault names its place and cause: case %#", (from, to, message) => {
  const attempt = () => read(lamp.replace(from, to));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

test("any bytes give a system that can be built, or an error with the file's name", () => {
  const words = [
    "",
    "0",
    "3",
    "31",
    "0x8000",
    "4294967295",
    "-1",
    "sys",
    "SPI",
    "PWM",
    "SPI_TX",
    "RO",
    "WO",
    "__proto__",
    "constructor",
    "toString",
    "offset",
    "é",
  ];
  const withValues = (xml) =>
    fc
      .array(fc.tuple(fc.noBias(fc.nat(400)), fc.constantFrom(...words)), { minLength: 1, maxLength: 2 })
      .map((edits) => {
        const parts = xml.split(/((?<==")[^"]*|(?<=>)\w+(?=<))/);
        for (const [at, word] of edits) parts[2 * (at % (parts.length >> 1)) + 1] = word;
        return parts.join("");
      });
  const spliced = fc
    .tuple(fc.noBias(fc.nat(lamp.length)), fc.nat(60), fc.uint8Array({ maxLength: 4 }))
    .map(([at, cut, bytes]) =>
      Buffer.concat([Buffer.from(lamp.slice(0, at)), bytes, Buffer.from(lamp.slice(at + cut))]),
    );
  let built = 0;
  const check = (xml) => {
    let system;
    try {
      system = read(xml);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return void expect(error.message).toMatch(/^a\.xml(:\d+)*: (?!.*\.ts:)/);
    }
    for (const write of [zpuHeader, zpuGdbScript, zpuReference]) write(system);
    if (built++ % 12 === 0) zpu({ system }).netlist();
  };
  fc.assert(fc.property(fc.oneof(fc.uint8Array(), spliced, withValues(lamp), withValues(agatheXml)), check), {
    seed: 1,
    numRuns: 200,
  });
  expect(built).toBeGreaterThan(20);
});
