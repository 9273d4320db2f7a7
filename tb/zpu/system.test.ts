import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { zpu } from "../../rtl/zpu/index.ts";
import { simulate } from "../../sim/index.ts";
import { runProgram } from "../harness/run-program.ts";
import { fitImage } from "../software/index.ts";
import { assembleZpu, assembleZpuFile, firmwarePath } from "./assembler.ts";
import { reset, wordsOf } from "./fixtures/bench.ts";
import { ZpuModel, zpuLockstep, zpuProcessor } from "./index.ts";

const equates = readFileSync(firmwarePath("agathe.asm"), "utf8");
const imageOf = (source) => assembleZpu(`${source.replaceAll(" / ", "\n")}\n${equates}`);
const systems = { small: zpu(), ng: zpu({ core: "ng" }) };

/** As `deltawire run`, but on a system that is built once. */
async function run(cpu, image, options = {}) {
  const processor = {
    ...zpuProcessor,
    system: () => systems[cpu],
    tap(sim, dut, setup) {
      sim.memory("ram.words").load(fitImage(image, { ram: { base: 0, size: 0x4000 } }, 4).ram);
      return zpuProcessor.tap(sim, dut, setup);
    },
  };
  let text = "";
  const result = await runProgram(processor, {
    cycles: 3000,
    onSerial: (byte) => (text += String.fromCharCode(byte)),
    ...options,
  });
  return { ...result, text, port: result.portWrites.map(({ value }) => value) };
}

const startPwm = (unit, width) =>
  `push ${width} / store PWM${unit}_WIDTH / push ${width} / store PWM${unit}_PERIOD / push 1 / store PWM${unit}_CONFIG`;

