import fc from "fast-check";
import { expect, test } from "vitest";
import { atlas, atlasExampleCoprocessor } from "../../rtl/atlas/index.ts";
import { lockstep } from "../harness/lockstep.ts";
import { AtlasModel } from "../models/atlas/model.ts";
import { takesTwoCycles } from "../models/atlas/timing.ts";
import { arb, forAll } from "../property/index.ts";
import { disassembleAtlas } from "./disassemble.ts";
import { tapEvents } from "./events.ts";
import { reset } from "./fixtures/bench.ts";
import { layOut, pageBytes, programs } from "./fixtures/programs.ts";

const system = atlas({ pageBytes, coprocessor: atlasExampleCoprocessor });
const pulses = fc.record({ every: fc.integer({ min: 7, max: 90 }), length: fc.integer({ min: 1, max: 4 }) });

/** The model, which also demands each interrupt at the very instruction that its line calls for. */
function judged(model, history) {
  // An event leaves WB three edges after the one that sampled the lines for it.
  function dueAt(edgesAgo, msr) {
    const { critical, controller } = history.at(-1 - edgesAgo);
    if ((msr & 0x0800) === 0) return undefined;
    return critical && msr & 0x1000 ? 2 : controller && msr & 0x2000 ? 4 : undefined;
  }
  return {
    step(outside) {
      const { msr } = model.state;
      const retired = model.step(outside);
      const due = dueAt(takesTwoCycles(retired.word) && retired.effects.trap === undefined ? 4 : 3, msr);
      if (due !== undefined) throw new Error(`The interrupt at ${due} should have cancelled ${retired.pc}.`);
      return retired;
    },
    interrupts: { allows: (vector) => vector === dueAt(3, model.state.msr), enter: model.interrupts.enter },
  };
}

test("random programs match the model in every effect and cycle, with interrupts at any cycle", async () => {
  const total = { instructions: 0, interrupts: 0, inUserMode: 0, sleeps: 0 };
  const cases = {
    list: programs,
    critical: pulses,
    controller: pulses,
    registers: arb.list(arb.bits(16), { minLength: 16, maxLength: 16 }),
  };
  await forAll(system, cases, { runs: 250 }, async (sim, dut, { list, critical, controller, registers }) => {
    const program = layOut(list);
    const model = new AtlasModel({ program, pageBytes });
    const { state } = model;
    state.registers.set(registers);
    sim.memory("core.cpu.operands.registers").load(registers);
    sim.memory("ram.words").load(program);
    const clock = await reset(sim, dut);

    const request = sim.probe("core.cpu.controllerIrq");
    const history = [];
    const isHigh = ({ every, length }) => history.length % every < length;
    sim.onEdge(clock, () => {
      history.push({ critical: dut.critical_irq.get(), controller: request.get() });
      dut.critical_irq.set(isHigh(critical));
      dut.irq.set(Number(isHigh(controller)));
    });

    let [lastPageWrite, codePage] = [-Infinity, 0];
    function isLast({ pc, word, effects }, count) {
      if (codePage !== state.pages[1]) [lastPageWrite, codePage] = [count, state.pages[1]];
      const sleeps = word >> 9 === 0x7a && effects.trap === undefined;
      total.sleeps += Number(sleeps);
      total.inUserMode += Number(!state.has("m"));
      // The model cannot know what was fetched before a store, or how long a sleep lasts.
      const overwritesFetched = effects.address !== undefined && ((effects.address - pc - 2) & (pageBytes - 1)) < 6;
      return count >= 140 || overwritesFetched || (sleeps && (!state.has("x0") || count - lastPageWrite < 4));
    }

    const events = tapEvents(sim, { timed: true });
    const listing = { disassemble: disassembleAtlas, wordBytes: 2 };
    const result = await lockstep(sim, { clock, events, model: judged(model, history), isLast, ...listing });
    total.instructions += result.instructions;
    total.interrupts += result.interrupts;
  });
  expect(total.instructions).toBeGreaterThan(20_000);
  expect(total.interrupts).toBeGreaterThan(1000);
  expect(total.inUserMode).toBeGreaterThan(2000);
  expect(total.sleeps).toBeGreaterThan(50);
});
