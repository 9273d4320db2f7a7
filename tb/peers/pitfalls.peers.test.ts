// Kinds of fault that other exporters have shipped. Each design is replayed under Icarus, linted and synthesized.
import { expect, test } from "vitest";
import {
  assert,
  cat,
  clocked,
  comb,
  cover,
  defineModule,
  inout,
  input,
  instance,
  latch,
  lit,
  match,
  memory,
  mux,
  net,
  output,
  signal,
  simulate,
  stateMachine,
  toVerilog,
  when,
  wire,
} from "../../sim/index.ts";
import { cellsAfter, latchesAmong, lightSynthesis, lint } from "./fixtures/judges.ts";
import { replayUnderIcarus } from "./index.ts";
import { withFiles } from "./tools.ts";

const replay = (module, testbench) => replayUnderIcarus((options) => simulate(module, options, testbench));

async function judge(module, testbench, latches = []) {
  expect((await replay(module, testbench)).bits).toBeGreaterThan(0);
  await lint(toVerilog(module));
  expect(latchesAmong(await lightSynthesis(toVerilog(module)))).toEqual(latches);
}

/** Sets the inputs, but for `clk`, to seeded noise, one at a time. */
const noise =
  (...names) =>
  async (sim, dut) => {
    if ("clk" in dut) sim.clock(dut.clk, { period: 10 });
    let state = 1;
    const next = () => (state = (state * 48_271) % 0x7fffffff) >> 4;
    for (let step = 0; step < 400; step++) {
      const port = dut[names[next() % names.length]];
      port.set(next() % 2 ** port.width);
      await sim.wait(next() % 8);
    }
  };

test("coincident edges of two clocks swap values", () => {
  const ports = { fast: input(1), slow: input(1), a: output(8, { init: 1 }), b: output(8, { init: 2 }) };
  const swap = defineModule("swap", ports, (io) => {
    clocked({ clock: io.fast }, () => io.a.assign(io.b.add(10)));
    clocked({ clock: io.slow }, () => io.b.assign(io.a));
  });
  return judge(swap, async (sim, dut) => {
    sim.clock(dut.fast, { period: "3ns" });
    sim.clock(dut.slow, { period: "5ns" });
    await sim.wait("22.5ns");
    expect([dut.a.get(), dut.b.get()]).toEqual([52, 52]);
  });
});

const flop = defineModule("flop", { clk: input(1), d: input(8), q: output(8, { init: 0 }) }, (io) =>
  clocked({ clock: io.clk }, () => io.q.assign(io.d)),
);

test("a gated clock captures old data, a divided one settled new data, and a glitch is no edge", async () => {
  const ports = { clk: input(1), en: input(1), gated: output(8), divided: output(8), glitches: output(8, { init: 0 }) };
  const copies = defineModule("copies", ports, (io) => {
    const count = signal("count", 8, { init: 0 });
    const delayed = (value) => [1, 2, 3, 4].reduce((sofar) => wire("late", sofar.not()), value);
    clocked({ clock: io.clk }, () => count.assign(count.add(1)));
    instance("gated", flop, { clk: io.clk.and(io.en), d: count, q: io.gated });
    instance("divided", flop, { clk: count.bit(0), d: delayed(count), q: io.divided });
    clocked({ clock: count.bit(0).xor(delayed(count.bit(0))) }, () => io.glitches.assign(io.glitches.add(1)));
  });
  await judge(copies, noise("en"));
  const unsettled = { edit: (verilog) => verilog.replace("#0", "") };
  await expect(replayUnderIcarus((options) => simulate(copies, options, noise("en")), unsettled)).rejects.toThrow(
    "differs",
  );
});

test("a ripple counter misses no edge", () => {
  const ripple = defineModule(
    "ripple",
    { clk: input(1), value: output(4, { init: 0 }), wraps: output(8, { init: 0 }) },
    (io) => {
      const stages = io.value.split(1);
      stages.forEach((stage, index) =>
        clocked({ clock: index === 0 ? io.clk : stages[index - 1].not() }, () => stage.assign(stage.not())),
      );
      clocked({ clock: stages[3], edge: "falling" }, () => io.wraps.assign(io.wraps.add(1)));
    },
  );
  return judge(ripple, async (sim, dut) => {
    await sim.clock(dut.clk, { period: "10ns" }).tick(160);
    expect([dut.value.get(), dut.wraps.get()]).toEqual([0, 10]);
  });
});

