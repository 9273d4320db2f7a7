import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sdController, sdControllerWithPads } from "../../rtl/sd/index.ts";
import { simulate } from "../../sim/index.ts";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { startController } from "./bench.ts";

const design = sdControllerWithPads();
const success = { command: 1, data: 1 };
const noise = (length, seed = 1) => seededRandom(seed).bytes(length);
const between = (min, max) => fc.integer({ min, max });

const onController = (body, options = {}) =>
  simulate(design, async (sim, dut) => {
    const bench = await startController(sim, dut, {
      ...options,
      card: { storage: noise(16384), powerUpPolls: 0, ...options.card },
    });
    return body({ sim, dut, regs: bench.driver.regs, ...bench });
  });
const onCard = (body, { blockSize = 16, wide = true, ...options } = {}) =>
  onController(async (bench) => {
    const identity = await bench.driver.initialise({ wide });
    await bench.driver.setBlockSize(blockSize);
    return body({ ...bench, identity, blockSize });
  }, options);

async function expectRoundTrip({ driver, memory, card, blockSize }) {
  const data = noise(2 * blockSize, 77);
  memory.load(0x9000, data);
  expect(await driver.write({ from: 1024, buffer: 0x9000, count: 2 })).toEqual(success);
  expect(await driver.read({ from: 1024, buffer: 0xc000, count: 2 })).toEqual(success);
  expect([card.storage.read(1024, data.length), memory.dump(0xc000, data.length)]).toEqual([data, data]);
}

test("blocks of any size move both ways at any clock ratio, and nothing beside them is touched", () =>
  forAll(
    design,
    {
      pair: arb.clockPair({ maxRatio: 4 }),
      divider: fc.constantFrom(0, 0, 1, 2),
      card: fc.record({
        responseDelay: fc.constantFrom(2, 3, 9),
        readDelay: between(2, 70),
        programTime: between(0, 20),
      }),
      seed: arb.seed(),
      transfers: arb.list(
        fc.record({
          write: fc.boolean(),
          wide: fc.boolean(),
          size: fc.oneof(between(1, 9), between(1, 90)),
          count: between(1, 3),
          from: between(0, 600),
          buffer: fc.tuple(fc.constantFrom(0x100, 0x5555_fff0, 0xaaaa_aa00), between(0, 7)).map(([a, b]) => a + b),
        }),
        { minLength: 1, maxLength: 4 },
      ),
    },
    { runs: 14, metastability: true },
    async (sim, dut, { pair: [busClock, sdClock], divider, card, seed, transfers }) => {
      const [storage, expected] = [noise(1024, seed), noise(1024, seed)];
      const touched = [];
      const { driver, memory } = await startController(sim, dut, {
        busClock,
        sdClock,
        card: { ...card, storage, powerUpPolls: 0 },
        memory: { waits: [0, 1], seed },
        onDma: ({ address }) => touched.push(address),
      });
      await driver.initialise({ divider });
      for (const [turn, { write, wide, size, count, from, buffer }] of transfers.entries()) {
        const length = size * count;
        const around = noise(length + 16, seed + turn + 1);
        memory.load(buffer - 8, around);
        await driver.setWide(wide);
        await driver.setBlockSize(size);
        expect(await driver[write ? "write" : "read"]({ from, buffer, count })).toEqual(success);
        if (write) expected.set(around.subarray(8, 8 + length), from);
        else around.set(expected.subarray(from, from + length), 8);
        expect(Buffer.compare(storage, expected)).toBe(0);
        expect(memory.dump(buffer - 8, length + 16)).toEqual(around);
        const words = Array.from(
          { length: Math.ceil(((buffer % 4) + length) / 4) },
          (_, n) => buffer - (buffer % 4) + 4 * n,
        );
        expect(touched.splice(0)).toEqual(words);
      }
    },
  ));

