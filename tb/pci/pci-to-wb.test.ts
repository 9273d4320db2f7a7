import { describe, expect, test } from "vitest";
import { at, header, onBridge, pImage, reg, roles, shapes, words, wordsAt } from "./fixtures/rig.ts";

const { memory: base, io } = at;
const fill = (memory, count, seed) => words(count, seed).forEach((word, n) => memory.setWord(base + 4 * n, word));
/** Answers in this way a number of times, and then with ACK. */
const times = (count, answer) => () => (count-- > 0 ? answer : "ack");

describe.each(roles)("a %s, from PCI to Wishbone", (role) => {
  const check = (name, body, options) => test(name, onBridge(role, body, options));

  describe("images", () => {
    check("each memory image decodes, translates and can be turned off", async ({ master, memory, set }) => {
      await set([pImage(1).am, 0]);
      for (const number of [1, 3, 4, 5]) {
        const { ctrl, ba, am, ta } = pImage(number);
        await set([am, 0xfff0_0000], [ba, 0x6020_0000], [ta, 0x007f_f000], [ctrl, 0]);
        await master.write(0x6023_4568, number);
        expect(await master.read(0x6023_4568)).toBe(number);
        await set([ctrl, 4]);
        await master.write(0x6023_4568, [number + 8], { command: "memory_write_invalidate" });
        expect(await master.read(0x6023_4568)).toBe(number + 8);
        expect([0x6023_4568, 0x0073_4568].map(memory.getWord)).toEqual([number, number + 8]);
        await expect(master.read(0x6033_4568)).rejects.toThrow("master-abort");
        await set([am, 0x7ff0_0000]);
        await expect(master.read(0x6023_4568)).rejects.toThrow("master-abort");
      }
    });

    check("an image needs a command of its space, and that space's enable", async ({ master, set }) => {
      const reads = [
        ["memory_read", base],
        ["memory_read", at.window],
        ["io_read", io],
        ["io_read", base],
        ["memory_read", io],
        ["io_read", at.window],
      ];
      for (const [enables, expected] of [
        [3, "111000"],
        [2, "110000"],
        [1, "001000"],
        [0, "000000"],
      ]) {
        await set([reg.command, enables]);
        let claimed = "";
        for (const [command, address] of reads)
          claimed += Number((await master.transfer({ command, address })).ending === "complete");
        expect(claimed).toBe(expected);
      }
    });

    check("I/O bytes are written one by one, and read as a word", async ({ master, transfers, set }) => {
      await set([pImage(2).ctrl, 6], [pImage(2).ta, 0x7000]);
      for (const byte of [0, 1, 2, 3])
        await master.write(io + 4 + byte, 0x4433_2211, { command: "io_write", enables: 1 << byte });
      expect(await master.read(io + 5, { command: "io_read", enables: 6 })).toBe(0x4433_2211);
      expect(transfers.map(({ address, sel, cti }) => [address, sel, cti])).toEqual([
        [0x7004, 1, 0],
        [0x7005, 2, 0],
        [0x7006, 4, 0],
        [0x7007, 8, 0],
        [0x7005, 6, 0],
      ]);
    });
  });

  check(
    "DEVSEL# comes at edge 3, and a word at each edge from 4",
    async ({ master, seen, transfers, owner, status }) => {
      await master.write(base, words(7));
      expect(await master.readBurst(base, 7, { command: "memory_read_multiple" })).toEqual(words(7));
      const moving = seen.filter(({ ending }) => ending !== "retry");
      expect(moving).toMatchObject(Array(2).fill({ claimEdge: 3, edges: [4, 5, 6, 7, 8, 9, 10] }));
      // The read takes all that was fetched, so its last word comes with STOP#.
      expect(moving.map(({ ending }) => ending)).toEqual(["complete", "disconnect"]);
      expect(transfers.map(({ cti }) => cti).join("")).toBe("2222227".repeat(2));
      expect([await owner.read(reg.pErrCs), await status()]).toEqual([0, []]);
    },
  );

  check("a change of byte enables starts a new Wishbone burst", async ({ master, transfers, settle }) => {
    await master.write(base, words(6), { enables: [15, 15, 3, 0, 6, 6] });
    await settle();
    expect(transfers.map(({ sel, cti }) => [sel, cti])).toEqual([
      [15, 2],
      [15, 7],
      [3, 0],
      [0, 0],
      [6, 2],
      [6, 7],
    ]);
  });

  check(
    "a read's length follows the command, the image and the cache line",
    async ({ master, memory, transfers, set }) => {
      fill(memory, 8);
      const table = [
        ["memory_read", 0, 4, 0, 1],
        ["memory_read", 2, 4, 0, 4],
        ["memory_read_line", 0, 4, 0, 4],
        ["memory_read_line", 0, 8, 0, 7],
        ["memory_read_multiple", 0, 4, 0, 7],
        ["memory_read_multiple", 2, 0, 0, 1],
        ["memory_read_line", 2, 6, 0, 1],
        ["memory_read_multiple", 2, 4, 2, 1],
      ];
      for (const [command, control, line, low, length] of table) {
        await set([pImage(1).ctrl, control], [reg.timing, line]);
        expect(await master.read(base + 4 + low, { command, enables: 5 })).toBe(words(2)[1]);
        expect(transfers.map(({ address, sel }) => [address, sel])).toEqual(
          words(length).map((_, n) => [base + 4 + 4 * n, length === 1 ? 5 : 15]),
        );
      }
    },
  );

  check(
    "a completion goes only to the same address, command and byte enables",
    async ({ master, memory, transfers, settle }) => {
      fill(memory, 1);
      const request = { command: "memory_read", address: base };
      await master.attempt(request);
      await settle();
      for (const other of [{ address: base + 4 }, { command: "memory_read_line" }])
        expect((await master.attempt({ ...request, ...other })).ending).toBe("retry");
      expect(await master.attempt(request)).toEqual({ ending: "complete", data: words(1) });
      expect(transfers).toHaveLength(1);
    },
  );

  check("unsupported commands are not claimed", async ({ master, transfers }) => {
    for (const command of [0, 1, 4, 5, 8, 9]) {
      for (const address of [base, io, header]) {
        const data = command % 2 === 1 ? [1, 2] : undefined;
        expect((await master.attempt({ command, address, data })).ending).toBe("master-abort");
      }
    }
    const dual = { command: "memory_write", address: base, highAddress: base, data: [1] };
    for (const request of [
      dual,
      { command: "config_read", address: header + 1 },
      { command: "config_read", address: 0 },
    ])
      expect((await master.attempt(request)).ending).toBe("master-abort");
    expect(transfers).toEqual([]);
  });

  check("fast back-to-back transactions are taken", async ({ master, memory, seen, settle }) => {
    const write = (address, data, command = "memory_write") => ({ command, address, data, backToBack: true });
    const read = (address, command = "memory_read") => ({ command, address, backToBack: true });
    const table = [
      [write(base, words(3)), write(base + 12, words(4, 4)), "complete"],
      [write(base, words(14)), write(base + 56, [9]), "retry"],
      [write(base, words(14, 5)), read(base + 52), "retry", words(14, 5)[13]],
      [write(io, [1], "io_write"), write(io + 4, [2], "io_write"), "complete"],
      [write(io + 8, [3], "io_write"), read(io + 8, "io_read"), "retry", 3],
    ];
    for (const [first, second, ending, word] of table) {
      seen.length = 0;
      const [, { data }] = await Promise.all([master.transfer(first), master.transfer(second)]);
      expect(seen[1]).toMatchObject({ backToBack: true, ending });
      await settle();
      expect(data).toEqual(second.data ?? [word]);
      for (const { address, data = [] } of [first, second]) expect(wordsAt(memory, address, data.length)).toEqual(data);
    }
  });

  for (const waits of [0, 2]) {
    check(
      `it disconnects where it must, from a master with ${waits} waits`,
      async ({ master, memory, seen, transfers, settle, owner }) => {
        const table = [
          ["config_write", header + 0x3c, 1],
          ["config_read", header, 1],
          ["memory_write", at.window + 0x3c, 1],
          ["memory_read", at.window, 1],
          ["memory_write", base, 15],
          ["memory_read_multiple", base, 7],
          ["io_write", io, 1],
          ["io_read", io, 1],
          ...[1, 2, 3].flatMap((low) => [
            ["memory_write", base + low, 1],
            ["memory_read_line", base + low, 1],
          ]),
        ];
        for (const [command, address, moved] of table) {
          const request = { command, address, count: 20, data: command.endsWith("write") ? words(20) : undefined };
          while ((await master.attempt(request)).ending === "retry");
          expect(shapes(seen).at(-1), `${command} ${address}`).toEqual(["disconnect", moved]);
          await settle();
        }
        expect(wordsAt(memory, base, 16)).toEqual([...words(15), 0]);
        expect(transfers.every(({ address }) => address % 4 === 0)).toBe(true);
        expect(await owner.read(0x3c)).toBe(role === "host" ? 0x1a08_0100 : 0x1a08_01b9);
      },
      { master: { waits } },
    );
  }

  check(
    "I/O with contradicting byte enables gets Target-Abort",
    async ({ master, transfers, status, owner, settle }) => {
      const valid = [/0$/, /01$/, /011$/, /0111/];
      for (const [low, pattern] of valid.entries()) {
        for (let cbe = 0; cbe < 16; cbe++) {
          const isValid = cbe === 15 || pattern.test(cbe.toString(2).padStart(4, "0"));
          for (const rest of [{ command: "io_write", data: [1] }, { command: "io_read" }]) {
            const { ending } = await master.transfer({ address: io + low, enables: 15 - cbe, ...rest });
            expect(ending).toBe(isValid ? "complete" : "target-abort");
          }
        }
      }
      await settle();
      expect(transfers).toHaveLength(2 * (15 + 4));
      expect([await status(), await owner.read(reg.pErrCs)]).toEqual([[11], 0]);
    },
  );

  describe("Wishbone errors", () => {
    const record = (owner) => Promise.all([reg.pErrCs, reg.pErrAddr, reg.pErrData].map(owner.read));

    check(
      "a failed write is recorded, and the rest of its burst dropped",
      async (rig) => {
        const { master, memory, faults, owner, set, settle, interrupt, status } = rig;
        await set([reg.pErrCs, 1], [reg.icr, 4]);
        const table = [
          [0, "err", 0x101],
          [2, "err", 0x101],
          [3, "err", 0x101],
          [1, "rty", 0x701],
          [1, "none", 0x501],
        ];
        for (const [index, [failing, answer, flags]] of table.entries()) {
          const address = base + 32 * index;
          faults.set(address + 4 * failing, answer);
          await master.write(address, words(4));
          await master.write(base + 1024, index);
          await settle();
          expect(await record(owner)).toEqual([0x0700_0000 + flags, address + 4 * failing, words(4)[failing]]);
          expect(wordsAt(memory, address, 4)).toEqual(words(4).map((word, n) => (n < failing ? word : 0)));
          expect([memory.getWord(base + 1024), await owner.read(reg.isr), await interrupt(), await status()]).toEqual([
            index,
            4,
            1,
            [],
          ]);
          await set([reg.pErrCs, 0x101], [reg.isr, 4]);
          expect([(await owner.read(reg.pErrCs)) & 0x100, await interrupt()]).toEqual([0, 0]);
        }
      },
      { masterWaives: ["abort"] },
    );

    check(
      "reporting and its interrupt each need their enable",
      async ({ master, faults, owner, set, settle, interrupt }) => {
        faults.set(io + 2, "err");
        for (const [enable, icr, cs] of [
          [0, 4, 0x3300_0000],
          [1, 0x1b, 0x3300_0101],
        ]) {
          await set([reg.pErrCs, enable], [reg.icr, icr]);
          await master.write(io + 2, 0xffff_ff00 + icr, { command: "io_write", enables: 12 });
          await settle();
          expect(await record(owner)).toEqual([cs, io + 2, 0xffff_ff00 + icr]);
          expect([await owner.read(reg.isr), await interrupt(), await owner.read(reg.wErrCs)]).toEqual([0, 0, 0]);
        }
      },
    );

    check("each word has five tries", async ({ master, memory, faults, transfers, settle }) => {
      for (const [n, count] of [4, 4, 5].entries()) faults.set(base + 4 * n, times(count, "rty"));
      faults.set(base + 64, times(4, "rty"));
      await master.write(base, words(3));
      await master.write(base + 64, 1);
      await settle();
      expect(transfers.map(({ answer }) => answer[0]).join("")).toBe("rrrra" + "rrrra" + "rrrrr" + "rrrra");
      expect(wordsAt(memory, base, 3)).toEqual([...words(2), 0]);
    });

    check("RTY frees the bus", async ({ sim, dut, master, faults, settle }) => {
      let cycles = 0;
      sim.onEdge(dut.wbm.cyc, () => cycles++);
      faults.set(base, times(3, "rty"));
      await master.write(base, 1);
      await settle();
      expect(cycles).toBe(4);
    });

    for (const [waits, ending] of [
      [38, "complete"],
      [39, "target-abort"],
    ]) {
      check(
        `a slave has five times 8 clocks: ${waits + 2} give ${ending}`,
        async ({ master }) => {
          expect((await master.transfer({ command: "memory_read_line", address: base, count: 2 })).ending).toBe(ending);
        },
        { memory: { waits }, masterWaives: ["abort"] },
      );
    }

    check(
      "a failed read gives Target-Abort at its word, and is not recorded",
      async ({ master, memory, faults, owner, set, status }) => {
        await set([reg.pErrCs, 1]);
        fill(memory, 8);
        const [line, multiple] = ["memory_read_line", "memory_read_multiple"];
        for (const [command, count, failing] of [
          ["memory_read", 1, 0],
          [line, 4, 0],
          [line, 4, 1],
          [line, 4, 2],
          [line, 4, 3],
          [multiple, 7, 5],
          [multiple, 7, 6],
          [line, 2, 2],
        ]) {
          faults.clear();
          faults.set(base + 4 * failing, "err");
          const isReached = failing < count;
          expect(await master.transfer({ command, address: base, count })).toEqual({
            ending: isReached ? "target-abort" : "complete",
            data: words(failing),
          });
          expect(await status()).toEqual(isReached ? [11] : []);
        }
        faults.set(io, "err");
        expect((await master.transfer({ command: "io_read", address: io })).ending).toBe("target-abort");
        expect(await record(owner)).toEqual([1, 0, 0]);
      },
    );

    check(
      "RTY ends a fetch after its first word, and drops one that never starts",
      async ({ master, memory, faults, transfers, settle }) => {
        fill(memory, 8);
        faults.set(base, times(5, "rty")).set(base + 8, "rty");
        const request = { command: "memory_read_line", address: base, count: 4 };
        for (const answers of ["rrrrr", "aar"]) {
          expect((await master.attempt(request)).ending).toBe("retry");
          await settle();
          expect(
            transfers
              .splice(0)
              .map(({ answer }) => answer[0])
              .join(""),
          ).toBe(answers);
        }
        expect(await master.attempt(request)).toEqual({ ending: "disconnect", data: words(2) });
      },
    );
  });
});