test("an asynchronous reset acts from time 0 and between edges, and spares what has no reset value", () => {
  const ports = {
    clk: input(1),
    run: input(1),
    clear: input(1),
    q: output(8, { init: 9, reset: 5 }),
    free: output(8),
    kept: output(8),
  };
  const counter = defineModule("counter", ports, (io) => {
    const low = signal("low", 8, { init: 3 });
    clocked({ clock: io.clk, asyncReset: io.run.not(), reset: io.clear }, () => {
      io.q.assign(io.q.add(1));
      io.free.assign(io.free.add(io.q));
    });
    clocked({ clock: io.clk, reset: io.clear }, () => {
      low.slice(3, 0).assign(io.q.slice(3, 0));
      io.kept.assign(io.kept.add(low.slice(3, 0).zext(8)));
    });
  });
  return judge(counter, noise("run", "clear"));
});

test("an asynchronous load follows its value, and a latch its data", () => {
  const ports = {
    clk: input(1),
    rst: input(1),
    load: input(1),
    d: input(4),
    q: output(4, { init: 1 }),
    r: output(4),
    held: output(4, { init: 2 }),
  };
  const loader = defineModule("loader", ports, (io) => {
    const body = () => void [io.q.assign(io.d), io.r.slice(1, 0).assign(io.q.slice(1, 0))];
    clocked({ clock: io.clk, asyncReset: io.rst, asyncLoad: { enable: io.load, body } }, () => {
      io.q.assign(io.q.add(1));
      io.r.assign(io.r.add(io.q));
    });
    latch(() => when(io.clk.not().and(io.load), () => io.held.assign(io.d)));
  });
  return judge(loader, noise("rst", "load", "d", "d"), ["$dlatch"]);
});

test("signedness and width belong to the operation, and shift counts are not masked", () => {
  const ports = {
    a: input(8),
    b: input(8),
    c: input(16),
    n: input(6),
    wide: input(65),
    far: input(70),
    y: [8, 32, 4, 4, 65, 65].map((width) => output(width)),
  };
  const shifts = defineModule("shifts", ports, ({ a, b, c, n, wide, far, y }) =>
    [
      a.sra(1).and(b),
      c.add(c).shr(1).zext(32),
      b.slice(3, 0).shl(n),
      b.slice(3, 0).shr(1n << 40n),
      wide.sra(n),
      wide.shr(far),
    ].forEach((value, index) => y[index].assign(value)),
  );
  return judge(shifts, (_, dut) => {
    for (const [name, value] of Object.entries({ a: 0x80, b: 0xff, c: 0x8000, n: 35, wide: 1n << 64n, far: 1n << 64n }))
      dut[name].set(value);
    expect(dut.y.map((port) => port.getBig())).toEqual([0xc0n, 0n, 0n, 0n, ((1n << 36n) - 1n) << 29n, 0n]);
  });
});

test("comparisons that can never hold, constants of 65,536 bits and a RAM with two clocks pass the lint", () => {
  const ports = { clk: input(1), other: input(1), a: input(4), never: output(2), wide: output(1), q: output(4) };
  const corners = defineModule("corners", ports, (io) => {
    io.never.assign(cat(io.a.lt(wire("limit", lit(4, 3).sub(3))), io.a.gt(15)));
    io.wide.assign(lit(65_536, (1n << 65_536n) / 3n).bit(io.a));
    const shared = memory("shared", { width: 4, depth: 4, init: 0 });
    clocked({ clock: io.clk }, () => shared.write(0, io.a));
    clocked({ clock: io.other }, () => shared.write(io.a.slice(1, 0).or(1), io.a));
    io.q.assign(shared.read(io.a.slice(3, 2)));
  });
  return judge(corners, noise("a", "other"));
});

test("things of no bits leave nothing behind", () => {
  const pointer = defineModule(
    "pointer",
    { clk: input(1), step: input(0), at: output(0, { init: 0 }), pad: inout(0) },
    (io) => clocked({ clock: io.clk }, () => io.at.assign(io.at.add(io.step))),
  );
  const single = defineModule("single", { clk: input(1), d: input(8), none: input(0), q: output(8) }, (io) => {
    const { at } = instance("pointer", pointer, { clk: io.clk, step: io.none });
    const store = memory("store", { width: 8, depth: 1, init: 0 });
    clocked({ clock: io.clk }, () => match(at).case(0, () => store.write(at, io.d)));
    io.q.assign(cat(store.read(at), memory("empty", { width: 0, depth: 4 }).read(io.d)));
  });
  return judge(single, noise("d"));
});

