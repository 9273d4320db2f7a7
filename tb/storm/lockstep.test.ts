import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { builds, control, flush, moduleOf, runOn, withVectors } from "./fixtures/bench.ts";
import { data, programs, sourceOf } from "./fixtures/programs.ts";

const near = { address: data.middle - 0x800, length: 0x1000 };
const line = fc.tuple(fc.nat(2500), fc.constantFrom("irq", "fiq"), fc.constantFrom(1, 1, 1, 0));

/** Fails reads and device transfers by chance, but spares the vectors and the literals that jumps load. */
function faults(seed, chance) {
  const random = seededRandom(seed);
  return (address, write, kind) => {
    const isOpen = kind === "code" ? address >= 0x80 : address >= data.first && (kind === "device" || !write);
    if (isOpen && random.chance(chance)) return random.chance(0.1) ? "none" : "err";
    return "ack";
  };
}

test("random programs agree with the model, under any cache shape, stalls, bus errors and interrupts", async () => {
  const taken = new Set();
  const cases = {
    build: fc.noBias(fc.constantFrom(...Object.keys(builds))),
    items: programs(),
    lines: arb.list(line, { maxLength: 30 }),
    seed: arb.seed(),
    stalls: fc.constantFrom(0, 0.3),
    waits: fc.constantFrom(0, 0, 2),
    errors: fc.constantFrom(0, 0.02),
  };
  const module = ({ build }) => moduleOf(build);
  await forAll(module, cases, { runs: 150 }, async (sim, dut, { build, items, lines, seed, stalls, waits, errors }) => {
    // SWI is the way back from user mode.
    const source = `${withVectors({ swi: "msr spsr_xc, #0x1f" })} msr cpsr_xc, #0x1f
      ${sourceOf(items, { seed })}
      swi #0; ${control(flush)}; b .`;
    const segments = [{ address: near.address, bytes: seededRandom(seed).bytes(near.length) }];
    const bus = { seed, stalls, waits: [0, waits], answer: faults(seed, errors), timesOut: errors > 0 };
    const { memory, model, events, failedAccesses } = await runOn(sim, dut, { build, source, segments, bus, lines });
    expect(model.busFaults).toBe(failedAccesses.size);
    const [real, modelled] = [memory.bytes, model.memory].map((bytes) =>
      Buffer.from(bytes.dump(near.address, near.length)),
    );
    expect(real.toString("hex")).toBe(modelled.toString("hex"));
    for (const event of events) taken.add(event.taken);
  });
  expect([...taken]).toEqual(expect.arrayContaining(["irq", "fiq", "dataAbort", "instructionAbort"]));
});

test("any word decodes as the model has it", () =>
  forAll(moduleOf("plain"), { seed: arb.seed() }, { runs: 300 }, async (sim, dut, { seed }) => {
    // Most of the irregular encodings have bits 27 to 26 clear, and bits 7 and 4 set.
    const random = seededRandom(seed);
    const [kept, set] = random.pick([
      [0x0fffffff, 0],
      [0x01ffffff, 0x90],
      [0x01ffff0f, 0x90],
      [0x036fffff, 0x01000000],
      [0x016fff0f, 0x01000000],
    ]);
    const word = (0xe0000000 | (random.below(2 ** 28) & kept) | set) >>> 0;
    const source = `${sourceOf([], { seed })}; .word ${word}`;
    const { events } = await runOn(sim, dut, { source, isLast: (retired) => retired.word === word });
    expect(events.at(-1).word).toBe(word);
  }));
