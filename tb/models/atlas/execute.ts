import {
  conditionHolds,
  field,
  hasOddParity,
  isSet,
  minus,
  plus,
  shifted,
  signed,
  type Outcome,
} from "./arithmetic.ts";
import { msrBit, pageRegister, type AtlasState } from "./state.ts";
import { isSwap } from "./timing.ts";

/** What follows an instruction, if not the next one. */
export type Next = { readonly jump: number } | "command error" | "syscall" | "sleep" | undefined;

const fieldsOf = (word: number): [number, number, number] => [field(word, 9, 7), field(word, 6, 4), field(word, 2, 0)];

function jump(state: AtlasState, target: number, links: boolean): Next {
  if (links) state.set(7, state.pc + 2);
  return { jump: target & 0xfffe };
}

function accessMsr(state: AtlasState, word: number, writes: boolean): Next {
  const [d, , b] = fieldsOf(word);
  const mask = [0xffff, 0x3ff, 0x3e0, 0x1f][field(word, 6, 5)];
  if (mask !== 0x1f && !state.has("m")) return "command error";
  const constant = field(word, 8, 7) * 8 + b;
  if (writes) state.msr = (state.msr & ~mask) | ((isSet(word, 4) ? constant * 33 : state.get(b)) & mask);
  else state.set(d, state.msr & mask);
  return undefined;
}

function storePc(state: AtlasState, word: number): Next {
  const [toUser, enables, links, exchanges] = [0, 1, 2, 7].map((bit) => isSet(word, bit));
  if ((toUser || enables || exchanges) && !state.has("m")) return "command error";
  const next = jump(state, state.get(field(word, 6, 4)), links);
  if (enables) state.setBit(msrBit.gx, true);
  if (toUser || exchanges) {
    state.setBit(msrBit.m, !toUser && state.has("s"));
    state.setBit(msrBit.s, true);
  }
  return next;
}

function compareExtended(state: AtlasState, word: number, a: number, b: number): Outcome {
  const { c, z } = state.flags;
  const outcome = minus(a, b, isSet(word, 9) ? !c : c);
  return { ...outcome, z: isSet(word, 8) ? z || outcome.value === 0 : z && outcome.value === 0 };
}

const [cmp, cpx, and, orr, teq, tst] = [6, 7, 8, 9, 13, 14];

function dataProcessing(state: AtlasState, word: number): Next {
  const [code, setsFlags, [rd, ra, rb]] = [field(word, 13, 10), isSet(word, 3), fieldsOf(word)];
  const onlyCompares = [cmp, cpx, teq, tst].includes(code);
  if (onlyCompares && !setsFlags) {
    if (code === tst) return void state.set(rd, state.pc);
    return code === teq ? storePc(state, word) : accessMsr(state, word, code === cpx);
  }
  if (ra === rb && (code === and || code === orr)) {
    if (!state.has("m")) return "command error";
    const value = state.get(ra, code === and);
    state.set(rd, value, code === orr);
    return setsFlags ? void state.setFlagsFrom({ value }) : undefined;
  }
  const [a, b, { c }] = [state.get(ra), state.get(rb), state.flags];
  const minuend = ra === rb ? 0 : a;
  const outcome = [
    plus(a, rb),
    minus(a, rb),
    plus(a, b),
    plus(a, b, c),
    minus(minuend, b),
    minus(minuend, b, c),
    minus(a, b),
    compareExtended(state, word, a, b),
    ...[a & b, a | b, a ^ b, 0xffff - (a & b), a & ~b, a & b, a ^ b].map((value) => ({ value })),
    shifted(rb, a, c),
  ][code];
  if (!onlyCompares) state.set(rd, outcome.value);
  return setsFlags ? void state.setFlagsFrom(outcome) : undefined;
}

function memoryAccess(state: AtlasState, word: number): void {
  const [rd, ra, rb] = fieldsOf(word);
  const base = state.get(ra);
  if (isSwap(word)) {
    const old = state.load(base);
    state.store(base, state.get(rb));
    return state.set(rd, old);
  }
  const offset = isSet(word, 3) ? rb : state.get(rb);
  const indexed = (isSet(word, 12) ? base + offset : base - offset) & 0xffff;
  const address = isSet(word, 13) ? base : indexed;
  if (isSet(word, 10)) state.store(address, state.get(rd));
  if (isSet(word, 11)) state.set(ra, indexed);
  if (!isSet(word, 10)) state.set(rd, state.load(address));
}

function bitOperation(state: AtlasState, word: number): void {
  const [rd, ra, rb] = fieldsOf(word);
  const [kind, a, place] = [field(word, 11, 10), state.get(ra), field(word, 3, 0)];
  if (kind < 3) return state.set(rd, [false, true, state.flags.t][kind] ? a | (1 << place) : a & ~(1 << place));
  const bit = isSet(word, 8) ? hasOddParity(a) : isSet(a, isSet(word, 9) ? state.get(rb) % 16 : place);
  state.setFlags({ t: bit !== isSet(word, 7) });
}

function coprocessor(state: AtlasState, word: number, outside: number | undefined): Next {
  const [number, [first, second, command]] = [field(word, 10, 10), fieldsOf(word)];
  if (!state.has("m") && (number === 1 || state.has("cp"))) return "command error";
  if (!isSet(word, 11)) return undefined;
  const isMmu = (register: number): boolean => number === 1 && register % 4 === 1;
  if (!isSet(word, 3))
    return void state.set(first, (isMmu(second) ? state.pages.at(command) : undefined) ?? outside ?? 0);
  state.effects[`cp${number}.c${first}.${command}`] = state.get(second);
  if (isMmu(first) && command < pageRegister.links) state.pages[command] = state.get(second);
  return undefined;
}

function special(state: AtlasState, word: number): Next {
  const [kind, [rd, ra, rb]] = [field(word, 11, 10), fieldsOf(word)];
  const [b, passes] = [state.get(rb), conditionHolds(field(word, 6, 3), state.flags)];
  if (kind === 0) return isSet(word, 3) ? "command error" : void state.set(rd, (state.get(ra) * b) % 0x10000);
  if (kind === 2) return passes ? void state.set(rd, b) : undefined;
  if (kind === 3) return "syscall";
  if (!isSet(word, 9)) return state.has("m") ? "sleep" : "command error";
  return passes ? jump(state, isSet(word, 8) ? b : state.pc + b, isSet(word, 7)) : undefined;
}

/** Carries out one word, all but moving the PC. `outside` is what a coprocessor answers. */
export function execute(state: AtlasState, word: number, outside: number | undefined): Next {
  if (word < 0x4000) return dataProcessing(state, word);
  if (word < 0x8000) return void memoryAccess(state, word);
  if (word < 0xc000) {
    if (!conditionHolds(field(word, 13, 10), state.flags)) return undefined;
    return jump(state, state.pc + 2 * signed(field(word, 8, 0), 9), isSet(word, 9));
  }
  if (word < 0xd000) {
    const [rd, byte] = [field(word, 9, 7), field(word, 10, 10) * 128 + field(word, 6, 0)];
    return void state.set(rd, isSet(word, 11) ? byte * 256 + (state.get(rd) % 256) : signed(byte, 8));
  }
  if (word < 0xe000) return void bitOperation(state, word);
  return word < 0xf000 ? coprocessor(state, word, outside) : special(state, word);
}