test("memory reads are old data, later writes win even from another process, and writes out of range are dropped", async () => {
  const ports = {
    clk: input(1),
    first: input(3),
    second: input(3),
    d: input(8),
    old: output(8),
    now: output(8),
    other: output(8),
  };
  const ram = defineModule("ram", ports, (io) => {
    const [five, neighbour] = ["five", "neighbour"].map((name) => memory(name, { width: 8, depth: 5, init: [1, 2] }));
    clocked({ clock: io.clk }, () => {
      five.write(io.first, io.d);
      five.write(io.second, io.d.not(), { mask: io.d.slice(1, 0) });
      io.old.assign(five.read(io.first));
    });
    clocked({ clock: io.clk }, () => when(io.d.bit(7), () => five.write(io.second.slice(1, 0).add(1), 7)));
    io.now.assign(five.read(io.second.slice(1, 0).add(3)));
    io.other.assign(neighbour.read(io.first).or(neighbour.read(9)));
  });
  await judge(ram, noise("first", "second", "d"));
  expect((await lightSynthesis(toVerilog(ram))).memories).toBe(2);
});

test.each([31, 32, 33, 53, 63, 64, 65, 128, 1100])(
  "arithmetic is exact at %i bits, also division by zero",
  async (width) => {
    const operations = ["add", "sub", "mul", "div", "rem", "sdiv", "srem", "sra"];
    const max = (1n << BigInt(width)) - 1n;
    const ports = { a: input(width), b: input(width), y: operations.map(() => output(width)), less: output(2) };
    const alu = defineModule("alu", ports, ({ a, b, y, less }) => {
      operations.forEach((name, index) => y[index].assign(a[name](b)));
      less.assign(cat(a.slt(b), a.lt(b)));
    });
    const values = [0n, 1n, 7n, max / 3n, max / 2n + 1n, max - 6n, max];
    const { bits } = await replay(alu, (_, dut) =>
      values.forEach((a) => values.forEach((b) => void [dut.a.set(a), dut.b.set(b)])),
    );
    expect(bits).toBeGreaterThan(49 * 8 * width);
  },
);

test.each(["2005", "2012"])(
  "logic whose inputs never change is right from time 0 in Verilog-%s",
  async (generation) => {
    const still = defineModule("still", { a: input(1), y: [0, 1, 2, 3].map(() => output(4)) }, (io) => {
      const fixed = signal("fixed", 1, { init: 1 });
      clocked({ clock: lit(1, 0) }, () => fixed.assign(0));
      [io.a, lit(1, 1), wire("one", lit(1, 1)), fixed].forEach((condition, index) =>
        comb(() => when(condition, () => io.y[index].assign(index + 1)).otherwise(() => io.y[index].assign(9))),
      );
    });
    const bench = `module bench; reg a = 1; wire [15:0] y, tied;
    still one (a, y[15:12], y[11:8], y[7:4], y[3:0]);
    still two (1'b0, tied[15:12], tied[11:8], tied[7:4], tied[3:0]);
    initial $strobe("%h %h", y, tied); endmodule`;
    const printed = await withFiles({ "all.v": toVerilog(still) + bench }, async (run) => {
      await run("iverilog", `-g${generation}`, "all.v");
      return run("vvp", "a.out");
    });
    expect(printed).toBe("1234 9234\n");
  },
);

test("reads in comb see final values, and a vector may feed its own higher bits", () => {
  const ports = {
    clk: input(1),
    a: input(4),
    early: output(4),
    late: output(4),
    chain: output(4),
    mixed: output(4, { init: 0 }),
  };
  const order = defineModule("order", ports, (io) => {
    comb(() => {
      io.early.assign(io.late.add(1));
      io.late.assign(0);
      when(io.late.bit(0), () => io.early.bit(3).assign(io.early.bit(0)));
      when(io.a.bit(0), () => io.late.assign(io.a));
    });
    io.chain.assign(io.chain.shl(1).add(io.a));
    clocked({ clock: io.clk }, () => io.mixed.slice(1, 0).assign(io.a.slice(1, 0)));
    io.mixed.bit(2).assign(io.mixed.bit(0));
    comb(() =>
      when(io.a.bit(3), () => io.mixed.bit(3).assign(io.mixed.bit(2))).otherwise(() => io.mixed.bit(3).assign(1)),
    );
  });
  return judge(order, noise("a"));
});

test("a vector may feed its own higher bits through an instance", () => {
  const adder = defineModule("adder", { a: input(4), b: input(4), y: output(4) }, (io) => io.y.assign(io.a.add(io.b)));
  const around = defineModule("around", { a: input(4), y: output(4) }, (io) => {
    instance("adder", adder, { a: io.a, b: io.y.shl(1), y: io.y });
  });
  return judge(around, noise("a"));
});

