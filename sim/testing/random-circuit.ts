// Random circuits for holding the back ends equal. A circuit is plain data, so that fast-check can shrink and print it.
import fc from "fast-check";
import {
  cat,
  clocked,
  comb,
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
  when,
  type Bits,
  type Clocking,
  type Inside,
  type Module,
  type PortSpec,
  type Probe,
  type Testbench,
} from "../index.ts";
import { ones } from "../netlist/bigint.ts";

const binary = ["add", "sub", "mul", "div", "rem", "sdiv", "srem", "and", "or", "xor"] as const;
const comparisons = ["eq", "ne", "lt", "le", "gt", "ge", "slt", "sle", "sgt", "sge"] as const;
const shifts = ["shl", "shr", "sra"] as const;
const unary = ["not", "neg", "any", "all", "parity", "reverse"] as const;
const others = [
  "lit",
  "slice",
  "cat",
  "zext",
  "sext",
  "bit",
  "mux",
  "comb",
  "match",
  "read",
  "net",
  "instance",
  "feedback",
] as const;

/** Its operands are earlier values, picked by these numbers and resized to fit. */
interface Step {
  readonly op: (typeof binary | typeof comparisons | typeof shifts | typeof unary | typeof others)[number];
  readonly picks: readonly number[];
  readonly width: number;
  readonly value: bigint;
}

interface State {
  readonly width: number;
  readonly init: bigint | undefined;
  readonly clocking: "a" | "b" | "falling" | "reset" | "asyncReset" | "ownReset" | "gated" | "divided" | "latch";
  readonly picks: readonly number[];
}

interface Action {
  readonly values: readonly bigint[];
  readonly picoseconds: number;
}

export interface Circuit {
  readonly inputs: readonly number[];
  readonly registers: readonly State[];
  readonly memories: readonly (State & { readonly depth: number })[];
  readonly steps: readonly Step[];
  readonly periods: readonly [number, number];
  readonly actions: readonly Action[];
}

const width = fc.oneof(
  { arbitrary: fc.integer({ min: 1, max: 9 }), weight: 4 },
  { arbitrary: fc.constantFrom(0, 1, 16, 31, 32, 33, 53, 54, 63, 64, 65, 96, 127, 128, 129), weight: 3 },
  { arbitrary: fc.integer({ min: 0, max: 200 }), weight: 1 },
);
const value = fc.oneof(
  fc.bigInt(0n, 70n),
  fc.noBias(fc.bigInt(0n, ones(200))),
  fc.noBias(fc.bigInt(0n, ones(200))),
  fc
    .tuple(fc.constantFrom(7n, 31n, 32n, 63n, 64n, 127n, 200n), fc.bigInt(0n, 1n))
    .map(([bit, less]) => (1n << bit) - less),
);
const picks = fc.array(fc.noBias(fc.nat(999)), { minLength: 8, maxLength: 8 });
const state = (clocking: fc.Arbitrary<State["clocking"]>): { [K in keyof State]: fc.Arbitrary<State[K]> } => ({
  width,
  init: fc.option(value, { nil: undefined, freq: 6 }),
  clocking,
  picks,
});
const list = <T>(item: fc.Arbitrary<T>, minLength: number, maxLength: number): fc.Arbitrary<T[]> =>
  fc.array(item, { minLength, maxLength, size: "max" });

/** Every operator at widths 0 to 200; two free clocks and derived ones; latches, memories, nets and instances. */
export const circuits: fc.Arbitrary<Circuit> = fc.record({
  inputs: list(width, 1, 4),
  registers: list(
    fc.record(
      state(
        fc.constantFrom("a", "a", "a", "b", "falling", "reset", "asyncReset", "ownReset", "gated", "divided", "latch"),
      ),
    ),
    0,
    8,
  ),
  memories: list(
    fc.record({ ...state(fc.constantFrom("a", "b", "falling")), depth: fc.integer({ min: 1, max: 9 }) }),
    0,
    2,
  ),
  steps: list(
    fc.record({
      op: fc.constantFrom(
        ...binary,
        ...comparisons,
        ...shifts,
        ...shifts,
        ...unary,
        ...others,
        ...others,
        "mux",
        "mux",
      ),
      picks,
      width,
      value,
    }),
    1,
    40,
  ),
  periods: fc.tuple(fc.constantFrom(10, 6), fc.constantFrom(10, 4, 14, 30)),
  actions: list(fc.record({ values: list(value, 6, 6), picoseconds: fc.constantFrom(1, 5, 10, 10, 23, 150) }), 1, 10),
});

