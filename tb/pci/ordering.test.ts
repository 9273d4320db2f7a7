import { describe, expect, test } from "vitest";
import { at, onBridge, reg, roles, words, wordsAt } from "./fixtures/rig.ts";

const { farMemory, memory: base } = at;
const read = { command: "memory_read", address: base + 256 };
const write = { command: "memory_write", address: base, data: [5] };
/** Each Wishbone transfer of the bridge takes about 25 PCI clocks. */
const slow = { memory: { waits: 32 } };

describe.each(roles)("ordering in a %s", (role) => {
  const check = (name, body, options) => test(name, onBridge(role, body, options));

  check("writes cross in both directions at once", async ({ cpu, master, memory, target, settle }) => {
    for (const count of [1, 40]) {
      await Promise.all([cpu.writeBurst(farMemory, words(count, 3)), master.write(base, words(count, 9))]);
      await settle();
      expect([wordsAt(target.memory, farMemory, count), wordsAt(memory, base, count)]).toEqual([
        words(count, 3),
        words(count, 9),
      ]);
    }
  });

  check("a completion for PCI waits for the writes to PCI", async ({ cpu, master, target, settle }) => {
    target.plan(...Array(60).fill({ stopBefore: 0 }));
    await cpu.write(farMemory, 7);
    await master.attempt(read);
    await settle();
    await master.transfer(read);
    expect(target.memory.getWord(farMemory)).toBe(7);
  });

  check(
    "a completion for Wishbone waits for the writes to Wishbone",
    async ({ cpu, master, memory }) => {
      await master.write(base, words(3));
      await cpu.read(farMemory);
      expect(wordsAt(memory, base, 3)).toEqual(words(3));
    },
    slow,
  );

  check(
    "a write from PCI is retried while a read is pending, or a completion waits for Wishbone",
    async (rig) => {
      const { master, cpu, tryOnce, settle, ticks, other, owner } = rig;
      const ending = async () => (await master.attempt(write)).ending;
      await master.attempt(read);
      expect(await ending()).toBe("retry");
      await settle();
      expect(await ending()).toBe("complete");
      await master.transfer(read);
      await tryOnce({ address: farMemory });
      await settle();
      expect(await ending()).toBe("retry");
      expect(await other.read(reg.id)).toBe(await owner.read(reg.id));
      await cpu.read(farMemory);
      await ticks(8);
      expect(await ending()).toBe("complete");
    },
    slow,
  );

  check("a write from Wishbone is retried while a read is pending, or a completion waits for PCI", async (rig) => {
    const { master, cpu, tryOnce, settle, ticks, arbiter } = rig;
    const answer = () => tryOnce({ address: farMemory + 4, data: 5 });
    arbiter.paused = true;
    await tryOnce({ address: farMemory });
    await settle();
    expect(await answer()).toBe("rty");
    arbiter.paused = false;
    await settle();
    expect(await answer()).toBe("ack");
    await cpu.read(farMemory);
    await master.attempt(read);
    await settle();
    expect(await answer()).toBe("rty");
    await master.transfer(read);
    await ticks(8);
    expect(await answer()).toBe("ack");
  });
});

describe("a completion that nobody collects is dropped after 65,536 clocks", () => {
  test(
    "of Wishbone",
    onBridge(
      "host",
      async ({ cpu, tryOnce, target, wbClock, sim }) => {
        for (const [clocks, expected] of [
          [65_533, 1],
          [65_534, 2],
        ]) {
          target.memory.setWord(farMemory, 1);
          await wbClock.tick(200);
          await tryOnce({ address: farMemory });
          await sim.rising(sim.probe("bridge.core.to_pci.requesting_complete"));
          target.memory.setWord(farMemory, 2);
          // The slave decides at the second edge of a cycle.
          await wbClock.tick(clocks);
          expect(await cpu.read(farMemory)).toBe(expected);
        }
      },
      { wbPeriod: 2_000 },
    ),
  );

  test(
    "of PCI",
    onBridge(
      "guest",
      async ({ master, memory, pciClock }) => {
        await master.attempt(read);
        await pciClock.tick(65_500);
        memory.setWord(read.address, 2);
        const other = { ...read, address: base };
        expect((await master.attempt(other)).ending).toBe("retry");
        await pciClock.tick(100);
        expect(await master.read(read.address)).toBe(2);
      },
      { wbPeriod: 90_000 },
    ),
  );
});
