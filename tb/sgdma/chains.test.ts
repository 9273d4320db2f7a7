import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../models/index.ts";
import { arb, forAll } from "../property/index.ts";
import { copyChain } from "./fixtures/copy-model.ts";
import { toBytes, toWord } from "./fixtures/devices.ts";
import { attach, coreFor, setups, states } from "./fixtures/rig.ts";

const share = 128;
const rarely = (value, freq) =>
  fc.oneof({ weight: freq, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: value });

function cases({ widthA = 32, widthB = 32, packetBuffer, channels, subChannels = 4 }) {
  const widths = { a: widthA, b: widthB, pb: packetBuffer && Math.max(widthA, widthB) };
  const ends = Object.entries(widths).flatMap(([bus, most]) =>
    [8, 16, 32, 64, 128]
      .filter((width) => (bus === "pb" ? width === most : width <= most))
      .map((width) => ({ bus, width })),
  );
  const end = fc.record({
    port: fc.constantFrom(...ends, ...ends.filter(({ bus, width }) => width === widths[bus])),
    mode: fc.constantFrom("linear", "constant", "loop"),
    offset: fc.nat(7),
    errorBeat: rarely(fc.nat(8), 20),
  });
  const possible = ({ from, to }) => from.port.bus !== to.port.bus || (packetBuffer > 0 && from.port.bus !== "pb");
  const descriptor = fc.record({
    from: end,
    to: end,
    size: fc.nat(share),
    burstWords: fc.nat(12),
    split: packetBuffer > 0 ? fc.boolean() : fc.constant(false),
    lock: fc.boolean(),
    autoRetry: fc.boolean(),
    subChannel: fc.nat(Math.max(0, subChannels - 1)),
    eodBeat: rarely(fc.nat(12), 5),
  });
  const chain = arb.list(descriptor.filter(possible), { minLength: 1, maxLength: 4 });
  return {
    channels: arb.list(fc.record({ chain, pin: fc.boolean(), group: fc.nat(3) }), {
      minLength: 1,
      maxLength: channels,
    }),
    shares: arb.bits(16),
    waits: fc.nat(2),
    retries: fc.constantFrom(0, 0.05, 0.3),
    latency: fc.integer({ min: 1, max: 10 }),
    seed: arb.seed(),
  };
}

/** Turns drawn values into descriptors, each end with a device of its own. */
function build(rig, { chain, pin }, { random, retries, addressWidth, pages }) {
  const end = ({ port, mode, offset, errorBeat }, eodBeat) => {
    if (port.bus === "pb") return { ...port, mode, address: 0xdead };
    const address = random.below(2 ** (addressWidth - 16)) * 0x10000 + pages.next * 0x300 + 16 * offset;
    pages.next++;
    let retriesLeft = 7;
    const answer = (beat) =>
      beat === errorBeat ? "err" : random.chance(retries) && retriesLeft-- > 0 ? "retry" : undefined;
    return Object.assign(rig.end(port.bus, { ...port, mode, address, eodBeat, answer }), { errorBeat });
  };
  return chain.map((one) => ({
    ...one,
    from: end(one.from, one.eodBeat),
    to: end(one.to),
    burst: (one.burstWords * Math.max(one.from.port.width, one.to.port.width)) / 8,
    // A channel whose pin is high goes on by itself after a hardware retry.
    retries: one.autoRetry || !pin ? 15 : undefined,
  }));
}

function checkDevice(end, expected, { whole, step, tags }) {
  if (end.bus === "pb") return;
  expect(end.log).toEqual(whole ? expected : expected.slice(0, end.log.length));
  const burstOfCycle = new Map();
  end.beats.forEach((beat, place) => {
    const burst = Math.floor((place * end.width) / 8 / step);
    if ((burstOfCycle.get(beat.cycle) ?? burst) !== burst) throw new Error("one bus cycle spans two bursts");
    burstOfCycle.set(beat.cycle, burst);
  });
  for (const seen of new Set(end.beats.map((beat) => JSON.stringify(beat.tags))))
    expect(JSON.parse(seen)).toEqual(tags);
}

const meetsError = ({ errorBeat, width }, count) => errorBeat !== undefined && (errorBeat * width) / 8 < count;

