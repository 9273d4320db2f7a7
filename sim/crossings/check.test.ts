import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  cat,
  checkCrossings,
  clocked,
  crossing,
  defineModule,
  inout,
  input,
  latch,
  lit,
  memory,
  mux,
  net,
  output,
  signal,
  struct,
  when,
  wire,
  type Bits,
  type Clocking,
  type DomainOptions,
  type Inside,
} from "../index.ts";

const ports = { a: input(1), b: input(1), d: input(4), pin: input(1), pad: inout(1), q: output(8) };
type Io = Inside<typeof ports>;

function flop(name: string, clocking: Bits<1> | Clocking, value: Bits) {
  const register = signal(name, value.width, { init: 0 });
  clocked("clock" in clocking ? clocking : { clock: clocking }, () => register.assign(value));
  return register;
}
const twoFlops = (clocking: Bits<1> | Clocking, value: Bits) => flop("s2", clocking, flop("s1", clocking, value));

/** `x` (4 bits) and `y` (1 bit) are counters on clock `a`; `own` is one on `b`. */
function design(body: (io: Io & { x: Bits; y: Bits<1>; own: Bits<1> }) => Bits) {
  return defineModule("top", ports, (io) => {
    const [x, y, own] = [signal("x", 4, { init: 0 }), signal("y", 1, { init: 0 }), signal("own", 1, { init: 0 })];
    clocked({ clock: io.a }, () => {
      x.assign(x.add(1));
      y.assign(y.xor(x.all()));
    });
    clocked({ clock: io.b }, () => own.assign(own.not()));
    io.q.assign(body({ ...io, x, y, own }).zext(8));
  });
}
type Body = Parameters<typeof design>[0];

const names = (ends: readonly { path: string }[]) =>
  ends
    .map(({ path }) => path.slice("top.".length))
    .sort()
    .join(",");
const found = (body: Body, options?: DomainOptions) =>
  checkCrossings(design(body), options).findings.map(({ kind, from, to }) => `${kind} ${names(from)}>${names(to)}`);

function declared<T extends Bits>(target: T, kind: "gray" | "held" | "waived") {
  crossing(target, kind, "a test");
  return target;
}

function sharedMemory({ a, b, x, own }: Parameters<Body>[0]) {
  const words = memory("words", { width: 4, depth: 2 });
  clocked({ clock: a }, () => words.write(x.bit(0), x));
  return flop("r", b, words.read(own));
}

const resetChain = (clock: Bits<1>, asyncReset: Bits<1>) => twoFlops({ clock, asyncReset }, lit(1, 1));

