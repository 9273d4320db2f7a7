import { expect, test } from "vitest";
import { setups, withRig } from "./fixtures/rig.ts";

// Addresses and bits are written out here, so that the register map is checked too.
const off = { enabled: false };

async function readAll(host, addresses) {
  const words = [];
  for (const address of addresses) words.push(await host.read(address));
  return words;
}
const answerTo = async (host, request) => (await host.cycle([request]))[0].answer;
const globals = [0, 4, 8, 0xc, 0x10, 0x14, 0x18, 0x1c];
const ofChannel = (channel) => [0, 4, 8, 0xc, 0x10, 0x14].map((offset) => 0x200 + 32 * channel + offset);

test("reset values, and the bits that can be written", () =>
  withRig(
    {},
    async ({ host, dut }) => {
      const afterReset = [0x1204_0000, 0x0100_f303, 0xffff_0000, 0, 0xffff_0000, 0xffff_0000, 0, 0];
      expect(await readAll(host, globals)).toEqual(afterReset);
      expect(await readAll(host, ofChannel(15))).toEqual([0xff00, 0, 0, 0, 0, 0]);
      for (const address of [...ofChannel(15), ...globals]) await host.write(address, 0xffff_ffff);
      const written = [0x1204_0000, 0x0100_f303, 0xffff_ffff, 0xe000_0000, 0xffff_0000, 0xffff_0000, 0xffff_ffff, 0];
      expect(await readAll(host, globals)).toEqual(written);
      expect(await readAll(host, ofChannel(15))).toEqual([0xffff_ffc0, 0x1001, 0, 0, 0, 0xffff_ffff]);
      expect(await readAll(host, ofChannel(14))).toEqual([0xff00, 0x1001, 0, 0, 0, 0]);
      await host.write(0x18, 0, { sel: 0b0110 });
      expect(await host.read(0x18)).toBe(0xff00_00ff);
      // No clock edge falls within this reset.
      dut.rstn.set(0);
      dut.rstn.set(1);
      expect(await readAll(host, globals)).toEqual(afterReset);
      expect(await readAll(host, ofChannel(15))).toEqual([0xff00, 0, 0, 0, 0, 0]);
    },
    off,
  ));

test("every channel's error mask can be written while it is disabled, and is set as it is disabled", () =>
  withRig({}, async ({ host }) => {
    const controls = Array.from({ length: 16 }, (_, channel) => ofChannel(channel)[0]);
    for (const address of controls) await host.write(address, 0x1200);
    await host.write(8, 0xffff);
    expect(await readAll(host, controls)).toEqual(Array(16).fill(0x1200));
    await host.write(8, 0);
    expect(await readAll(host, controls)).toEqual(Array(16).fill(0xff00));
  }));

test.each([
  ["usual", 0x0100_5703],
  ["wideBigEndian", 0x0100_2307],
  ["oneBus", 0x0100_0002],
  ["noPacketBuffer", 0x0100_1305],
])("the version register tells the options of %s", (name, word) =>
  withRig(setups[name], async ({ host }) => expect(await host.read(4)).toBe(word), off),
);

test("a transfer set up word by word", () =>
  withRig(
    setups.usual,
    async ({ host, end, clk, dut }) => {
      const from = end("b", { width: 16, address: 0x8765_4300 });
      const to = end("a", { address: 0x1234_5600 });
      // Status on and available, sub-channel 5; to A, 4 bytes, linear; from B, 2 bytes, loop; locked, split, last.
      const words = [0xc528_4507, 0x0008_0010, from.address, to.address];
      for (const [place, word] of words.entries()) await host.write(0x470 + 4 * place, word);
      await host.write(0x240, 0x0007_0000);
      await host.write(0x254, 0x40);
      await host.write(0xc, 0xe000_0000);
      await host.write(0x8, 0xffff_0004);
      await host.write(0x244, 2);
      expect(await host.read(0xc)).toBe(0xe000_0004);
      await clk.tick(100);
      expect(from.beats.map(({ address }) => address & 0xff)).toEqual([0, 2, 4, 6, 0, 2, 4, 6]);
      expect(to.log).toEqual(from.data.slice(0, 16).map((byte, at) => [to.address + at, byte]));
      expect(to.beats[0].tags).toEqual({ channel: 2, subChannel: 5, lock: 1, write: 1 });
      expect(await readAll(host, ofChannel(2))).toEqual([0x7_0000, 0x1005, 0x8765_4308, 0x1234_5610, 0x7_0010, 0x40]);
      expect(await readAll(host, [0x470, 0x10])).toEqual([0x8528_4507, 0x003f_0004]);
      expect(dut.event.get()).toBe(0);
      await host.write(0x10, 0x003b_0000);
      expect(dut.event.get()).toBe(4);
      await host.write(0x244, 0x10);
      expect([dut.event.get(), await host.read(0x244)]).toEqual([0, 0x1001]);
    },
    off,
  ));

