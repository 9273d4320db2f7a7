import { describe, expect, test } from "vitest";
import { at, onBridge, reg, roles, shapes, wImage, words, wordsAt } from "./fixtures/rig.ts";

const { farMemory, farIo, nobody, nobodyIo } = at;

describe.each(roles)("a %s, from Wishbone to PCI", (role) => {
  const check = (name, body, options) => test(name, onBridge(role, body, options));

  describe("images", () => {
    check(
      "each one decodes, translates and can be turned off",
      async ({ cpu, target, set, mastered }) => {
        await set([wImage(1).am, 0], [wImage(2).am, 0]);
        for (const number of [1, 2, 3, 4, 5]) {
          const { ctrl, ba, am, ta } = wImage(number);
          await set([am, 0xffff_0000], [ba, 0x4002_0000], [ta, 0x4005_f000], [ctrl, 0]);
          await cpu.write(0x4002_4568, number);
          expect(await cpu.read(0x4002_4568)).toBe(number);
          await set([ba, 0x6002_0000], [ctrl, 4]);
          await cpu.write(0x6002_4568, number + 8, { sel: 1 });
          expect(await cpu.read(0x6002_4568)).toBe(number + 8);
          expect([0x4002_4568, 0x4005_4568].map(target.memory.getWord)).toEqual([number, number + 8]);
          await expect(cpu.read(0x6003_4568)).rejects.toThrow("no answer");
          await set([am, 0x7fff_0000]);
          await expect(cpu.write(0x6002_4568, 0)).rejects.toThrow("no answer");
          expect(await mastered()).toEqual([]);
        }
      },
      { slaveWaives: ["abort"], cpu: { limit: 20 } },
    );

    check("the largest is 2 GiB", async ({ cpu, set, mastered }) => {
      await set([wImage(1).am, 0x8000_0000], [wImage(1).ctrl, 4], [wImage(1).ta, 0x8000_0000]);
      for (const address of [0x7fff_fffc, 0x3000_0000]) await cpu.write(address, 1);
      expect((await mastered()).map(({ address }) => address)).toEqual([0xffff_fffc, 0xb000_0000]);
    });

    check("I/O keeps its low address bits and byte enables", async ({ cpu, target, mastered }) => {
      for (const byte of [0, 1, 2, 3]) await cpu.write(farIo + 8 + byte, 0x4433_2211, { sel: 1 << byte });
      expect(target.io.getWord(farIo + 8)).not.toBe(0x4433_2211);
      expect(await cpu.read(farIo + 10, { sel: 0b1100 })).toBe(0x4433_2211);
      expect((await mastered()).map(({ command, address, enables }) => [command, address - farIo, ...enables])).toEqual(
        [
          ["io_write", 8, 1],
          ["io_write", 9, 2],
          ["io_write", 10, 4],
          ["io_write", 11, 8],
          ["io_read", 10, 12],
        ],
      );
    });

    check(
      "without the bus master bit, requests are retried and not queued",
      async ({ tryOnce, cpu, set, mastered }) => {
        await set([reg.command, 3]);
        for (const data of [1, undefined]) expect(await tryOnce({ address: farMemory, data })).toBe("rty");
        await set([reg.command, 7]);
        expect(await cpu.read(farMemory + 4)).toBe(0);
        expect((await mastered()).map(({ address }) => address)).toEqual([farMemory + 4]);
      },
    );
  });

  check("malformed accesses get ERR and never cross", async ({ tryOnce, mastered, owner }) => {
    const valid = [(sel) => sel % 2 === 1, (sel) => sel % 4 === 2, (sel) => sel % 8 === 4, (sel) => sel === 8];
    const badIo = valid.flatMap((isValid, low) =>
      [...Array(16).keys()].filter((sel) => !isValid(sel)).map((sel) => ({ address: farIo + low, sel })),
    );
    const misaligned = [farMemory, at.registers + 0x3c].flatMap((base) =>
      [1, 2, 3].map((low) => ({ address: base + low })),
    );
    const bursts = [farIo, at.registers + 0x3c].map((address) => ({ address, cti: 2 }));
    for (const request of [...badIo, ...misaligned, ...bursts])
      for (const data of [5, undefined])
        expect(await tryOnce({ ...request, data }), JSON.stringify(request)).toBe("err");
    expect(await mastered()).toEqual([]);
    expect(await owner.read(0x3c)).toBe(0x1a08_0100);
  });

  check(
    "a master that leaves before its answer changes nothing",
    async ({ dut, wbClock, cpu, owner, mastered }) => {
      for (const [address, we, clocks] of [
        [farMemory, 1, 1],
        [farMemory, 1, 2],
        [farMemory, 0, 1],
        [at.registers + 0x3c, 1, 1],
      ]) {
        Object.entries({ adr: address, we, sel: 15, cti: 0, dat_w: 9, cyc: 1, stb: 1 }).forEach(([name, value]) =>
          dut.wbs[name].set(value),
        );
        await wbClock.tick(clocks);
        for (const pin of [dut.wbs.cyc, dut.wbs.stb]) pin.set(0);
        await wbClock.tick();
        await cpu.write(farMemory + 8, 1);
        expect(await mastered()).toMatchObject([{ address: farMemory + 8, data: [1] }]);
        expect(await owner.read(0x3c)).toBe(0x1a08_0100);
      }
    },
    { slaveWaives: ["abort"] },
  );

  check("REQ# falls once for one transaction", async ({ sim, dut, cpu, settle }) => {
    let requests = 0;
    sim.onEdge(dut.pci.reqn, () => requests++, { edge: "falling" });
    await cpu.write(farMemory, 1);
    await settle();
    expect(requests).toBe(1);
  });

  describe("posted writes", () => {
    const endings = [
      [1, [], [["complete", 1]]],
      [
        1,
        [{ stopBefore: 0 }, { stopBefore: 0 }, { stopWith: 0 }],
        [
          ["retry", 0],
          ["retry", 0],
          ["disconnect", 1],
        ],
      ],
      [
        2,
        [{ stopBefore: 0 }, { stopWith: 0 }],
        [
          ["retry", 0],
          ["disconnect", 1],
          ["complete", 1],
        ],
      ],
      [
        2,
        [{ stopBefore: 1 }, { stopWith: 0 }],
        [
          ["disconnect", 1],
          ["disconnect", 1],
        ],
      ],
      [
        3,
        [{ stopWith: 0 }, { stopWith: 1 }],
        [
          ["disconnect", 1],
          ["disconnect", 2],
        ],
      ],
      [
        3,
        [{ stopWith: 1 }],
        [
          ["disconnect", 2],
          ["complete", 1],
        ],
      ],
      [15, [], [["complete", 15]]],
      [
        15,
        [{ stopBefore: 0 }, { stopWith: 0 }, { stopBefore: 1 }, { stopWith: 1 }],
        [
          ["retry", 0],
          ["disconnect", 1],
          ["disconnect", 1],
          ["disconnect", 2],
          ["complete", 11],
        ],
      ],
    ];
    for (const decode of ["fast", "medium", "slow", "subtractive"]) {
      check(
        `go on after each ending, with ${decode} decode`,
        async ({ cpu, target, mastered }) => {
          for (const [index, [count, plans, expected]] of endings.entries()) {
            target.plan(...plans);
            await cpu.writeBurst(farMemory + 4, words(count, index));
            expect(shapes(await mastered())).toEqual(expected);
            expect(wordsAt(target.memory, farMemory, count + 1)).toEqual([0, ...words(count, index)]);
          }
        },
        { target: { decode } },
      );
    }

    check(
      "a burst moves a word at every PCI clock, and a full FIFO gives RTY",
      async ({ cpu, arbiter, tryOnce, mastered }) => {
        arbiter.paused = true;
        await cpu.writeBurst(farMemory, words(15));
        expect(await tryOnce({ address: farMemory, data: 1 })).toBe("rty");
        arbiter.paused = false;
        expect(await mastered()).toMatchObject([
          { command: "memory_write", data: words(15), edges: words(15).map((_, n) => n + 3) },
        ]);
      },
    );

    check("a wrapping burst, and other transfers under one CYC, reach their own addresses", async ({ cpu, target }) => {
      await cpu.writeBurst(farMemory + 8, [1, 2, 3, 4], { wrap: 4 });
      const mixed = await cpu.cycle([
        { address: farMemory + 64, data: 5 },
        { address: farMemory + 32, data: 6 },
        { address: farMemory + 64 },
      ]);
      expect(mixed[2].data).toBe(5);
      expect(wordsAt(target.memory, farMemory, 9)).toEqual([3, 4, 1, 2, 0, 0, 0, 0, 6]);
    });
  });

  describe("delayed reads", () => {
    check("take their command and length from the image and the cache line", async ({ cpu, target, set, mastered }) => {
      words(40).forEach((word, n) => target.memory.setWord(farMemory + 4 * n, word));
      const table = [
        [0, 4, "memory_read", 1],
        [2, 4, "memory_read", 4],
        [1, 8, "memory_read_line", 8],
        [3, 4, "memory_read_multiple", 31],
        [1, 32, "memory_read_line", 31],
        [2, 128, "memory_read", 31],
        [3, 0, "memory_read", 1],
        [3, 6, "memory_read", 1],
        [3, 5, "memory_read", 1],
      ];
      for (const [control, line, command, length] of table) {
        await set([wImage(1).ctrl, control], [reg.timing, 0xf800 + line]);
        expect(await cpu.readBurst(farMemory + 8, 2, { sel: 6 })).toEqual(words(2, 3));
        const [first] = await mastered();
        expect(first).toMatchObject({
          command,
          data: words(length, 3),
          enables: Array(length).fill(length === 1 ? 6 : 15),
        });
        expect(first.edges.at(-1)).toBe(length + 2);
        await cpu.read(farMemory, { sel: 9 });
        expect(await mastered()).toMatchObject([{ command: "memory_read", enables: [9] }]);
      }
    });

    check(
      "repeat after Retry, end at a disconnect, and flush what is not taken",
      async ({ cpu, target, set, mastered }) => {
        await set([wImage(1).ctrl, 2]);
        const table = [
          [
            [{ stopBefore: 0 }, { stopWith: 0 }],
            [
              ["retry", 0],
              ["disconnect", 1],
              ["complete", 4],
            ],
          ],
          [
            [{ stopBefore: 1 }],
            [
              ["disconnect", 1],
              ["complete", 4],
            ],
          ],
          [[{ stopWith: 2 }], [["disconnect", 3]]],
        ];
        for (const [index, [plans, expected]] of table.entries()) {
          words(8, index).forEach((word, n) => target.memory.setWord(farMemory + 4 * n, word));
          target.plan(...plans);
          expect(await cpu.readBurst(farMemory, 3)).toEqual(words(3, index));
          expect(shapes(await mastered())).toEqual(expected);
        }
      },
    );

    check("go only to the same address, byte selects and space", async ({ cpu, tryOnce, target, set, mastered }) => {
      await set([wImage(2).ctrl, 4], [wImage(2).ta, farMemory]);
      target.memory.setWord(farMemory, 77);
      await tryOnce({ address: farMemory });
      await mastered();
      for (const other of [{ address: farMemory + 4 }, { address: farMemory, sel: 7 }, { address: farIo }])
        expect(await tryOnce(other)).toBe("rty");
      expect(await cpu.read(farMemory)).toBe(77);
      expect(await mastered()).toEqual([]);
    });
  });

  check(
    "the latency timer ends a burst once GNT# is gone",
    async ({ cpu, target, set, mastered }) => {
      await set([wImage(1).ctrl, 3]);
      for (const [latency, moved] of [
        [0, 2],
        [8, 7],
        [11, 10],
      ]) {
        await set([reg.timing, latency * 256 + 4]);
        await cpu.writeBurst(farMemory, words(14, latency));
        await mastered().then((all) => expect(all[0].data).toHaveLength(moved));
        await mastered();
        expect(wordsAt(target.memory, farMemory, 14)).toEqual(words(14, latency));
        expect(await cpu.readBurst(farMemory, 14)).toEqual(words(14, latency));
        expect((await mastered())[0].data).toHaveLength(moved);
      }
    },
    { arbiter: { parks: false } },
  );

  check(
    "it parks on an idle bus, and a burst with GNT# outlasts its timer",
    async ({ cpu, dut, arbiter, set, mastered, ticks }) => {
      await set([reg.timing, 4]);
      await cpu.writeBurst(farMemory, words(12));
      expect(shapes(await mastered())).toEqual([["complete", 12]]);
      const pins = () => [dut.pci.ad, dut.pci.cben, dut.pci.par].map((pin) => pin.bits()).join("");
      expect(pins()).toMatch(/^[01]+$/);
      expect(dut.pci.reqn.get()).toBe(1);
      arbiter.paused = true;
      await ticks(4);
      expect(pins()).toMatch(/^z+$/);
    },
  );

  describe("aborts", () => {
    const record = (owner) => Promise.all([reg.wErrCs, reg.wErrAddr, reg.wErrData].map(owner.read));

    check("a failed write is recorded, the rest of its burst dropped, and the next goes on", async (rig) => {
      const { cpu, target, owner, set, status, interrupt, settle } = rig;
      await set([reg.wErrCs, 1], [reg.icr, 2]);
      const table = [
        [nobody, 1, 0],
        [nobody, 5, 0],
        [farMemory, 1, 0],
        [farMemory + 32, 4, 0],
        [farMemory + 64, 4, 1],
        [farMemory + 96, 4, 3],
      ];
      for (const [index, [address, count, abortAt]] of table.entries()) {
        const unclaimed = address === nobody;
        if (!unclaimed) target.plan({ abortAt });
        await cpu.writeBurst(address, words(count), { sel: 15 });
        await cpu.write(farMemory + 256, index);
        await settle();
        expect(await record(owner)).toEqual([
          unclaimed ? 0x0700_0301 : 0x0700_0101,
          address + 4 * abortAt,
          words(count)[abortAt],
        ]);
        expect(wordsAt(target.memory, address, count)).toEqual(words(count).map((word, n) => (n < abortAt ? word : 0)));
        expect(await cpu.read(farMemory + 256)).toBe(index);
        expect([await status(), await owner.read(reg.isr), await interrupt()]).toEqual([[unclaimed ? 13 : 12], 2, 1]);
        await set([reg.wErrCs, 0x101], [reg.isr, 2]);
        expect([(await owner.read(reg.wErrCs)) & 0x100, await owner.read(reg.isr), await interrupt()]).toEqual([
          0, 0, 0,
        ]);
      }
    });

    check("reporting and its interrupt each need their enable", async ({ cpu, owner, set, settle, interrupt }) => {
      for (const [enable, icr, cs] of [
        [0, 2, 0x9300_0200],
        [1, 0x1d, 0x9300_0301],
      ]) {
        await set([reg.wErrCs, enable], [reg.icr, icr]);
        await cpu.write(nobodyIo + 1, 0xabcd00 + icr, { sel: 6 });
        await settle();
        expect(await record(owner)).toEqual([cs, nobodyIo + 1, 0xabcd00 + icr]);
        expect([await owner.read(reg.isr), await interrupt(), await owner.read(reg.pErrCs)]).toEqual([0, 0, 0]);
      }
    });

    check(
      "a failed read gives ERR at its word, and is not recorded",
      async ({ cpu, burst, target, owner, set, status }) => {
        await set([reg.wErrCs, 1], [reg.icr, 2], [wImage(1).ctrl, 2]);
        words(4).forEach((word, n) => target.memory.setWord(farMemory + 4 * n, word));
        for (const count of [1, 3]) expect([await burst(nobody, count), await status()]).toEqual([["err"], [13]]);
        for (const [count, abortAt] of [
          [1, 0],
          [4, 1],
          [4, 3],
        ]) {
          target.plan({ abortAt });
          expect([await burst(farMemory, count), await status()]).toEqual([[...words(abortAt), "err"], [12]]);
        }
        target.plan({ abortAt: 2 });
        expect(await cpu.readBurst(farMemory, 2)).toEqual(words(2));
        expect(await cpu.readBurst(farMemory, 4)).toEqual(words(4));
        expect([...(await record(owner)), await owner.read(reg.isr)]).toEqual([1, 0, 0, 0]);
      },
    );
  });
});
