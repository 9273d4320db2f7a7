import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  cat,
  clocked,
  comb,
  connect,
  defineModule,
  DesignError,
  enumeration,
  inout,
  input,
  instance,
  lit,
  match,
  memory,
  mux,
  net,
  output,
  signal,
  when,
} from "../index.ts";
import { flatten } from "./flatten.ts";

const ports = { clk: input(1), a: input(8), wide: input(12), y: output(8) };

/** Elaborates the body as `top.unit`. Returns the error, with the source line that it names in place of its number. */
function errorOf(body) {
  const unit = defineModule("part", ports, body);
  const top = defineModule("top", ports, (io) => void instance("unit", unit, io));
  try {
    flatten(top.netlist());
  } catch (error) {
    expect(error).toBeInstanceOf(DesignError);
    const [, file, line, message] = /^(.*?):(\d+): ([^]*)$/.exec(error.message)!;
    expect(file).toBe("sim/checks/errors.test.ts");
    return { source: readFileSync(file, "utf8").split("\n")[Number(line) - 1], message };
  }
  throw new Error("The design was accepted.");
}

function expectError(message, source, body) {
  const error = errorOf(body);
  expect(error.message).toMatch(message);
  expect(error.source).toContain(source);
}

test("a width mismatch names both widths and the way out", () => {
  const message =
    "cannot assign 12 bits to top.unit.y, which has 8.\nUse .slice(7, 0) to drop the high bits, or widen the signal.";
  expectError(message, "assign(io.wide)", (io) => {
    io.y.assign(io.wide);
  });
  expectError("add() needs equal widths, but top.unit.a has 8 bits and top.unit.wide has 12.", "add(io.wide)", (io) => {
    io.a.add(io.wide);
  });
  expectError("the condition of when() must have 1 bit, but top.unit.a has 8.", "when(", (io) => {
    comb(() => when(io.a, () => {}));
  });
});

test.each([
  [256, "256 does not fit top.unit.y, which has 8 bits: it needs 9."],
  [-1, "For its two's complement, write 0xff"],
  [1.5, "not an exact whole number"],
  [true, "the JavaScript boolean true"],
  [undefined, "but got undefined"],
])("the constant %s does not fit", (value, message) => {
  expectError(message, "assign(value)", (io) => {
    io.y.assign(value);
  });
});

test("an unassigned path names the branch that lacks the assignment", () => {
  expectError("top.unit.y is not assigned on every path", "when(io.clk", (io) => {
    comb(() => {
      when(io.clk, () => io.y.assign(1));
    });
  });
  expectError("top.unit.y[7:4] is not assigned on every path", 'case("1?"', (io) => {
    comb(() => {
      const chain = match(io.a.slice(1, 0));
      chain.case("0?", () => io.y.assign(1));
      chain.case("1?", () => io.y.slice(3, 0).assign(1));
    });
  });
});

test("two drivers name both places", () => {
  expectError(
    /top.unit.y\[2\] has two drivers: this one, and the one at sim\/checks\/errors.test.ts:\d+/,
    "bit(2)",
    (io) => {
      io.y.assign(io.a);
      clocked({ clock: io.clk }, () => io.y.bit(2).assign(1));
    },
  );
});

test("what is read must be driven, bit by bit", () => {
  expectError("top.unit.half[7:4] is read but never driven.", "y.assign(half)", (io) => {
    const half = signal("half", 8);
    half.slice(3, 0).assign(1);
    io.y.assign(half);
  });
  expectError("top.unit.bus is read but never driven.", "net(", (io) => {
    io.y.assign(net("bus", 8));
  });
  expectError("top.unit.y is an output, but is never driven.", "output(8)", () => {});
  const child = defineModule("child", ports, (io) => io.y.assign(io.a));
  expectError("top.unit.inner.wide is never driven.", 'instance("inner"', (io) => {
    instance("inner", child, { clk: io.clk, a: io.a, y: io.y });
  });
});

test("a combinational loop lists its path, also through instances and arithmetic", () => {
  expectError(/^combinational loop:\n {2}top.unit.x \(.*\), which feeds\n {2}top.unit.x again/, "x.not()", (io) => {
    const x = signal("x", 1);
    x.assign(x.not());
    io.y.assign(x.zext(8));
  });
  const child = defineModule("child", ports, (io) => io.y.assign(io.a.add(1)));
  const { message } = errorOf((io) => {
    const inner = instance("inner", child, { clk: 0, wide: 0, y: io.y });
    inner.a.assign(inner.y.shr(1));
  });
  expect(message).toMatch(/combinational loop:[^]*bit \d of top.unit.inner.y/);
});

test("JavaScript's operators name the method to use", () => {
  expectError("Use .add() for +", "io.a + 1", (io) => {
    io.y.assign(io.a + 1);
  });
  expectError(".gt() for >", "io.a > io.y", (io) => {
    when(io.a > io.y, () => {});
  });
});

test.each([
  ["cannot assign to top.unit.a, which is an input", (io) => io.a.assign(1)],
  ["when() belongs inside comb() or clocked()", (io) => when(io.clk, () => {})],
  ["clocked() cannot stand inside comb()", (io) => comb(() => clocked({ clock: io.clk }, () => {}))],
  ["a write to top.unit.ram belongs inside clocked()", () => memory("ram", { width: 8, depth: 2 }).write(0, 0)],
  ["top.unit.ram has 2 entries, but its init has 3", () => memory("ram", { width: 8, depth: 2, init: [1, 2, 3] })],
  ["larger than the limit of 256 MiB", () => memory("ram", { width: 32, depth: 2 ** 32 })],
  ["from 0 to 65536, but is 1000000", () => signal("huge", 1e6)],
  ["cannot take .slice(0, 7) of top.unit.a, which has 8 bits.\nThe high bit comes first.", (io) => io.a.slice(0, 7)],
  ["cannot .zext(4) top.unit.a", (io) => io.a.zext(4)],
  ['the pattern "1?" has 2 bits, but top.unit.a has 8', (io) => io.a.matches("1?")],
  ["cat() cannot know the width of 1", (io) => cat(io.a, 1)],
  ["mux() cannot know its width", (io) => mux(io.clk, 1, 0)],
  ['"mul" is not one of op: add, sub', () => enumeration("op", ["add", "sub"]).lit("mul")],
  ['the enumeration op has "add" twice', () => enumeration("op", ["add", "add"])],
  ['top.unit.s has no field "b"', () => signal("s", { a: 1 }).assign({ b: 1 })],
  [
    'top.unit.i has no port "clock"',
    () =>
      instance(
        "i",
        defineModule("i", {}, () => {}),
        { clock: 1 },
      ),
  ],
  [
    "top.unit.i.pad is an inout",
    () =>
      instance(
        "i",
        defineModule("i", { pad: inout(1) }, () => {}),
        { pad: lit(1, 0) },
      ),
  ],
  ["both can be assigned", (io) => connect(io.y, signal("other", 8))],
  ["cannot be async", async () => {}],
])("misuse: %s", (message, body) => expect(errorOf(body).message).toContain(message));

test("a signal cannot be used outside its module", () => {
  expectError("top.unit.inner uses a, which another module declared", "inner.y.assign", (io) => {
    const leaky = defineModule("leaky", { y: output(8) }, (inner) => {
      inner.y.assign(io.a);
    });
    instance("inner", leaky, { y: io.y });
  });
});
