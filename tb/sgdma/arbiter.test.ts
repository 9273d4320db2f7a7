import fc from "fast-check";
import { expect, test } from "vitest";
import { arb, forAll } from "../property/index.ts";
import { attach, coreFor, setups, withRig } from "./fixtures/rig.ts";

/** Starts the channels at one instant, on long transfers of one word a turn, and returns who had the first turns. */
async function turnsOf(rig, groups, shares, count) {
  const targets = [];
  await rig.regs.garbiter.write(0xffff_0000);
  for (const [channel, group] of groups.entries()) {
    if (group === null) continue;
    const [from, to] = ["a", "b"].map((bus) => rig.end(bus, { width: 8, mode: "constant" }));
    await rig.load(channel, [{ from, to, size: 1000, burst: 1 }], { group, first: channel });
    await rig.dma.start(channel);
    targets.push(to);
  }
  await rig.regs.garbiter.write(Object.fromEntries(shares.map((value, group) => [`share${group}`, value])));
  await rig.clk.until(() => targets.reduce((sum, { beats }) => sum + beats.length, 0) >= count);
  const beats = targets.flatMap((one) => one.beats).sort((x, y) => x.clock - y.clock);
  return beats.map(({ tags }) => tags.channel);
}

const contest = {
  groups: fc
    .array(fc.option(fc.nat(3)), { minLength: 6, maxLength: 6 })
    .filter((all) => all.some((one) => one !== null)),
  shares: fc.array(arb.bits(4), { minLength: 4, maxLength: 4 }),
};

test("in every round each group gets its share of turns, and passes them round its channels", () =>
  forAll(coreFor(setups.usual), contest, { runs: 20 }, async (sim, dut, { groups, shares }) => {
    const rig = await attach(sim, dut, setups.usual);
    await rig.dma.enable();
    const asking = shares.map((share, group) => (groups.includes(group) ? share : 0));
    const equal = shares.map((_, group) => Number(groups.includes(group)));
    const due = asking.some((share) => share > 0) ? asking : equal;
    const round = due.reduce((sum, share) => sum + share);
    const turns = await turnsOf(rig, groups, shares, 3 * round);
    const inGroup = (list, group) => list.filter((channel) => groups[channel] === group);
    for (const start of [0, round, 2 * round])
      expect(due.map((_, group) => inGroup(turns.slice(start, start + round), group).length)).toEqual(due);
    for (const group of due.keys()) {
      const members = inGroup([...groups.keys()], group);
      const order = inGroup(turns, group);
      expect(order).toEqual(order.map((_, place) => members[place % members.length]));
    }
  }));

test("the groups' turns interleave, and start afresh after the controller is disabled", () =>
  withRig(
    setups.usual,
    async (rig) => {
      for (let again = 0; again < 2; again++) {
        expect(await turnsOf(rig, [0, 1, 1, 3], [3, 2, 0, 1], 8)).toEqual([0, 1, 3, 0, 2, 0, 1, 3]);
        await rig.regs.gstatus.write(0);
        await rig.regs.gcontrol.write({});
        await rig.dma.enable();
      }
    },
    { waive: ["abort"] },
  ));

test.each([0, 1, 2, 3])("group %i starts from its lowest channel after the controller is disabled", (group) =>
  withRig(
    setups.usual,
    async (rig) => {
      for (const groups of [
        [group, group, group, group],
        [group, null, null, null, null, group],
      ]) {
        const members = [...groups.keys()].filter((channel) => groups[channel] !== null);
        expect(await turnsOf(rig, groups, [], members.length)).toEqual(members);
        await rig.regs.gstatus.write(0);
        await rig.regs.gcontrol.write({});
        await rig.dma.enable();
      }
    },
    { waive: ["abort"] },
  ),
);

test("the simple arbiter goes round all 16 channels, whatever the groups and shares", () =>
  withRig(
    {},
    async (rig) => {
      const groups = Array.from({ length: 16 }, (_, channel) => (channel === 5 ? null : channel % 4));
      const round = [0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
      expect(await turnsOf(rig, groups, [15, 0, 1, 0], 31)).toEqual([...round, ...round, 0]);
      await rig.regs.gstatus.write(0);
      await rig.regs.gcontrol.write({});
      await rig.dma.enable();
      expect(await turnsOf(rig, [0, 0, 0], [], 3)).toEqual([0, 1, 2]);
    },
    { waive: ["abort"] },
  ));

test("a group with no share is served once the others are done", () =>
  withRig(setups.usual, async ({ regs, dma, load, end, ended }) => {
    const copies = [0, 1].map(() => ({ from: end("a"), to: end("b"), size: 16, burst: 4 }));
    await regs.garbiter.write({ charbmsk: 3 });
    for (const channel of [0, 1]) {
      await load(channel, [copies[channel]], { group: channel });
      await dma.start(channel);
    }
    await regs.garbiter.write({ share1: 1 });
    await ended(0);
    expect(copies[0].to.beats[0].clock).toBeGreaterThan(copies[1].to.beats[3].clock);
  }));
