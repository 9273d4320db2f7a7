import fc from "fast-check";
import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { mnemonics, toy, toySystem, wordsOf } from "./fixtures/toy.ts";
import { lockstep } from "./lockstep.ts";

function toyModel(words: number[], line: { isHigh: boolean }) {
  let [pc, acc, link, enabled] = [0, 0, 0, false];
  const isDue = () => enabled && line.isHigh;
  return {
    step() {
      const [at, word] = [pc, words[pc / 2]];
      const [name, operand] = [mnemonics[word >> 8], word & 255];
      pc += 2;
      if (name === "ldi") acc = operand;
      if (name === "add") acc = (acc + operand) & 255;
      if (name === "jmp" || (name === "jnz" && acc !== 0)) pc = operand;
      if (name === "ei" || name === "reti") enabled = true;
      if (name === "reti") pc = link;
      return { pc: at, word, effects: { acc } };
    },
    interrupts: { isDue, allows: isDue, enter: () => void ([link, pc, enabled] = [pc, 2, false]) },
  };
}

const systems = new Map(["", "add", "deaf", "unmasked"].map((fault) => [fault, toySystem([], { fault })]));

function run(program: string, { fault = "", pulse = [], modelProgram = program, ...options }: Options = {}) {
  const words = wordsOf(program);
  return simulate(systems.get(fault)!, async (sim, dut) => {
    sim.memory("rom").load(words);
    dut.rx.set(1);
    const line = { isHigh: false };
    return lockstep(sim, {
      clock: sim.clock(dut.clk, { period: "10ns" }),
      events: toy.tap(sim, dut, {}).events,
      model: toyModel(wordsOf(modelProgram), line),
      disassemble: toy.disassemble,
      wordBytes: 2,
      isLast: ({ pc }) => pc === 2 * (words.length - 1),
      stimuli: pulse.map((cycle, index) => ({ cycle, apply: () => dut.irq.set((line.isHigh = index === 0)) })),
      ...options,
    });
  });
}

interface Options {
  fault?: string;
  pulse?: number[];
  modelProgram?: string;
  maxCycles?: number;
  maxStallCycles?: number;
}

// The handler is at 2, and interrupts are on from the third edge.
const counting = "jmp 6; nop; reti; ei; ldi 20; add 255; jnz 10; nop";

test("agrees with the model, with an interrupt at any cycle", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 0, max: 43 }), async (cycle) => {
      const interrupts = cycle >= 2 ? 1 : 0;
      const expected = { interrupts, instructions: 44 + 2 * interrupts, cycles: 44 + 3 * interrupts };
      expect(await run(counting, { pulse: [cycle, cycle + 1] })).toEqual(expected);
    }),
    { seed: 1, numRuns: 25, examples: [[0], [1], [2], [43]] },
  );
});

test("reports a wrong result with the instructions before it", async () => {
  await expect(run("ldi 1; add 2; add 128; nop", { fault: "add" })).rejects.toThrow(
    [
      "At cycle 3, after 2 matching instructions: acc is 0x3 in the RTL, but 0x83 in the model.",
      "        1  0000  0101  ldi 1                           acc=0x1",
      "        2  0002  0202  add 2                           acc=0x3",
      "      RTL  0004  0280  add 128                         acc=0x3",
      "    model  0004  0280  add 128                         acc=0x83",
    ].join("\n"),
  );
});

test("the report keeps the last eight", async () => {
  const error = await run(`${"nop; ".repeat(30)}add 128`, { fault: "add" }).catch((thrown) => thrown);
  expect(error.message.split("\n").map((line: string) => line.trim().split(" ")[0])).toEqual(
    "At 23 24 25 26 27 28 29 30 RTL model".split(" "),
  );
});

test.each([
  ["nop; nop", { modelProgram: "nop; out" }, "the instruction is 0x0 in the RTL, but 0x300 in the model"],
  [counting, { fault: "unmasked", pulse: [0] }, "the model does not allow this interrupt here"],
  [counting, { fault: "deaf", pulse: [5] }, "an interrupt has been due for 17 instructions"],
  ["recv; nop", { maxStallCycles: 10 }, "nothing has retired for 11 cycles"],
  ["jmp 0; nop", { maxCycles: 50 }, "At cycle 50, after 50 matching instructions: the program has not ended"],
])("%s with %j fails", async (program, options, message) => {
  await expect(run(program, options)).rejects.toThrow(message);
});
