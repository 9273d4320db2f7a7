import { expect, expectTypeOf, test } from "vitest";
import {
  asyncFifo,
  bitSynchroniser,
  grayCounter,
  handshakeSynchroniser,
  pulseSynchroniser,
  resetSynchroniser,
  syncFifo,
} from "../../rtl/lib/fifos.ts";
import { defineModule, input, instance, output, simulate, struct, type Bits } from "../../sim/index.ts";

test.each([
  [() => asyncFifo(8, { depth: 5 }), /options\.test\.ts:\d+: .* must be a power of two, but is 5\.\nUse 4 or 8/],
  [() => asyncFifo(8, { depth: 0 }), /depth of a FIFO must be a whole number from 1 up, but is 0/],
  [() => syncFifo(8, { depth: 2.5 }), /depth of a FIFO must be a whole number from 1 up, but is 2.5/],
  [() => syncFifo(8, { depth: 4, almostFull: 5 }), /almostFull must be a level from 0 to .* 4, but is 5/],
  [() => asyncFifo(8, { depth: 4, almostEmpty: -1 }), /almostEmpty must be a level/],
  [() => asyncFifo(8, { depth: 4, stages: 1 }), /stages from 2 up, but got 1/],
  [() => asyncFifo(-1, { depth: 4 }), /width/],
  [() => handshakeSynchroniser(1.5), /width/],
  [() => bitSynchroniser({ stages: 1 }), /stages from 2 up/],
  [() => pulseSynchroniser({ stages: 0 }), /stages from 2 up/],
  [() => resetSynchroniser({ stages: 2.5 }), /stages from 2 up/],
  [() => handshakeSynchroniser(8, { stages: 1 }), /stages from 2 up/],
  [() => grayCounter(0), /width of a gray counter must be a whole number from 1 up/],
])("a bad option fails at once: %s", (make, rule) => {
  expect(make).toThrow(rule);
});

test("a struct passes through each carrier, with its types", async () => {
  const Word = struct({ last: 1, value: 40 });
  const ports = { a: input(1), b: input(1), send: input(1), word: input(Word), out: output(Word), valid: output(1) };
  const chain = defineModule("chain", ports, (io) => {
    const first = instance("first", syncFifo(Word, { depth: 1 }), {
      clk: io.a,
      write: { enable: io.send, data: io.word },
    });
    const second = instance("second", asyncFifo(Word, { depth: 1 }), {
      write: { clk: io.a, enable: first.read.empty.not(), data: first.read.data },
      read: { clk: io.b },
    });
    const third = instance("third", handshakeSynchroniser(Word), {
      source: { clk: io.b, valid: second.read.empty.not(), data: second.read.data },
      target: { clk: io.a, data: io.out, valid: io.valid },
    });
    first.read.enable.assign(second.write.full.not());
    second.read.enable.assign(third.source.ready);
    expectTypeOf(second.read.data.value).toEqualTypeOf<Bits<40>>();
  });
  await simulate(chain, async (sim, dut) => {
    const a = sim.clock(dut.a, { period: "10ns" });
    sim.clock(dut.b, { period: "7ns" });
    dut.word.last.set(1);
    dut.word.value.set(0xab_cdef_0123);
    dut.send.set(1);
    await a.until(dut.valid, { limit: 30 });
    expect([dut.out.last.get(), dut.out.value.get()]).toEqual([1, 0xab_cdef_0123]);
  });
});

test("a generic module needs no cast, and a wrong width is a type error", () => {
  const buffer = <W extends number>(width: W) =>
    defineModule("buffer", { clk: input(1), d: input(width), q: output(width), narrow: input(3) }, (io) => {
      const side = { clk: io.clk, enable: 1 };
      io.q.assign(
        instance("f", asyncFifo(width, { depth: 2 }), { write: { ...side, data: io.d }, read: side }).read.data,
      );
      // @ts-expect-error 3 bits are not 8
      instance("g", syncFifo(8, { depth: 2 }), { write: { data: io.narrow } });
    });
  expect(() => buffer(8).netlist()).toThrow(/cannot assign 3 bits/);
});