test("the largest block, and more blocks than a byte counts", () =>
  onCard(async ({ driver, memory, card }) => {
    memory.load(0, noise(4096, 5));
    await driver.setBlockSize(4096);
    expect(await driver.write({ from: 0, buffer: 0 })).toEqual(success);
    expect(card.storage.read(0, 4096)).toEqual(noise(4096, 5));
    await driver.setBlockSize(1);
    expect(await driver.read({ from: 0, buffer: 0x8000, count: 258 })).toEqual(success);
    expect([...memory.dump(0x8000, 259)]).toEqual([...noise(4096, 5).subarray(0, 258), 0]);
  }));

describe.each([true, false])("with wide = %s", (wide) =>
  test("each fault raises its event, and the next transfer works", () =>
    onCard(
      async (bench) => {
        const lines = wide ? [0, 1, 2, 3] : [0];
        const faults = [
          ...["read", "write"].flatMap((direction) => [
            [direction, { kind: "response-crc" }, 0x0b, 0],
            [direction, { kind: "response-index" }, 0x13, 0],
            [direction, { kind: "no-response" }, 0x06, 0],
          ]),
          ...lines.map((line) => ["read", { kind: "read-crc", line, skip: line % 2 }, 1, 2]),
          ["write", { kind: "write-crc" }, 1, 2],
          ["write", { kind: "write-crc", skip: 1 }, 1, 2],
          ["write", { kind: "no-token" }, 1, 2],
        ];
        for (const [direction, fault, command, data] of faults) {
          bench.card.inject(fault);
          const events = await bench.driver[direction]({ from: 0, buffer: 0, count: 2 });
          expect({ fault, ...events }).toEqual({ fault, command, data });
          await expectRoundTrip(bench);
        }
      },
      { wide, blockSize: 8 },
    )),
);

test("a long busy holds back the event of a write, and of an R1b, past the time-out", () =>
  onCard(async ({ sim, card, driver, ...bench }) => {
    const cardClocksOf = async (action) => {
      const start = sim.now;
      await action();
      return (sim.now - start) / 40_000;
    };
    card.inject({ kind: "busy", clocks: 1000 });
    expect(
      await cardClocksOf(async () => expect(await driver.write({ from: 0, buffer: 0 })).toEqual(success)),
    ).toBeGreaterThan(1100);
    expect(card.state).toBe("tran");
    for (const [format, state] of [
      ["R1b", "tran"],
      ["R1", "prg"],
    ]) {
      await driver.command(18, 0, "R1");
      card.inject({ kind: "busy", clocks: 1000 });
      expect([(await driver.command(12, 0, format)).events, card.state]).toEqual([1, state]);
    }
    await driver.recover();
    await expectRoundTrip({ card, driver, ...bench });
  }));

test.each(["reset", "a new transfer"])("a read whose data never comes is ended by %s", (way) =>
  onCard(async (bench) => {
    const { driver, card, clock, regs } = bench;
    card.inject({ kind: "no-data" });
    expect((await driver.command(17, 0, "read")).events).toBe(1);
    await clock.tick(1000);
    expect(await regs.data_event_status.read()).toBe(0);
    if (way === "reset") await driver.reset();
    await driver.recover();
    await expectRoundTrip(bench);
  }),
);

test("a slow bus gives the right data or the FIFO error, and a card never stores a wrong block", async () => {
  const outcomes = new Set();
  for (const waits of [10, 14, 16, 17, 18, 19, 20, 60])
    await onCard(
      async ({ driver, memory, card }) => {
        const [before, data] = [card.storage.read(0, 160), noise(160, 9)];
        const read = await driver.read({ from: 0, buffer: 0x1000 });
        if (read.data === 1) expect(memory.dump(0x1000, 160)).toEqual(before);
        memory.load(0, data);
        const written = await driver.write({ from: 0, buffer: 0 });
        expect(card.storage.read(0, 160)).toEqual(written.data === 1 ? data : before);
        outcomes.add(`read ${read.data}`).add(`write ${written.data}`);
        await driver.setBlockSize(16);
        await expectRoundTrip({ driver, memory, card, blockSize: 16 });
      },
      { blockSize: 160, memory: { waits } },
    );
  expect(outcomes).toEqual(new Set(["read 1", "read 4", "write 1", "write 4"]));
});