describe.each(["small", "ng"])("on the %s core", (cpu) => {
  test("the shell edits lines and runs each command", async () => {
    const dialogue = [
      ["i\r\n", "i\r\nmagic 5a505521, version 00000003\r\n"],
      ["\b\r", "\r\n"],
      ["W 8208 Fa9\n", "W 8208 Fa9\r\n"],
      ["r82x\x7f08\x01 \r", "r82x\b \b08 \r\n00000fa9\r\n"],
      ["m 8000 10000\r", "m 8000 10000\r\n-2147483648\r\n"],
      ["m 0 7\r", "m 0 7\r\n0\r\n"],
      ["r g\r", "r g\r\nNo such command. Type h for help.\r\n"],
      ["w 1\r", "w 1\r\nNo such command. Type h for help.\r\n"],
      [`h${" ".repeat(45)}\r`, `h${" ".repeat(39)}\r\ni      identify`],
    ];
    const input = dialogue.map(([typed]) => typed).join("");
    const { end, text, port } = await run(cpu, assembleZpuFile(firmwarePath("shell.asm")), { input, cycles: 2e6 });
    expect(text).toContain(["ZPU shell. Type h for help.\r\n", ...dialogue.map(([, shown]) => shown)].join("> "));
    expect([end, port, text.slice(-8)]).toEqual(["halted", [0xfa9], "hex.\r\n> "]);
  });

  test.each([
    ["halt", "halted"],
    ["loop: nop / nop / im loop / nop / poppc", "halted"],
    ["jump loop / .org 0x1234 / loop: poppcrel loop", "halted"],
    ["im 1 / push 2 / poppc", "halted"],
    ["push 15 / store SIC_IMASK / halt", "halted"],
    [`${startPwm(0, 9)} / push 1 / store TIMER_START / halt`, "halted"],
    ["loop: not / jump loop", "cycles"],
    ["loop: push 1 / jump loop", "cycles"],
    ["a: jump b / b: jump a", "cycles"],
    ["loop: jump .on / nop / .on: not / jump loop", "cycles"],
  ])("%s: %s", async (source, end) => expect((await run(cpu, imageOf(source), { cycles: 400 })).end).toBe(end));

  test("a run lists the writes to the first bank, and counts and traces instructions", async () => {
    const lines = [];
    const source =
      "push 5 / store GPIO0_OUT / push 8 / store GPIO0_SET / push 1 / store GPIO1_OUT / push 1 / store 0xf8210 / halt";
    const { port, instructions } = await run(cpu, imageOf(source), { onTrace: (line) => lines.push(line) });
    expect(port).toEqual([5, 13, 12]);
    expect(lines[0]).toMatch(/ 0000 {2}85 {2}im 5 +sp=0x(7ff4|41f4) top=0x5$/);
    expect(instructions).toBe(lines.length);
  });

  test("a program that waits for timer interrupts halts once it has stopped them", async () => {
    const source = `jump main / .org 0x20 / jump handler / .org 0x400
      main: ${startPwm(1, 599)} / push IRQ_PWM1 / store SIC_IMASK / push 2 / store TIMER_START / halt
      handler: load GPIO0_OUT / add 1 / loadsp 0 / store GPIO0_OUT / and 2 / store TIMER_STOP
      load SIC_IPEND / store SIC_IPEND_W1C / popint / poppc`;
    const { end, port, portWrites } = await run(cpu, imageOf(source), { cycles: 5000 });
    expect([end, port]).toEqual(["halted", [1, 2, 3]]);
    expect(Math.abs(portWrites[1].cycle - portWrites[0].cycle - 600)).toBeLessThan(14);
  });

  test("a polling program gets all of its input after resetting the UART, and its last byte gets out", async () => {
    const source = `jump main / .org 0x400
      main: load UART_STATUS / push 0 / store UART_CONTROL / .space 200, 0x0b / push 0x8000 / store UART_CONTROL / push 1 / store UART_CONTROL
      poll: load UART_RXR / loadsp 0 / neqbranch got / storesp 0 / jump poll
      got: loadsp 0 / add 1 / store UART_TXR / add -0x121 / neqbranch poll / halt`;
    expect(await run(cpu, imageOf(source), { input: "HAL!", cycles: 10_000 })).toMatchObject({
      end: "halted",
      text: 'IBM"',
    });
  });

  test("SYS_RESET starts the program again, with the RAM as it was", async () => {
    const source = `jump main / .org 0x400
      main: load SYS_SOC_INFO / store GPIO0_OUT / load word / push 0 / store word / store SYS_CTRL / halt / .align / word: .word 4`;
    expect((await run(cpu, imageOf(source))).port).toEqual(cpu === "ng" ? [0x10, 0x10] : [0, 0]);
  });

  test("the whole system keeps in lockstep, and shows a breakpoint and takes the nmi pin", () =>
    simulate(systems[cpu], async (sim, dut) => {
      const program = wordsOf("load 0x8014\nbreakpoint\nhalt\n.org 0x20\nnot\nhalt");
      sim.memory("ram.words").load(program);
      const model = new ZpuModel({ core: cpu, program });
      const clk = await reset(sim, dut);
      sim.fork(() => clk.until(dut.breakpoint).then(() => dut.nmi.set(1)));
      await zpuLockstep(sim, clk, model, { isLast: ({ pc }) => pc === 0x20, maxCycles: 100 });
      expect(model.slot(1)).toBe(0x5a505521);
    }));
});

test.each(["halt", "poppc"])(
  "the small core halts with a timer running, if its handler is only %s",
  async (handler) => {
    const source = `jump main / .org 0x20 / push 7 / store GPIO0_OUT / ${handler} / .org 0x400 / main: ${startPwm(0, 50)} / push 2 / store SIC_IMASK / push 1 / store TIMER_START / halt`;
    expect(await run("small", imageOf(source))).toMatchObject({ end: "halted", port: [7] });
  },
);

