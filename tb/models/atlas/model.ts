import type { Effects, Retirement } from "../../harness/events.ts";
import type { LockstepModel } from "../../harness/lockstep.ts";
import { execute } from "./execute.ts";
import { AtlasState, msrBit, pageRegister, type AtlasModelOptions } from "./state.ts";
import { awaitedBy, jumpCycles, lateResultOf, takesTwoCycles } from "./timing.ts";

const vectors = { critical: 2, controller: 4, "command error": 6, syscall: 8 };

/** An instruction that starts within this many cycles of a write to its page register was fetched before it acted. */
const stalePageCycles = 3;

/**
 * The Atlas 2k, one instruction at a time, with its MMU and its cycle costs. Interrupts are named by their vectors.
 * A store reaches the very next instruction here, but not the three that the pipeline has fetched.
 */
export class AtlasModel implements LockstepModel {
  readonly state: AtlasState;
  /** The interrupt requests, as the CPU's pins have them. */
  readonly lines = { critical: false, controller: false };
  /** When the next instruction can start, counted from the first one or from the last SLEEP. */
  cycle = 0;
  #loaded: number | undefined;
  #stalePages: { readonly page: number; readonly until: number }[] = [];

  constructor(options: AtlasModelOptions) {
    this.state = new AtlasState(options);
  }

  readonly interrupts = {
    allows: (vector: number): boolean =>
      this.state.has("gx") && this.state.has(vector === vectors.critical ? "x0" : "x1"),
    isDue: (): boolean =>
      (this.lines.critical && this.interrupts.allows(vectors.critical)) ||
      (this.lines.controller && this.interrupts.allows(vectors.controller)),
    enter: (vector: number): Effects => this.#run((_, costOfJump) => this.#trap(vector, costOfJump)).effects ?? {},
  };

  step(outside?: number): Retirement {
    const { state } = this;
    return this.#run((word, costOfJump) => {
      const page = state.pages[pageRegister.systemCode];
      const next = execute(state, word, outside);
      if (page !== state.pages[pageRegister.systemCode])
        this.#stalePages.push({ page, until: this.cycle + stalePageCycles });
      if (next === "command error" || next === "syscall") {
        state.effects.trap = vectors[next];
        return this.#trap(vectors[next], costOfJump);
      }
      this.#loaded = lateResultOf(word);
      state.pc = typeof next === "object" ? next.jump : (state.pc + 2) & 0xffff;
      this.cycle += typeof next === "object" ? costOfJump : takesTwoCycles(word) ? 2 : 1;
      if (next === "sleep") [this.cycle, this.#stalePages] = [0, []];
    });
  }

  /** The word so far behind the PC, as it is fetched for a start in so many cycles. */
  #wordAhead(words: number, cycles = words): number {
    const { state } = this;
    const stale = state.has("m") ? this.#stalePages.find(({ until }) => this.cycle + cycles <= until) : undefined;
    return state.wordAt(stale?.page ?? state.codePage, state.pc + 2 * words);
  }

  #run(act: (word: number, costOfJump: number) => void): Retirement {
    const { state } = this;
    const { pc, msr } = state;
    this.#stalePages = this.#stalePages.filter(({ until }) => this.cycle <= until);
    const word = this.#wordAhead(0);
    if (this.#loaded !== undefined && awaitedBy(word).includes(this.#loaded)) this.cycle++;
    state.effects = { cycle: this.cycle };
    act(word, jumpCycles(word, this.#wordAhead(1, takesTwoCycles(word) ? 2 : 1), this.#wordAhead(2)));
    if (state.msr !== msr) state.effects.msr = state.msr;
    return { pc, word, effects: state.effects };
  }

  #trap(vector: number, cost: number): void {
    const { state } = this;
    const { pages } = state;
    pages.splice(pageRegister.links, 2, state.codePage, state.dataPage);
    pages[pageRegister.systemCode] = pages[pageRegister.systemData] = pages[pageRegister.irqBase];
    state.set(7, state.pc + 2, true);
    state.setBit(msrBit.s, state.has("m"));
    state.setBit(msrBit.m, true);
    state.setBit(msrBit.gx, false);
    state.pc = vector;
    this.cycle += cost;
    [this.#loaded, this.#stalePages] = [undefined, []];
  }
}