test("a software reset frees a DMA cycle that nothing answers, clears the events and keeps the settings", () =>
  onCard(
    async (bench) => {
      const { driver, regs, dut, clock } = bench;
      await regs.dst_src_address.write(0xdead0);
      await driver.command(24, 0, "write");
      expect(dut.m_wb_cyc_o.get()).toBe(1);
      await driver.reset();
      await clock.tick(10);
      const values = await Promise.all(
        [regs.cmd_event_status, regs.block_size, regs.control].map((each) => each.read()),
      );
      expect([dut.m_wb_cyc_o.get(), ...values]).toEqual([0, 0, 16, 1]);
      await driver.recover();
      await expectRoundTrip(bench);
    },
    { waive: ["abort"], memory: { answer: (address) => (address === 0xdead0 ? "none" : "ack") } },
  ));

test("the time-out counts card clocks up to the response's end, and a late answer harms nothing", () =>
  onCard(
    async ({ driver, regs, identity }) => {
      const exchange = 48 + 64 + 48;
      for (const [timeout, events] of [
        [0, 6],
        [20, 6],
        [60, 6],
        [exchange - 1, 6],
        [exchange, 1],
        [0xffff, 1],
      ]) {
        await regs.timeout.write(timeout);
        expect([timeout, (await driver.command(13, identity.address << 16, "R1")).events]).toEqual([timeout, events]);
      }
    },
    { card: { responseDelay: 64 } },
  ));

test("checks that are off raise no event, and a command may be written while another runs", () =>
  onCard(async ({ regs, card, clock, dut, identity, driver }) => {
    card.inject({ kind: "response-crc" });
    card.inject({ kind: "response-index" });
    expect(await driver.command(13, identity.address << 16, "R3")).toEqual({ events: 1, response: 0x900 });
    await regs.command.write(0x3719);
    await regs.argument.write(identity.address << 16);
    await regs.command.write(0x0619);
    await regs.argument.write(0);
    await clock.tick(600);
    expect([dut.int_cmd.get(), await regs.response[0].read()]).toEqual([1, 0x920]);
  }));

test("each interrupt follows its enabled events, and any write clears them", () =>
  onCard(async ({ driver, regs, dut, card }) => {
    await driver.read({ from: 0, buffer: 0 });
    card.inject({ kind: "response-index" });
    await driver.command(16, 16, "R1");
    for (const [kind, events, bits] of [
      ["cmd", 0x13, 5],
      ["data", 1, 3],
    ]) {
      for (let bit = bits - 1; bit >= 0; bit--) {
        await regs[`${kind}_event_enable`].write(1 << bit);
        expect(dut[`int_${kind}`].get()).toBe((events >> bit) & 1);
      }
      await regs[`${kind}_event_status`].write(0);
      expect([dut[`int_${kind}`].get(), await regs[`${kind}_event_status`].read()]).toEqual([0, 0]);
    }
  }));

test("the registers have the datasheet's addresses, reset values and widths", () =>
  onController(async ({ bus }) => {
    const all = 0xffff_ffff;
    // The reset comes first, so that the write of the argument starts nothing.
    const table = [
      [0x28, 0, 1],
      [0x00, 0, all],
      [0x04, 0, 0x3f7f],
      [0x08, 0, 0],
      [0x0c, 0, 0],
      [0x10, 0, 0],
      [0x14, 0, 0],
      [0x18, 0, 0],
      [0x1c, 0, 1],
      [0x20, 0, 0xffff],
      [0x24, 0, 0xff],
      [0x2c, 3300, 3300],
      [0x30, 0, 0],
      [0x34, 0, 0],
      [0x38, 0, 0x1f],
      [0x3c, 0, 0],
      [0x40, 0, 7],
      [0x44, 0x200, 0xfff],
      [0x48, 0, 0xffff],
      [0x60, 0, all],
    ];
    for (const [address, ...expected] of table) {
      const first = await bus.read(address);
      await bus.write(address, all);
      expect([address, first, await bus.read(address)]).toEqual([address, ...expected]);
    }
    expect(() => sdController({ voltage: 3.3 })).toThrow("in mV must be a whole number");
  }));

