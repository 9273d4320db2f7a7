import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { sdControllerWithPads } from "../../rtl/sd/index.ts";
import { defineModule, inout, input, simulate } from "../../sim/index.ts";
import { bitsOf, crc16, crc7, sealed } from "../models/sd/frames.ts";
import { seededRandom } from "../models/random.ts";
import { startController } from "./bench.ts";
import { sdCard, sdDiskImage } from "./index.ts";

const design = sdControllerWithPads();
const folder = mkdtempSync(join(tmpdir(), "deltawire-sd-"));
afterAll(() => rmSync(folder, { recursive: true }));
const field = (register, high, low) => Number(BigInt.asUintN(high - low + 1, register >> BigInt(low)));
const onCard = (card, body) =>
  simulate(design, async (sim, dut) => {
    const bench = await startController(sim, dut, { card });
    const identity = await bench.driver.initialise();
    return body({ ...bench, ...identity, selected: identity.address << 16 });
  });

test("the CRCs are those of the specification's examples", () => {
  expect([0x40_0000_0000, 0x51_0000_0000, 0x11_0000_0900].map((frame) => crc7(bitsOf(frame, 40)))).toEqual([
    0x4a, 0x2a, 0x33,
  ]);
  expect(crc16(Array(4096).fill(1))).toBe(0x7fa1);
});

test("a card of version 1 ignores CMD8, and its CSD gives its size", () =>
  onCard({ version: 1, powerUpPolls: 3, storage: new Uint8Array(3 * 2 ** 22) }, ({ csd, cid, highCapacity, card }) => {
    expect([highCapacity, card.state, field(csd, 127, 126), field(cid, 7, 0)]).toEqual([false, "tran", 0, 0]);
    expect((field(csd, 73, 62) + 1) * 2 ** (field(csd, 49, 47) + 2 + field(csd, 83, 80))).toBe(3 * 2 ** 22);
  }));

test("it refuses what its state, its size or its address rule out, and says so", () =>
  onCard({}, async ({ driver, selected, card }) => {
    const cardStatus = async () => (await driver.command(13, selected, "R1")).response;
    expect((await driver.command(2, 0, "R2")).events).toBe(6);
    expect([await cardStatus(), await cardStatus()]).toEqual([0x40_0900, 0x900]);
    expect((await driver.command(13, 0x10000, "R1")).events).toBe(6);
    await expect(driver.read({ from: 2 ** 20 - 511, buffer: 0 })).rejects.toThrow("status 0x80000900");
    await expect(driver.setBlockSize(5000)).rejects.toThrow("refuses blocks of 5000 bytes");
    expect((await driver.write({ from: 2 ** 20 - 512, buffer: 0, count: 2 })).data).toBe(2);
    for (const [index, argument, format, state] of [
      [7, 0, "none", "stby"],
      [7, selected, "R1b", "tran"],
      [15, selected, "none", "inactive"],
      [0, 0, "none", "inactive"],
    ]) {
      await driver.command(index, argument, format);
      expect(card.state).toBe(state);
    }
  }));

test("it sends its SCR as a block of 8 bytes", () =>
  onCard({}, async ({ driver, selected, memory, clock }) => {
    await driver.regs.block_size.write(8);
    await driver.command(55, selected, "R1");
    await driver.command(51, 0, "read");
    await clock.tick(100);
    expect([await driver.regs.data_event_status.read(), ...memory.dump(0, 2)]).toEqual([1, 2, 5]);
  }));

test.each([false, true])("a disk image with writeThrough = %s", async (writeThrough) => {
  const path = join(folder, `card ${writeThrough}.img`);
  const [old, fresh] = [seededRandom(1).bytes(2048), seededRandom(2).bytes(512)];
  writeFileSync(path, old);
  const changed = Uint8Array.of(...old.subarray(0, 100), ...fresh, ...old.subarray(612));
  await onCard({ storage: sdDiskImage(path, { writeThrough }) }, async ({ driver, memory }) => {
    memory.load(0, fresh);
    await driver.write({ from: 100, buffer: 0 });
    await driver.read({ from: 0, buffer: 0, count: 2 });
    expect(memory.dump(0, 1024)).toEqual(changed.subarray(0, 1024));
  });
  expect(Uint8Array.from(readFileSync(path))).toEqual(writeThrough ? changed : old);
});

test("an image of 8 GiB makes a high-capacity card, addressed by block", () => {
  const path = join(folder, "large.img");
  writeFileSync(path, "");
  truncateSync(path, 2 ** 33);
  return onCard({ storage: sdDiskImage(path) }, async ({ driver, memory, card, csd, highCapacity }) => {
    expect([highCapacity, field(csd, 127, 126), (field(csd, 69, 48) + 1) * 2 ** 19]).toEqual([true, 1, 2 ** 33]);
    memory.load(0, [1, 2, 3]);
    await driver.write({ from: 2 ** 24 - 1, buffer: 0 });
    expect([...card.storage.read(2 ** 33 - 513, 4)]).toEqual([0, 1, 2, 3]);
  });
});

test("bad images, options and faults are refused with their cause", async () => {
  writeFileSync(join(folder, "odd.img"), "short");
  expect(() => sdDiskImage(join(folder, "odd.img"))).toThrow("odd.img: a disk image is made of sectors of 512 bytes");
  expect(() => sdDiskImage(join(folder, "none.img"))).toThrow("none.img: cannot read: no such file");
  expect(() => sdDiskImage(folder)).toThrow("it is a folder");
  await expect(onCard({ responseDelay: 1 }, () => {})).rejects.toThrow(
    "responseDelay must be a whole number from 2 to 64",
  );
  await expect(onCard({}, ({ card }) => card.inject({ kind: "crc" }))).rejects.toThrow('no fault "crc"');
});

const socket = defineModule(
  "socket",
  { clk: input(1), low: input(1), cmd: inout(1, { pull: "up" }), dat: inout(4, { pull: "up" }) },
  (io) => io.cmd.drive(0, io.low),
);
/** The commands that a card hears in these bits on CMD. */
const heardIn = (...parts) =>
  simulate(socket, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "40ns" });
    const heard = [];
    sdCard(sim, dut, { onCommand: ({ name }) => heard.push(name) });
    for (const bit of parts.flat()) {
      dut.low.set(bit === 0);
      await clk.tick();
    }
    return heard;
  });

test("a host must give 74 clocks at first and 8 between commands, and a command with a bad CRC is ignored", async () => {
  const [idle, cmd0] = [(clocks) => Array(clocks).fill(1), sealed(bitsOf(0x40_0000_0000, 40))];
  expect(await heardIn(idle(74), cmd0, idle(8), cmd0.with(20, 1), idle(100), cmd0)).toEqual(["CMD0", "CMD0"]);
  await expect(heardIn(idle(73), cmd0)).rejects.toThrow("after 73 idle clocks, and needs 74");
  await expect(heardIn(idle(74), cmd0, idle(7), cmd0)).rejects.toThrow("after 7 idle clocks, and needs 8");
});