test.each([
  [0b11_10_01_00, [0x11, 0x12, 0x21, 0x22]],
  [0b11_01_10_00, [0x11, 0x21, 0x22, 0x12]],
])("ZPUng nests its vectored handlers by the channels in IAR %i", async (iar, port) => {
  const [first, second] = [(iar >> 2) & 3, (iar >> 4) & 3];
  const handler = (mark, channel) =>
    `push ${mark + 1} / store GPIO0_OUT / .space 60, 0x0b / push ${mark + 2} / store GPIO0_OUT / push ${1 << channel} / store SIC_IPEND_W1C / popint`;
  const source = `push ${iar} / store SIC_IAR / push early / store SIC_IV${first} / push late / store SIC_IV${second}
    ${startPwm(0, 100)} / ${startPwm(1, 130)} / push 6 / store SIC_IMASK / push 3 / store TIMER_START / push 3 / store TIMER_STOP / halt
    early: ${handler(0x10, first)} / late: ${handler(0x20, second)}`;
  expect(await run("ng", imageOf(source))).toMatchObject({ end: "halted", port });
});

test.each([
  ["a cycle that is being stopped", "push 1 / store TIMER_STOP", [1]],
  ["one whose interrupt is switched off", "push 1 / store TIMER_STOP / push 0 / store PWM0_CONFIG", []],
])("a run waits only for an interrupt that will come: %s", async (_, more, port) => {
  const source = `jump main / .org 0x20 / push 1 / store GPIO0_OUT / push 2 / store SIC_IPEND_W1C / popint / .org 0x400
    main: ${startPwm(0, 200)} / push 2 / store SIC_IMASK / push 1 / store TIMER_START / ${more} / halt`;
  expect(await run("ng", imageOf(source))).toMatchObject({ end: "halted", port });
});

test.each([
  ["halt", "halted"],
  ["push 0x4000 / store UART_CONTROL / halt", "halted"],
  ["push 0x4000 / store UART_CONTROL / push IRQ_UART / store SIC_IMASK / halt", "cycles"],
])("while the input is open, %s: %s", async (source, end) => {
  const input = { next: () => "none yet" };
  expect((await run("small", imageOf(source), { input, cycles: 400 })).end).toBe(end);
});

test("the flags choose the core, its memories and the system", async () => {
  const system = fileURLToPath(new URL("fixtures/lamp.xml", import.meta.url));
  const image = imageOf("pushsp / store 0x8904 / load 0x801c / store 0x8904 / halt");
  const flags = { cpu: "ng", "ram-kb": "4", "stack-bytes": "1024", system };
  const { portWrites } = await runProgram(zpuProcessor, { image, flags, cycles: 100 });
  expect(portWrites.map(({ value }) => value)).toEqual([0x13f8, 0x0201]);
});

test.each([
  [{ "ram-kb": "3" }, '--ram-kb must be a power of two from 2 to 32, but is "3".'],
  [{ cpu: "ng", "ram-kb": "32" }, "from 2 to 16"],
  [{ "stack-bytes": "512" }, "--stack-bytes is only for --cpu ng."],
  [{ cpu: "ng", "nested-interrupts": true }, "--nested-interrupts is only for --cpu small."],
  [{ system: "no-such.xml" }, "no-such.xml: cannot read"],
])("the flags %j are refused", (flags, message) => expect(() => zpuProcessor.system({ flags })).toThrow(message));

test.each([
  [{ ramBytes: 5000 }, "the ramBytes of the small core must be a power of two from 2048 to 32768, but is 5000."],
  [{ core: "ng", ramBytes: 2048, stackBytes: 4096 }, "the stackBytes of ZPUng must be a power of two from 256 to 2048"],
  [{ core: "mips" }, 'must be "small" or "ng", but is "mips"'],
  [{ stackBytes: 512 }, "stackBytes is for ZPUng"],
  [{ core: "ng", nestedInterrupts: true }, "nestedInterrupts is for the small core"],
  [{ ramBytes: 2048, program: new Uint32Array(513) }, "the program has 513 words, but the RAM holds 512."],
])("the options of case %# are refused", (options, message) => expect(() => zpu(options)).toThrow(message));