describe.each(Object.entries(setups))("%s", (_, options) => {
  const { widthA = 32, widthB = 32, addressWidth = 32, bigEndian = false } = options;
  const wordBytes = Math.max(widthA, widthB) / 8;

  test("random chains on several channels copy as the model does, through stalls, retries and errors", () =>
    forAll(coreFor(options), cases(options), { runs: 25 }, async (sim, dut, drawn) => {
      const { seed, waits, latency, retries } = drawn;
      const cutsBursts = drawn.channels.some(({ chain }) => chain.some(({ eodBeat }) => eodBeat !== undefined));
      const rig = await attach(sim, dut, options, { seed, waits, latency, waive: cutsBursts ? ["burst-end"] : [] });
      const { dma, regs, clk, packets } = rig;
      const random = seededRandom(seed);
      const shared = { random, retries, addressWidth, pages: { next: 1 } };
      const wordsOf = (channel) =>
        Array.from({ length: share / wordBytes }, (__, word) => channel * share + word * wordBytes);
      await regs.garbiter.write(drawn.shares);
      await dma.enable();

      // Each channel runs while the next one's descriptors are written and read back.
      const jobs = [];
      for (const [channel, job] of drawn.channels.entries()) {
        const chain = build(rig, job, shared);
        const packet = random.bytes(share);
        for (const at of wordsOf(channel))
          packets?.words.set(at, toWord(Array.from(packet.subarray(at % share, (at % share) + wordBytes)), bigEndian));
        await rig.load(channel, chain, { ...job, packetOffset: channel * share });
        expect(await dma.descriptor(4 * channel).src_addr.read()).toBe(chain[0].from.address);
        if (job.pin) dut.dma_req.set(dut.dma_req.get() | (1 << channel));
        else await dma.start(channel);
        jobs.push({ chain, packet, pin: job.pin, copies: copyChain(chain, packet, wordBytes) });
      }
      await clk.until(() => (dut.event.get() | dut.error.get()) === 2 ** jobs.length - 1, { limit: 50_000 });

      for (const [channel, { chain, packet, pin, copies }] of jobs.entries()) {
        const failing = copies.findIndex(
          ({ count }, at) => meetsError(chain[at].from, count) || meetsError(chain[at].to, count),
        );
        const last = failing < 0 ? copies.length - 1 : failing;
        chain.forEach(({ from, to, subChannel, lock }, at) => {
          const { reads = [], writes = [], step, betweenBuses } = at <= last ? copies[at] : {};
          const tags = { channel, subChannel, lock: Number(lock || betweenBuses) };
          checkDevice(from, reads, { whole: at !== failing, step, tags: { ...tags, write: 0 } });
          checkDevice(to, writes, { whole: at !== failing, step, tags: { ...tags, write: 1 } });
        });
        const status = await rig.status(channel);
        const { cnt, curr_bd } = await regs.channel[channel].curxfercnt.fields();
        expect(curr_bd).toBe(4 * channel + last);
        expect((dut.dma_ack.get() >> channel) & 1).toBe(Number(pin && failing < 0));
        if (failing >= 0) {
          expect(status).toMatchObject({ state: states.frozen, errors: 1, request: 1, xfercomp: 0 });
          if (chain[last].to.bus !== "pb") expect(cnt).toBe(chain[last].to.log.length);
          continue;
        }
        const eod = Number(copies[last].eod);
        expect(status).toMatchObject({ state: states.idle, errors: 0, request: 0, xfercomp: 1, rtrycnt: 0, eod });
        expect(cnt).toBe(copies[last].count);
        const { cursrc, curdst } = regs.channel[channel];
        for (const [register, end] of [
          [cursrc, chain[last].from],
          [curdst, chain[last].to],
        ]) {
          const past = end.mode === "constant" || cnt === 0 ? end.address : end.log?.at(-1)[0] + 1;
          expect(await register.read()).toBe(end.bus === "pb" ? channel * share + cnt : past);
        }
        if (packets === undefined) continue;
        expect(wordsOf(channel).flatMap((at) => toBytes(packets.words.get(at), wordBytes, bigEndian))).toEqual([
          ...packet,
        ]);
      }
    }));
});