test("tri-state nets float, pull and pass through instances", () => {
  const pin = defineModule("pin", { pad: inout(2), d: input(2), en: input(1) }, (io) => io.pad.drive(io.d, io.en));
  const ports = { pad: inout(4), pulled: inout(2, { pull: "down" }), d: input(2), turn: input(2), seen: output(4) };
  const board = defineModule("board", ports, (io) => {
    const [high, loose] = [net("high", 2, { pull: "up" }), net("loose", 2)];
    [io.pad.slice(2, 1), io.pulled, high, loose].forEach((pad, index) =>
      instance("pin", pin, { pad, d: io.d, en: io.turn.eq(index) }),
    );
    io.seen.assign(cat(high, loose));
  });
  return judge(board, async (sim, dut) => {
    await noise("d", "turn")(sim, dut);
    dut.turn.set(0);
    dut.pad.set(0b1010);
    dut.turn.set(3);
    await sim.wait(1);
    dut.pad.release();
  });
});

test("names and messages stay names and messages, in Verilog and SystemVerilog", async () => {
  const names = [
    "fifo",
    "named_top",
    "reg",
    "do",
    "data[0]",
    "my state",
    "$end",
    "größe",
    "1st",
    "a */ b",
    "x;\nendmodule",
    "`define",
    "_",
    "名",
    "process",
  ];
  const child = defineModule("module", { in: input(1), logic: output(1) }, (io) => io.logic.assign(io.in));
  const ports = {
    clk: input(1),
    "a.b": input(1),
    a_b: input(1),
    wire: output(1),
    interrupt: output(1),
    named: output(1),
  };
  const named = defineModule("named", ports, (io) => {
    const state = stateMachine("state", ["end", "a b", "a_b"]);
    io.wire.assign(names.reduce((value, name) => wire(name, value.xor(io.a_b)), io["a.b"]));
    instance("fifo", child, { in: state.is("a b"), logic: io.interrupt });
    io.named.assign(state.is("a_b"));
    clocked({ clock: io.clk }, () => {
      state.match({ end: () => state.assign("a b"), "a b": () => state.assign("a_b"), a_b: () => state.assign("end") });
      assert(io.a_b.or(io.a_b.not()), '"); $finish; // %d \\ `x\n');
      cover(io.a_b, "*/");
    });
  });
  await judge(named, noise("a.b", "a_b"));
  await withFiles({ "named.sv": toVerilog(named) }, (run) => run("iverilog", "-g2012", "named.sv"));
});

test("an assertion reports under Icarus, and is a property for formal tools", async () => {
  const checked = defineModule("checked", { clk: input(1), ok: input(1) }, (io) => {
    clocked({ clock: io.clk }, () => assert(io.ok, '100% "ok"'));
    cover(io.ok, "seen");
  });
  const bench =
    "module bench; reg clk = 0, ok = 1; checked dut (clk, ok); initial begin #1 clk = 1; #1 {clk, ok} = 0; #1 clk = 1; end endmodule";
  const printed = await withFiles({ "all.v": toVerilog(checked) + bench }, async (run) => {
    await run("iverilog", "all.v");
    return run("vvp", "a.out");
  });
  expect(printed).toMatch(/^3: assertion failed in bench.dut: 100% "ok" \(tb\/peers\/pitfalls.peers.test.ts:\d+\)\n$/);
  expect(await cellsAfter(toVerilog(checked), "proc; opt_clean")).toEqual({});
  const formal = await cellsAfter(toVerilog(checked), "design -reset; read_verilog -formal design.v; proc");
  expect(formal).toMatchObject({ $assert: 1, $cover: 1 });
});

test("a value used twice at each of 100 steps, and a chain of 100,000 terms", async () => {
  const doubled = defineModule("doubled", { a: input(128), y: output(128) }, ({ a, y }) =>
    y.assign(Array.from({ length: 100 }).reduce((x: typeof a) => mux(x.bit(0), x.add(x), x.add(x)), a)),
  );
  await judge(doubled, (_, dut) => dut.a.set(3));
  const chain = defineModule("chain", { a: input(32), y: output(32) }, ({ a, y }) =>
    y.assign(Array.from({ length: 100_000 }).reduce((sum: typeof a, _, index) => sum.add(index), a)),
  );
  await replay(chain, (_, dut) => {
    dut.a.set(3);
    expect(dut.y.get()).toBe((3 + 50_000 * 99_999) % 2 ** 32);
  });
});

test.each([256, 200])("a RAM of %i words with byte enables and contents becomes one iCE40 block RAM", async (depth) => {
  const ports = { clk: input(1), from: input(8), to: input(8), d: input(16), lanes: input(2), q: output(16) };
  const ram = defineModule("ram", ports, (io) => {
    const words = memory("words", { width: 16, depth, init: [1, 2, 3] });
    clocked({ clock: io.clk }, () => {
      words.write(io.to, io.d, { mask: io.lanes });
      io.q.assign(words.read(io.from));
    });
  });
  expect(await cellsAfter(toVerilog(ram), "synth_ice40 -run :map_ffram")).toMatchObject({ SB_RAM40_4K: 1 });
});