// prettier-ignore
describe.each<[string, [string, Body, string[], DomainOptions?][]]>([
  ["synchronisers", [
    ["two flip-flops", ({ b, y }) => twoFlops(b, y), []],
    ["with an inverter, a reset and an enable", ({ b, y, own }) => {
      const first = signal("s1", 1, { init: 0 });
      clocked({ clock: b, reset: own }, () => when(own.not(), () => first.assign(y.not())));
      return flop("s2", b, first);
    }, []],
    ["a shift register", ({ b, y }) => {
      const shift = signal("shift", 3);
      clocked({ clock: b }, () => shift.assign(cat(shift.slice(1, 0), y)));
      return shift.bit(2).xor(shift.bit(1));
    }, []],
    ["a shift register made with shl", ({ b, y }) => {
      const shift = signal("shift", 2);
      clocked({ clock: b }, () => shift.assign(shift.shl(1).or(y.zext(2))));
      return shift.bit(1);
    }, []],
    ["one flip-flop", ({ b, y }) => flop("r", b, y), ["unsynchronised y>r"]],
    ["a first stage that logic reads too", ({ b, y }) => {
      const first = flop("s1", b, y);
      return flop("edge", b, first.xor(flop("s2", b, first)));
    }, ["unsynchronised y>s1"]],
    ["a first stage with two second stages", ({ b, y }) => {
      const first = flop("s1", b, y);
      return cat(flop("s2", b, first), flop("s3", b, first));
    }, ["unsynchronised y>s1"]],
    ["a second stage on another clock", ({ a, b, y }) => flop("s2", a, flop("s1", b, y)),
      ["unsynchronised y>s1", "unsynchronised s1>s2"]],
    ["logic between the stages", ({ b, y, own }) => flop("s2", b, flop("s1", b, y).xor(own)), ["unsynchronised y>s1"]],
    ["logic in front", ({ b, x, y }) => twoFlops(b, x.any().and(y)), ["logic x,y>s1"]],
    ["a synchronous reset from elsewhere", ({ b, y, own }) => flop("r", { clock: b, reset: y }, own), ["unsynchronised y>r"]],
    ["a latch on the way", ({ b, y, own }) => {
      const kept = signal("kept", 1);
      latch(() => when(own, () => kept.assign(y)));
      return flop("r", b, kept);
    }, ["unsynchronised y>r"]],
  ]],
  ["buses", [
    ["bare, with two readers", ({ b, x }) => cat(flop("r", b, x), flop("t", b, x.add(1))), ["unsynchronised x>r,t"]],
    ["bit by bit", ({ b, x }) => twoFlops(b, x), ["multi-bit x>s1"]],
    ["in separate synchronisers", ({ b, x }) => cat(twoFlops(b, x.bit(0)), twoFlops(b, x.bit(1))), ["multi-bit x>s1,s1_1"]],
    ["joined from single bits", ({ b, x, y }) => twoFlops(b, cat(x.bit(0), y)), ["multi-bit x,y>s1"]],
    ["the fields of a struct", ({ a, b, x }) => {
      const pair = signal("pair", struct({ l: 1, r: 1 }));
      clocked({ clock: a }, () => pair.assign(x.slice(1, 0)));
      return cat(twoFlops(b, pair.l), twoFlops(b, pair.r));
    }, ["multi-bit pair_l,pair_r>s1,s1_1"]],
    ["one bit of a bus", ({ b, x }) => twoFlops(b, x.bit(2)), []],
    ["the local bits of a mixed bus", ({ b, x, own }) => flop("r", b, cat(x, own, own).not().add(1).slice(1, 0)), []],
    ["a carry out of the foreign bits", ({ b, x, own }) => flop("r", b, cat(own, x).add(1).msb()), ["unsynchronised x>r"]],
  ]],
  ["declarations", [
    ["gray on the first stage", ({ b, x }) => flop("s2", b, declared(flop("s1", b, x), "gray")), []],
    ["gray on a wire", ({ b, x }) => twoFlops(b, declared(wire("w", x), "gray")), []],
    ["gray on the source", ({ b, x }) => twoFlops(b, declared(x, "gray")), []],
    ["gray still needs two stages", ({ b, x }) => declared(flop("r", b, x), "gray"), ["unsynchronised x>r"]],
    ["gray still needs a register", ({ b, x }) => twoFlops(b, declared(wire("w", x.xor(x.shr(1))), "gray")), ["logic x>s1"]],
    ["held, with a handshake", ({ b, x, y }) => cat(twoFlops(b, y), declared(flop("r", b, x), "held")), []],
    ["held, without one", ({ b, x }) => declared(flop("r", b, x), "held"), ["unsynchronised x>r"]],
    ["a waived wire covers its own readers only", ({ b, x }) =>
      cat(flop("r", b, declared(wire("setting", x), "waived").add(1)), flop("t", b, x)), ["unsynchronised x>t"]],
    ["a waived register does not cover what leaves it", ({ a, b, x }) =>
      flop("back", a, declared(flop("r", b, x), "waived").add(1)), ["unsynchronised r>back"]],
  ]],
  ["memories and nets", [
    ["written here, read there", sharedMemory, ["unsynchronised words>r"]],
    ["the same, held", (io) => cat(twoFlops(io.b, io.y), declared(sharedMemory(io), "held")), []],
    ["a write from elsewhere", ({ b, x, own }) => {
      const words = memory("words", { width: 4, depth: 2 });
      clocked({ clock: b }, () => words.write(own, x));
      return words.read(0);
    }, ["unsynchronised x>words"]],
    ["a ROM that both read", ({ a, b, y, own }) => {
      const rom = memory("rom", { width: 4, depth: 2, init: [3, 5] });
      return cat(flop("r", a, rom.read(y)), flop("t", b, rom.read(own)));
    }, []],
    ["a net with a driver in each domain", ({ b, y, own }) => {
      const bus = net("bus", 2, { pull: "up" });
      bus.bit(0).drive(0, y);
      bus.bit(1).drive(0, own);
      return cat(flop("r", b, bus.bit(0)), flop("t", b, bus.bit(1)));
    }, ["unsynchronised y>r"]],
    ["an open-drain pad", ({ b, pad, own }) => (pad.drive(0, own), twoFlops(b, pad)), [], { inputs: { pad: "async" } }],
  ]],
  ["asynchronous resets", [
    ["from elsewhere", ({ b, y, own }) => cat(...["r", "t"].map((name) => flop(name, { clock: b, asyncReset: y }, own))), ["reset y>r,t"]],
    ["through a reset synchroniser", ({ b, y, own }) => flop("r", { clock: b, asyncReset: resetChain(b, y).not() }, own), []],
    ["an OR of resets", ({ b, x, y }) => resetChain(b, y.not().and(x.bit(0)).not()), []],
    ["decoded in front of the synchroniser", ({ b, x }) => resetChain(b, x.eq(5)), ["logic x>s1"]],
    ["one stage", ({ b, y }) => flop("r", { clock: b, asyncReset: y }, lit(1, 1)), ["reset y>r"]],
    ["two stages that carry data", ({ b, y, own }) => twoFlops({ clock: b, asyncReset: y }, own), ["reset y>s1,s2"]],
  ]],
  ["clocks", [
    ["divided, inverted and gated", ({ a, x, y, pin }) => cat(flop("r", y, x), flop("t", a.not().and(y, pin), x)), []],
    ["divided from another", ({ own, y }) => flop("r", own, y), ["unsynchronised y>r"]],
    ["gated from another domain", ({ b, y, own }) => flop("r", b.and(y), own), ["unsynchronised y>r"]],
    ["a multiplexer is neither clock", ({ a, b, pin, y }) => flop("r", mux(pin, a, b), y), ["unsynchronised y>r"]],
    ["said to be one domain", ({ b, x }) => flop("r", b, x), [], { sameDomain: [["a", "b"]] }],
  ]],
  ["inputs", [
    ["used by one domain", ({ b, d }) => flop("r", b, d), []],
    ["used by both", ({ a, b, d }) => cat(flop("r", a, d), flop("t", b, d)), ["unsynchronised d>t"]],
    ["other bits in each", ({ a, b, d }) => cat(flop("r", a, d.slice(1, 0)), flop("t", b, d.slice(3, 2))), []],
    ["used by one, synchronised by the other", ({ a, b, pin }) => cat(twoFlops(a, pin), flop("t", b, pin)), []],
    ["a bus used by one, synchronised by the other", ({ a, b, d }) => cat(twoFlops(a, d), flop("t", b, d)), ["multi-bit d>s1"]],
    ["one asynchronous reset for both", ({ a, b, pin, y, own }) =>
      cat(flop("r", { clock: a, asyncReset: pin }, y), flop("t", { clock: b, asyncReset: pin }, own)), ["reset pin>t"]],
    ["said to be asynchronous", ({ b, pin }) => flop("r", b, pin), ["unsynchronised pin>r"], { inputs: { pin: "async" } }],
    ["said to be another's", ({ b, d }) => flop("r", b, d), ["unsynchronised d>r"], { inputs: { d: "a" } }],
    ["a clock as data", ({ a, b }) => flop("r", b, a), ["unsynchronised a>r"]],
  ]],
])("%s", (_, cases) => {
  test.each(cases.map(([name, body, expected, options]) => ({ name, body, expected, options })))("$name", ({ body, expected, options }) => {
    expect(found(body, options)).toEqual(expected);
  });
});