const control = { clkA: input(1), clkB: input(1), rst: input(1), gate: input(1) };
type Inputs = typeof control & { data: PortSpec<"input", [number]>[]; pad: PortSpec<"inout", [4]> };
type Ports = Inputs & { results: PortSpec<"output", [number]>[] };
const portsOf = ({ inputs }: Circuit): Inputs => ({
  ...control,
  data: inputs.map((bits) => input(bits)),
  pad: inout(4, { pull: "up" }),
});
const fitted = (bits: number, constant: bigint): bigint => constant & ones(bits);

/** The module, whose outputs are all its values. */
export function circuitModule(circuit: Circuit): Module<Ports> {
  // A first elaboration finds the widths of the outputs.
  let widths: number[] = [];
  defineModule(
    "widths",
    portsOf(circuit),
    (io) => void (widths = describe(circuit, io).map((result) => result.width)),
  ).netlist();
  return defineModule("random", { ...portsOf(circuit), results: widths.map((bits) => output(bits)) }, (io) =>
    describe(circuit, io).forEach((result, index) => io.results[index].assign(result)),
  );
}

/** Four copies with the same ports. Each takes data from the one before, and the last has other constants. */
export function copiesModule(circuit: Circuit): Module<Ports> {
  const other = { ...circuit, steps: circuit.steps.map((step) => ({ ...step, value: step.value + 1n })) };
  const modules = [circuit, circuit, circuit, other].map(circuitModule);
  const results = modules.flatMap(({ ports }) => ports.results);
  return defineModule("copies", { ...portsOf(circuit), results }, ({ clkA, clkB, rst, gate, ...io }) => {
    const values: Bits[] = [];
    modules.forEach((module, index) => {
      const data = io.data.map((port, place) =>
        place === 1 ? port : (values.at(-1 - place)?.resize(port.width) ?? port),
      );
      const pad = index === 0 ? io.pad : net("pad", 4);
      values.push(...instance(`copy${index}`, module, { clkA, clkB, rst, gate, data, pad }).results);
    });
    values.forEach((result, index) => io.results[index].assign(result));
  });
}

const difference = (
  bits: number,
): Module<Record<"a" | "b", PortSpec<"input", [number]>> & { y: PortSpec<"output", [number]> }> =>
  defineModule("difference", { a: input(bits), b: input(bits), y: output(bits) }, ({ a, b, y }) => y.assign(a.sub(b)));

const isOneOf = <T extends string>(names: readonly T[], name: string): name is T => names.some((each) => each === name);