test("the card's clock is the input divided by 2 × (divider + 1)", () =>
  onController(async ({ sim, dut, regs }) => {
    for (const divider of [1, 255, 62, 0]) {
      await regs.clock_divider.write(divider);
      const edges = [];
      while (edges.length < 12) await sim.changed(dut.sd_clk_o_pad).then(() => edges.push(sim.now));
      expect([edges[10] - edges[9], edges[11] - edges[10]]).toEqual([(divider + 1) * 20_000, (divider + 1) * 20_000]);
    }
  }));

test("the lines carry the specification's frames, and words are big-endian", () =>
  onCard(
    async ({ sim, dut, driver, bus, memory }) => {
      const seen = { cmd: "", dat: "" };
      sim.onEdge(dut.sd_clk_o_pad, () =>
        Object.keys(seen).forEach((line) => (seen[line] += dut[`sd_${line}`].get().toString(16))),
      );
      const binary = (hex) => BigInt(`0x${hex}`).toString(2).padStart(48, "0");
      await driver.read({ from: 0, buffer: 0x100 });
      expect(seen.cmd).toContain(`${binary("510000000055")}11${binary("110000090067")}`);
      memory.load(0, [0x12, 0x34, 0x56, 0x78]);
      await driver.write({ from: 0, buffer: 0 });
      const crcs = Array.from({ length: 16 }, (_, n) =>
        [0x1021, 0xf3ff, 0x0c60, 0x14a0].reduce((nibble, crc) => nibble * 2 + ((crc >> (15 - n)) & 1), 0).toString(16),
      );
      expect(seen.dat).toContain(`f012345678${crcs.join("")}fffeefef`);
      expect(await bus.read(0x08)).toBe(0x900);
    },
    { blockSize: 4 },
  ));

test("a software reset at any point of a transfer leaves the next one working", () =>
  onCard(
    async (bench) => {
      const { driver, regs, clock } = bench;
      for (const command of [0x1859, 0x1139])
        for (const clocks of [12, 40, 88, 110, 160, 200, 250]) {
          await regs.block_count.write(0);
          await regs.command.write(command);
          await regs.argument.write(0);
          await clock.tick(clocks);
          await driver.reset();
          await driver.recover();
          await expectRoundTrip(bench);
        }
    },
    // The reset drops a DMA cycle by design.
    { waive: ["abort"] },
  ));

test("wb_rst_i stops the card's clock, frees the lines and restores the registers", () =>
  onCard(async ({ dut, regs, clock, sim }) => {
    await regs.argument.write(0);
    await sim.falling(dut.sd_cmd);
    dut.wb_rst_i.set(1);
    for (let edge = 0; edge < 6; edge++) {
      await clock.tick();
      expect([dut.sd_clk_o_pad.get(), dut.sd_cmd.get()]).toEqual([0, 1]);
    }
    dut.wb_rst_i.set(0);
    expect(await regs.block_size.read()).toBe(0x200);
  }));

test("a write does not begin while the card holds DAT0 low", () =>
  onCard(async ({ driver, card, identity, clock, dut, regs }) => {
    await driver.command(18, 0, "R1");
    card.inject({ kind: "busy", clocks: 500 });
    await driver.command(12, 0, "R1");
    // CMD13 is the one command that a busy card answers. It takes no block, so no CRC status comes.
    await driver.command(13, identity.address << 16, "write");
    await clock.until(dut.int_data);
    expect([card.state, await regs.data_event_status.read()]).toEqual(["tran", 2]);
  }));
