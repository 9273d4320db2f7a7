import { expect, test } from "vitest";
import { rv32, type Rv32Ports } from "../../rtl/rv32/index.ts";
import { simulate, type Clock, type Dut, type Simulation } from "../../sim/index.ts";
import { runProgram } from "../harness/run-program.ts";
import { uartDriver, uartListener } from "../models/uart.ts";
import { bytesOfWords } from "../software/images/image.ts";
import { halt, io, ioBase, li, op, out, x } from "./fixtures/assembly.ts";
import { reset } from "./fixtures/system.ts";
import { rv32Bootloader, rv32Processor } from "./index.ts";

// It shows the baud register, which the boot ROM must have cleared, plus a number of its own.
const showing = (value: number) => [
  ioBase,
  op("lw", { rd: 2, rs1: x.a5, imm: io.uartBaud }),
  ...li(1, value),
  op("add", { rd: 1, rs1: 1, rs2: 2 }),
  out(1),
  halt,
];

// TIME counts every clock, so that five seconds pass in five million cycles. The smallest processor will do.
const system = rv32({
  bootRom: rv32Bootloader(),
  program: showing(0xabcd),
  clockMHz: 1,
  registers: 16,
  multiplyDivide: false,
});

type Terminal = ReturnType<typeof terminal>;
function terminal(sim: Simulation, dut: Dut<Rv32Ports>, clk: Clock) {
  const line = { bitTime: Math.round(1e12 / 115_200) };
  const [listener, driver] = [uartListener(sim, dut.uart1.tx, line), uartDriver(sim, dut.uart1.rx, line)];
  return {
    listener,
    port: dut.port_out,
    halted: (limit = 10_000) => clk.until(sim.probe("halted"), { limit }),
    /** Types at a speed that leaves time for an echo, and returns all that is printed up to `ending`. */
    type: async (text: string, ending = "", pause = 0) => {
      for (const character of text) await driver.send(character).then(() => clk.tick(pause));
      return listener.receiveUntil(ending);
    },
  };
}

const booted = (body: (terminal: Terminal, sim: Simulation) => Promise<void>) =>
  simulate(system, async (sim, dut) => {
    const user = terminal(sim, dut, await reset(sim, dut));
    sim.fork(() => sim.wait("120ms").then(() => expect.unreachable(`Stuck after: ${user.listener.text}`)));
    expect(await user.listener.receiveUntil("\r\n")).toContain("boot ROM");
    await body(user, sim);
  });

function record(type: number, addressBytes: number, address: number, data: Iterable<number> = []) {
  const body = [
    ...Array.from({ length: addressBytes }, (_, place) => (address >>> (8 * place)) & 0xff).reverse(),
    ...data,
  ];
  const bytes = [body.length + 1, ...body];
  return `S${type}${Buffer.from([...bytes, ~bytes.reduce((sum, byte) => sum + byte)])
    .toString("hex")
    .toUpperCase()}`;
}

test("uploads S-records through the pins, and starts them at their entry", () =>
  booted(async ({ type, halted, port }) => {
    const bytes = bytesOfWords(showing(0x600d_f00d), rv32Processor.target);
    expect(await type("!", "?\n")).toBe("?\n");
    for (const line of [
      `${record(0, 2, 0, [0x68, 0x69])}\r\n`,
      `${record(1, 2, 0x200, bytes.subarray(0, 9))}\n`,
      `${record(3, 4, 0x213, bytes.subarray(19))}\r`,
      `${record(2, 3, 0x209, bytes.subarray(9, 19))}\r\n`,
      `${record(5, 2, 3)}\r\n`,
      `${record(7, 4, 0x200)}\r\n`,
    ])
      expect(await type(line, "?\n")).toBe("?\n");
    await type("J");
    await halted();
    expect(port.get()).toBe(0x600d_f00d);
  }));

test("the monitor reads, writes, dumps, survives mistakes and runs the program", () =>
  booted(async ({ type, halted, port }, sim) => {
    const command = async (text: string) => (await type(`${text}\r`, "\n> ", 9000)).split("\r\n").slice(1, -1);
    sim.memory("ram.words").set(0x110, 0x1234_5678);
    await type("!", "?\n");
    await type("#", "> ");
    expect(await command("ww 20000400 4869217f")).toEqual([]);
    expect(await command("rw 4x\b00 Ab")).toEqual([]);
    expect(await command("rw 400")).toEqual(["00000400: 000000ab"]);
    const dump = await command("dw 20000400");
    expect([dump.length, dump[0], dump[15]]).toEqual([16, "20000400: 4869217f  Hi!.", "2000043c: 00000000  ...."]);
    expect(await type("n\r", ".4Vx", 9000)).toBe("n\r\n20000440: 12345678  .4Vx");
    await type("", "> ");
    expect(await command("rw 2")).toEqual(["The address must be a multiple of 4."]);
    expect(await command("rw 30000000")).toEqual(["There is nothing at 30000000."]);
    expect(await command("q")).toEqual(["Not a command. Type h for help."]);
    await type("r\r", "\n", 9000);
    await halted();
    expect(port.get()).toBe(0xabcd);
  }));

test("with no key it shows ten stars in five seconds, then starts the program", () =>
  booted(async ({ listener, halted, port }, sim) => {
    await sim.wait(750_000 * 20_000);
    expect(port.get()).toBe(0x1ff);
    expect(750_000 + (await halted(4_300_000))).toBeGreaterThan(5_000_000);
    expect([await listener.receiveUntil("\n"), port.get()]).toEqual(["**********\r\n", 0xabcd]);
  }));

test("run --boot takes typed input", async () => {
  const printed: number[] = [];
  await runProgram(rv32Processor, {
    boot: true,
    input: " h\n",
    cycles: 500_000,
    onSerial: (byte) => printed.push(byte),
  });
  expect(Buffer.from(printed).toString()).toMatch(/> h\r\nh +this help/);
});