function describe(circuit: Circuit, io: Inside<Inputs>): Bits[] {
  const initOf = ({ width: bits, init }: State): bigint | undefined =>
    init === undefined ? undefined : fitted(bits, init);
  const registers = circuit.registers.map((spec, index) => signal(`r${index}`, spec.width, { init: initOf(spec) }));
  const memories = circuit.memories.map((spec, index) =>
    memory(`m${index}`, { width: spec.width, depth: spec.depth, init: initOf(spec) }),
  );
  const values: Bits[] = [io.pad, ...io.data, ...registers];
  // Half of all picks go to the newest values, which makes deep cones.
  const any = (pick: number): Bits =>
    values[values.length - 1 - ((pick >> 1) % (pick % 2 === 0 ? values.length : Math.min(3, values.length)))];
  const sized = (pick: number, bits: number): Bits => any(pick).resize(bits);
  const flag = (pick: number): Bits<1> => any(pick).bit(pick % 3 === 0 ? 1 : 0);

  function evaluate({ op, picks: [p, q, r, s, t, u], width: bits, value: constant }: Step): Bits {
    const a = any(p);
    const partner = r % 4 === 0 ? fitted(a.width, constant) : sized(q, a.width);
    if (isOneOf(binary, op) || isOneOf(comparisons, op)) return a[op](partner);
    if (isOneOf(shifts, op)) return a[op](r % 3 === 0 ? q % (a.width + 3) : r % 3 === 1 ? any(q) : sized(q, s % 9));
    if (isOneOf(unary, op)) return a[op]();
    switch (op) {
      case "lit":
        return lit(bits, fitted(bits, constant));
      case "slice": {
        const lo = q % (a.width + 1);
        return a.slice(lo + (r % (a.width - lo + 1)) - 1, lo);
      }
      case "cat": {
        const joined = cat(a, any(q), any(r));
        return joined.resize(Math.min(joined.width, 200));
      }
      case "zext":
      case "sext":
        return a[op](Math.max(bits, a.width));
      case "bit":
        return a.bit(r % 2 === 0 ? any(q) : sized(q, 3));
      case "mux":
        return mux(flag(s), a, partner);
      case "read":
        return memories.at(p % 2)?.read(r % 4 === 0 ? any(q) : sized(q, 4)) ?? a;
      case "instance":
        return instance("difference", difference(a.width), { a, b: partner }).y;
      case "net": {
        const bus = net("bus", a.width, { pull: ([undefined, "up", "down"] as const)[r % 3] });
        bus.drive(a, flag(s).and(flag(t)));
        bus.drive(partner, flag(s).not().and(flag(u)));
        return bus;
      }
      case "feedback": {
        // A loop as whole words, but not bit by bit.
        const chain = signal("chain", 1 + (q % 6));
        chain.assign(chain.shl(1).add(a.resize(chain.width)));
        return chain;
      }
      case "comb":
      case "match": {
        const [x, y] = [signal("x", a.width), signal("y", bits)];
        comb(() => {
          x.assign(a);
          y.assign(sized(u, bits));
          const first = (): void => void [x.assign(partner), y.assign(sized(s, bits))];
          const second = (): void =>
            void when(flag(u), () => x.slice(a.width - 1, a.width >> 1).assign(sized(t, a.width - (a.width >> 1))));
          const third = (): void => y.bit(sized(q, 2)).assign(flag(r));
          if (op === "comb") when(flag(s), first).elseWhen(flag(t), second).otherwise(third);
          else match(sized(t, 3)).case(1, first).case("1?0", second).case([0, 7], third).case(3, first).case(2, second);
        });
        values.push(x);
        return y;
      }
    }
  }
  for (const step of circuit.steps) values.push(evaluate(step));

  const half = signal("half", 1, { init: 0 });
  const phase = signal("phase", 3, { init: 0 });
  clocked({ clock: io.clkA }, () => {
    half.assign(half.not());
    phase.assign(phase.add(1));
  });
  const clockings: Record<Exclude<State["clocking"], "latch">, Clocking> = {
    a: { clock: io.clkA },
    b: { clock: io.clkB },
    falling: { clock: io.clkA, edge: "falling" },
    reset: { clock: io.clkA, reset: io.rst },
    asyncReset: { clock: io.clkB, asyncReset: io.rst },
    ownReset: { clock: io.clkB, asyncReset: phase.bit(2) },
    gated: { clock: io.clkA.and(io.gate) },
    divided: { clock: half },
  };
  circuit.registers.forEach(({ clocking, width: bits, picks: [p, q, r, s, t, u] }, index) => {
    const register = registers[index];
    // A latch takes inputs only, so that no loop passes through it.
    if (clocking === "latch")
      return latch(() => when(io.gate, () => register.assign(io.data[p % io.data.length].resize(bits))));
    clocked(clockings[clocking], () => {
      if (u % 2 === 0) register.assign(sized(p, bits));
      when(flag(q), () => register.assign(sized(r, bits))).elseWhen(flag(s), () =>
        when(flag(u), () => register.assign(register.xor(sized(t, bits)))),
      );
    });
  });
  circuit.memories.forEach(({ clocking, width: bits, picks: [p, q, r, s, t, u, v] }, index) =>
    clocked(clockings[clocking === "latch" ? "a" : clocking], () => {
      when(flag(p), () => memories[index].write(sized(q, 4), sized(r, bits)));
      when(flag(s), () =>
        memories[index].write(sized(t, 2), sized(u, bits), { mask: sized(v, bits % 4 === 0 ? 4 : bits) }),
      );
    }),
  );
  io.pad.drive(io.data[0].resize(4), io.gate);
  return values;
}

/** Drives the circuit's clocks and inputs. Returns the bits of every output after each action. */
export const circuitTestbench =
  (circuit: Circuit): Testbench<Ports, string[][]> =>
  async (sim, dut) => {
    const seen: string[][] = [];
    const look = (): number => seen.push([dut.pad, ...dut.results].map((port: Probe) => port.bits()));
    sim.clock(dut.clkA, { period: circuit.periods[0] });
    sim.clock(dut.clkB, { period: circuit.periods[1] });
    for (const { values, picoseconds } of circuit.actions) {
      dut.data.forEach((port, index) => port.set(fitted(port.width, values[index])));
      dut.rst.set(values[4] % 5n === 1n);
      dut.gate.set(values[5] % 2n);
      if (values[5] % 4n === 2n) dut.pad.set(values[4] % 16n);
      else dut.pad.release();
      look();
      await sim.wait(picoseconds);
      look();
    }
    return seen;
  };
