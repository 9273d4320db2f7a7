import { describe, expect, test } from "vitest";
import {
  assert,
  cat,
  clocked,
  comb,
  connect,
  decode,
  defineModule,
  enumeration,
  flip,
  inout,
  input,
  instance,
  latch,
  lit,
  match,
  memory,
  net,
  output,
  pick,
  priority,
  select,
  signal,
  signals,
  simulate,
  stateMachine,
  struct,
  when,
  wire,
} from "../index.ts";

describe.each(["compiled", "reference"] as const)("%s engine", (engine) => {
  const run = (module, testbench) => simulate(module, { engine }, testbench);
  /** The result for each of the 16 inputs. */
  const table = (width, build) =>
    run(
      defineModule("f", { x: input(4), y: output(width) }, (io) => build(io.x, io.y)),
      (_, dut) => Array.from({ length: 16 }, (_entry, x) => (dut.x.set(x), dut.y.get())),
    );
  const each = (model) => Array.from({ length: 16 }, (_, x) => model(x));

  test("match takes the first case that fits, and needs no default when the patterns cover everything", async () => {
    const result = await table(2, (x, y) =>
      comb(() =>
        match(x)
          .case([3, 5], () => y.assign(3))
          .case("???1", () => y.assign(1))
          .case("1??0", () => y.assign(2))
          .case("0-_-0", () => y.assign(0)),
      ),
    );
    expect(result).toEqual(each((x) => (x === 3 || x === 5 ? 3 : x % 2 === 1 ? 1 : x >= 8 ? 2 : 0)));
  });

  test("select, priority and pick", async () => {
    expect(
      await table(4, (x, y) =>
        y.assign(
          select(
            x,
            [
              ["11??", x.not()],
              [2, 9],
            ],
            0,
          ),
        ),
      ),
    ).toEqual(each((x) => (x >= 12 ? 15 - x : x === 2 ? 9 : 0)));
    expect(
      await table(4, (x, y) =>
        y.assign(
          priority(
            [
              [x.bit(0), 7],
              [x.bit(1), 8],
            ],
            x,
          ),
        ),
      ),
    ).toEqual(each((x) => (x & 1 ? 7 : x & 2 ? 8 : x)));
    expect(await table(4, (x, y) => y.assign(pick(x, [5, x, 7])))).toEqual(each((x) => [5, 1, 7][x] ?? 0));
  });

  test("wiring", async () => {
    expect(await table(4, (x, y) => y.assign(x.reverse()))).toEqual(
      each((x) => parseInt(x.toString(2).padStart(4, "0").split("").reverse().join(""), 2)),
    );
    expect(await table(8, (x, y) => y.assign(cat(...x.split(2)).repeat(2)))).toEqual(
      each((x) => 0x11 * (((x & 3) << 2) | (x >> 2))),
    );
    expect(await table(1, (x, y) => y.assign(lit(6, 0b100110).bit(x)))).toEqual(each((x) => (0b100110 >> x) & 1));
    expect(await table(1, (x, y) => y.assign(x.slt(-3)))).toEqual(each((x) => Number(x >= 8 && x < 13)));
    expect(await table(6, (x, y) => comb(() => [y.assign(0), y.bit(x).assign(1)]))).toEqual(each((x) => (1 << x) & 63));
  });

  test("a read in comb sees the final value, whatever the order", async () => {
    const result = await table(4, (x, y) => {
      const { early } = signals({ early: 4 });
      comb(() => [early.assign(0), y.assign(wire("late", early.add(1))), early.assign(x)]);
    });
    expect(result).toEqual(each((x) => (x + 1) % 16));
  });

  test("a decode table fills a struct, which packs with its first field on top", async () => {
    const Control = struct({ op: enumeration("op", { add: 0, sub: 5 }), flags: { write: 1, jump: 1 } });
    const result = await table(5, (x, y) => {
      const [control, copy] = ["control", "copy"].map((name) => signal(name, Control));
      decode(x, control, 0, [
        ["1???", { op: "sub", flags: { jump: 1 } }],
        ["???1", { flags: { write: 1 } }],
      ]);
      copy.assign(control.pack());
      y.assign(cat(copy.op, copy.flags.write, copy.flags.jump));
    });
    expect(result).toEqual(each((x) => (x >= 8 ? 0b101_01 : x % 2 === 1 ? 0b000_10 : 0)));
  });

  test("a state machine starts in, and resets to, its first state; a register without init is not reset", () => {
    const light = defineModule("light", { clk: input(1), rst: input(1), seen: output(1) }, (io) => {
      const state = stateMachine("state", ["red", "green", "amber"]);
      clocked({ clock: io.clk, reset: io.rst }, () => {
        io.seen.assign(io.rst);
        state.match({
          red: () => state.assign("green"),
          green: () => state.assign("amber"),
          amber: () => state.assign("red"),
        });
      });
    });
    return run(light, async (sim, dut) => {
      const [clk, state] = [sim.clock(dut.clk, { period: "10ns" }), sim.probe("state")];
      const labels = [state.label()];
      for (const rst of [0, 0, 0, 0, 1]) {
        dut.rst.set(rst);
        await clk.tick();
        labels.push(state.label());
      }
      expect([labels.join(" "), dut.seen.get()]).toEqual(["red green amber red green red", 1]);
    });
  });

  test("bundles connect in both directions, and an open input takes its default", () => {
    const link = { data: output(8), ready: input(1), step: output(8) };
    const stage = defineModule("stage", { from: flip(link), to: link, offset: input(8, { default: 3 }) }, (io) => {
      connect({ ready: io.from.ready, step: io.from.step }, { ready: io.to.ready, step: io.to.step });
      io.to.data.assign(io.from.data.add(io.offset));
    });
    const pair = defineModule("pair", { from: flip(link), to: [link] }, (io) => {
      const first = instance("first", stage, { from: io.from });
      instance("second", stage, { from: first.to, to: io.to[0], offset: 10 });
    });
    return run(pair, (sim, dut) => {
      dut.from.data.set(1);
      dut.to[0].ready.set(true);
      expect([dut.to[0].data.get(), dut.from.ready.get(), sim.probe("second.from.data").get()]).toEqual([14, 1, 4]);
    });
  });

  const pad = defineModule("pad", { pin: inout(2), value: input(2), enable: input(1) }, (io) =>
    io.pin.drive(io.value, io.enable),
  );
  const board = defineModule("board", { bus: inout(4), value: input(2), enable: input(1), pulled: output(2) }, (io) => {
    instance("low", pad, { pin: io.bus.slice(2, 1), value: io.value, enable: io.enable });
    const inner = net("inner", 2, { pull: "up" });
    instance("inner", pad, { pin: inner, value: io.value, enable: io.enable });
    io.pulled.assign(inner);
  });

  const joined = defineModule("joined", { high: inout(1), low: inout(3), value: input(2), enable: input(1) }, (io) => {
    instance("pad", pad, { pin: cat(io.high, io.low.bit(0)), value: io.value, enable: io.enable });
    cat(io.low.bit(1), io.low.bit(2)).drive(io.value, io.enable);
  });

  test("nets join into a net", () =>
    run(joined, async (_, dut) => {
      expect([dut.high.bits(), dut.low.bits()]).toEqual(["z", "zzz"]);
      dut.value.set(0b10);
      dut.enable.set(1);
      expect([dut.high.bits(), dut.low.bits()]).toEqual(["1", "010"]);
    }));

  test("tri-states float, pull, and reach through slices", () =>
    run(board, async (sim, dut) => {
      expect([dut.bus.bits(), dut.pulled.get()]).toEqual(["zzzz", 3]);
      expect(() => dut.bus.get()).toThrow("board.bus is zzzz, not a number. Nothing drives it.");
      dut.value.set(2);
      dut.enable.set(1);
      expect([dut.bus.bits(), sim.probe("low.pin").bits(), dut.pulled.get()]).toEqual(["z10z", "10", 2]);
      // A clash that is over before the time step ends is none, and neither is agreement.
      dut.bus.set(0b0010);
      dut.bus.set(0b1101);
      await sim.wait("1ns");
      expect(dut.bus.get()).toBe(0b1101);
      dut.bus.release();
      expect(dut.bus.bits()).toBe("z10z");
    }));

  test("drivers that disagree name the net and both drivers", () =>
    expect(
      run(board, async (sim, dut) => {
        await sim.wait("2ns");
        dut.enable.set(1);
        dut.bus.set(0b0010);
        await sim.wait("1ns");
      }),
    ).rejects.toThrow(
      /at 2 ns, the drivers of board.bus disagree:\n {2}the testbench drives 0x2\n {2}board.low \(sim\/dsl\/features.test.ts:\d+\) drives 0x0/,
    ));

  test("latches, asynchronous loads and byte masks", () => {
    const ports = {
      clk: input(1),
      open: input(1),
      d: input(16),
      held: output(16),
      loaded: output(16),
      word: output(16),
    };
    const storage = defineModule("storage", ports, (io) => {
      const ram = memory("ram", { width: 16, depth: 1, init: [0x1122] });
      latch(() => when(io.open, () => io.held.assign(io.d)));
      clocked({ clock: io.clk, asyncLoad: { enable: io.open, body: () => io.loaded.assign(io.d) } }, () => {
        io.loaded.assign(io.loaded.add(1));
        ram.write(0, io.d, { mask: lit(2, 0b10) });
      });
      io.word.assign(ram.read(0));
    });
    return run(storage, async (sim, dut) => {
      dut.open.set(1);
      dut.d.set(5);
      dut.open.set(0);
      dut.d.set(0xabcd);
      await sim.clock(dut.clk, { period: "10ns" }).tick(2);
      expect([dut.held.get(), dut.loaded.get(), dut.word.get()]).toEqual([5, 7, 0xab22]);
    });
  });

  test.each(["clocked", "continuous"])("a %s assertion gives the line, the time and the path", async (kind) => {
    const counter = defineModule("counter", { clk: input(1), rst: input(1) }, (io) => {
      const count = signal("count", 16, { init: 0 });
      clocked({ clock: io.clk, reset: io.rst }, () => {
        count.assign(count.add(1));
        assert(io.rst.not(), "never checked in reset");
        if (kind === "clocked") when(count.bit(0), () => assert(count.lt(998), "too far"));
      });
      if (kind === "continuous") assert(count.lt(1000), "too far");
    });
    const top = defineModule("top", counter.ports, (io) => void instance("unit", counter, io));
    const result = run(top, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      dut.rst.set(1);
      await clk.tick();
      dut.rst.set(0);
      await clk.tick(5000);
    });
    await expect(result).rejects.toThrow(
      /^sim\/dsl\/features.test.ts:\d+: at 10005 ns, assertion failed in top.unit: too far$/,
    );
  });
});