test.each([1, 2, 9])("descriptor words read back from a memory with a latency of %i", (latency) =>
  withRig(
    setups.usual,
    async ({ host, table, clk, dut }) => {
      const addresses = [0x400, 0x404, 0x4a8, 0x57c];
      for (const address of addresses) await host.write(address, address * 0x10_0001);
      expect(await readAll(host, addresses)).toEqual(addresses.map((address) => address * 0x10_0001));
      expect([...table.words.keys()]).toEqual([0, 1, 0x2a, 0x5f]);
      // A read that its master gives up must not answer the next one.
      for (const clocks of [1, 2]) {
        await clk.tick(20);
        dut.saddr.set(0x404);
        for (const level of [1, 0]) {
          [dut.scyc, dut.sstb].forEach((pin) => pin.set(level));
          await clk.tick(level ? clocks : 1);
        }
        expect(await host.read(0x400)).toBe(0x400 * 0x10_0001);
      }
    },
    { ...off, latency, waive: ["abort"] },
  ),
);

test("an access that nothing can take ends with serr and changes nothing", () =>
  withRig(
    setups.usual,
    async ({ host, table }) => {
      for (const address of [0x20, 0x1fc, 0x218, 0x2c0, 0x3fc, 0x580, 0x7fc])
        for (const data of [undefined, 1]) expect(await answerTo(host, { address, data })).toBe("err");
      expect(await answerTo(host, { address: 0x400, data: 1, sel: 7 })).toBe("err");
      expect(await answerTo(host, { address: 0x400, sel: 1 })).toBe("ack");
      expect(table.words.size).toBe(0);
      expect(await host.read(0xabcd_0800)).toBe(0x1204_0000);
    },
    off,
  ));

test("with address decoding the slave answers only in its own range", () =>
  withRig(
    { ...setups.oneBus, decodeBits: 5, decodeMatch: 0b10110 },
    async ({ host }) => {
      await host.write(0xb018, 5);
      for (const address of [0x3018, 0xb818, 0xa018])
        await expect(host.write(address, 9)).rejects.toThrow("200 clocks");
      expect(await host.read(0xb018)).toBe(5);
    },
    { ...off, waive: ["abort"] },
  ));

test("auxctrl shows a write for one clock, and auxstat passes through", () =>
  withRig(
    setups.usual,
    async ({ sim, clk, host, dut }) => {
      const shown = [];
      sim.onEdge(clk, () => void (dut.auxctrl.get() !== 0 && shown.push(dut.auxctrl.get())));
      dut.auxstat.set(0xa5c3);
      await host.write(0x18, 0x1111);
      await host.write(0x1c, 0x1234_beef);
      expect(await host.read(0x1c)).toBe(0xa5c3_0000);
      expect(shown).toEqual([0xbeef]);
    },
    off,
  ));

test("each of 16 channels shows its own state and error", () =>
  withRig({}, async ({ host, dut, load, run }) => {
    for (let channel = 0; channel < 16; channel++) {
      const status = ofChannel(channel)[1];
      await load(channel, [], { first: 256 });
      expect(await host.read(status)).toBe(0x1001);
      await run(channel);
      expect([await host.read(status), dut.error.get()]).toEqual([0x2_5003, 2 ** (channel + 1) - 1]);
    }
  }));