test("a finding gives the source lines of both ends", () => {
  const [{ message, from, to }] = checkCrossings(design(({ b, x }) => flop("r", b, x))).findings;
  const lines = readFileSync(new URL(import.meta.url), "utf8").split("\n");
  const lineAt = (at: string) => lines[Number(/check\.test\.ts:(\d+)$/.exec(at)![1]) - 1];
  expect(lineAt(from[0].at)).toContain("x.assign(x.add(1))");
  expect(lineAt(to[0].at)).toContain("register.assign(value)");
  expect(message.split("\n").slice(0, 3)).toEqual([
    `${to[0].at}: top.x crosses from a to b without a synchroniser.`,
    `  from top.x (a), ${from[0].at}`,
    `  to   top.r (b), ${to[0].at}`,
  ]);
});

test("a waiver needs a reason, and the options real ports", () => {
  expect(() => found(({ x }) => (crossing(x, "waived", " "), x))).toThrow(/needs a reason/);
  expect(() => found(({ x }) => x, { inputs: { e: "a" } })).toThrow('top has no input "e". It has a, b, d, pin, pad.');
  expect(() => found(({ x }) => x, { inputs: { d: "pin" } })).toThrow('top has no clock input "pin". It has a, b.');
  expect(() => found(({ x }) => x, { sameDomain: [["a", "c"]] })).toThrow('no clock input "c"');
});

test("a long chain with shared terms takes linear time and no stack", () => {
  const chain: Body = ({ b, x }) => {
    let value = x;
    for (let step = 0; step < 10_000; step++) value = value.add(value);
    return flop("r", b, value);
  };
  expect(found(chain)).toEqual(["unsynchronised x>r"]);
});
