import { describe, expect, test } from "vitest";
import { at, onBridge, reg, roles, wImage, words } from "./fixtures/rig.ts";

const { farMemory, memory: base } = at;
const [response, serrEnable] = [0x40, 0x100];

describe.each(roles)("parity in a %s", (role) => {
  /** Runs `act` with these Command bits. Only a host interrupts for parity. */
  async function outcome({ set, settle, status, owner, lows, interrupt }, bits, act, icr = 0x18) {
    await set([reg.command, 7 + bits], [reg.icr, icr], [reg.isr, 0x1e]);
    lows.perr = lows.serr = 0;
    await act();
    await settle();
    const [flags, isr] = [await status(), await owner.read(reg.isr)];
    const due = role === "host" ? ((flags.includes(8) ? 8 : 0) + (flags.includes(14) ? 16 : 0)) & icr : 0;
    expect([isr, await interrupt()]).toEqual([due, Number(due !== 0)]);
    return [flags, lows.perr, lows.serr];
  }
  const check = (name, body) => test(name, onBridge(role, body));

  check("as master, it reports PERR# on its writes", async (rig) => {
    const write = (plan) => () => (rig.target.plan(plan), rig.cpu.writeBurst(farMemory, words(3)));
    expect(await outcome(rig, 0, write({ perrAt: 0 }))).toEqual([[], 1, 0]);
    for (const perrAt of [0, 2]) expect(await outcome(rig, response, write({ perrAt }))).toEqual([[8], 1, 0]);
    expect(await outcome(rig, response, write({ perrAt: 1 }), 0x17)).toEqual([[8], 1, 0]);
    expect(await outcome(rig, response, write({}))).toEqual([[], 0, 0]);
  });

  check("as master, it checks what it reads", async (rig) => {
    await rig.set([wImage(1).ctrl, 2]);
    words(4).forEach((word, n) => rig.target.memory.setWord(farMemory + 4 * n, word));
    const read = (plan) => async () => {
      rig.target.plan(plan);
      expect(await rig.cpu.readBurst(farMemory, 4)).toEqual(words(4));
    };
    for (const badParityAt of [0, 3])
      expect(await outcome(rig, response, read({ badParityAt }))).toEqual([[15, 8], 1, 0]);
    expect(await outcome(rig, 0, read({ badParityAt: 1 }))).toEqual([[15], 0, 0]);
    expect(await outcome(rig, response, read({}))).toEqual([[], 0, 0]);
  });

  check("a bad address gives SERR# with both enables, also in either half of a dual address", async (rig) => {
    const cycles = [
      [undefined, ["address"]],
      [5, ["address"]],
      [5, ["high-address"]],
      [5, ["address", "high-address"]],
    ];
    const send = (highAddress, badParity) => () =>
      rig.master.attempt({ command: "memory_write", address: 0x1230, highAddress, data: [1], badParity });
    const both = response + serrEnable;
    for (const cycle of cycles) {
      for (const bits of [response, serrEnable]) expect(await outcome(rig, bits, send(...cycle))).toEqual([[15], 0, 0]);
      expect(await outcome(rig, both, send(...cycle))).toEqual([[15, 14], 0, 1]);
    }
    expect(await outcome(rig, both, send(...cycles[0]), 0x0f)).toEqual([[15, 14], 0, 1]);
    for (const high of [undefined, 4, 5]) expect(await outcome(rig, both, send(high, []))).toEqual([[], 0, 0]);
  });

  check("as target, it checks what is written to it, and nothing else", async (rig) => {
    const write = (address, badParity) => () => rig.master.write(address, words(3), { badParity });
    const both = response + serrEnable;
    expect(await outcome(rig, both, write(base, []))).toEqual([[], 0, 0]);
    expect(await outcome(rig, both, write(base, [0, 1]))).toEqual([[15], 1, 0]);
    expect(await outcome(rig, both, write(base, [0, 2]))).toEqual([[15], 2, 0]);
    expect(await outcome(rig, 0, write(base, [2]))).toEqual([[15], 0, 0]);
    expect(await outcome(rig, both, write(farMemory, [1]))).toEqual([[], 1, 0]);
    expect(await outcome(rig, both, () => rig.master.read(base, { perrAt: 0 }))).toEqual([[], 1, 0]);
  });
});
