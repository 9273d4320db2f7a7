import type { SignalNode } from "../netlist/expression.ts";
import { entry } from "../netlist/walk.ts";
import type { Domains, PendingWrite } from "./domains.ts";
import { emitForCopies } from "./emit-domain.ts";
import { entryAccess } from "./emit-operation.ts";
import { emitStores, type Backend } from "./emit.ts";
import type { Layout } from "./layout.ts";
import { stateReadBy } from "./runs.ts";
import { variantUse } from "./specialise/use.ts";
import type { SprintArguments } from "./sprint-arguments.ts";
import type { Code, ModuleEncoder } from "./wasm/encoder.ts";
import { i32, typeFor } from "./wasm/opcodes.ts";

/** The bits of `step`'s result, besides `edgeBits`. It is 0 if no state can have changed. */
export const stepResult = {
  /** The change may set off more: a derived clock, an asynchronous reset, a latch. */
  unsettled: 1,
  /** An asynchronous reset or a latch has changed a register. */
  loaded: 2,
  /** Not from `step`: the clock loop sets it for every time step. */
  clock: 4,
};

/** The bit of `step`'s result for each kind of edge. Past 28 of them, they share bits. */
export function edgeBits({ edges }: Domains): Map<SignalNode, number> {
  return new Map([...new Set(edges.map(({ fired }) => fired))].map((fired, index) => [fired, 8 << (index % 28)]));
}

const maxCompared = 32;

/** Emits `step`, which is steps 3 and 4 of a delta cycle with its writes applied. */
export function emitStep(module: ModuleEncoder, domains: Domains, at: SprintArguments, backend: Backend): Code {
  const { layout } = backend;
  const code = module.newExport("step", { result: i32 });
  const result = code.newLocal(i32);
  const variant = variantUse(code, domains.runs, at);
  const load = (slot: SignalNode): Code => code.load(typeFor(slot.width), layout.addressOf(slot));
  const copy = (from: SignalNode, to: SignalNode): Code =>
    code.store(typeFor(to.width), layout.addressOf(to), () => load(from));
  const report = (flags: number): Code => code.get(result).with(i32, i32.or, flags).set(result);
  const bits = edgeBits(domains);
  const sensed = stateReadBy([...domains.sense, ...domains.beforeLoads]);

  emitStores(module, code, domains.sense, backend);
  const hasLoads = domains.loads.length > 1;
  if (hasLoads) {
    const noteLoads = module.newFunction("before asynchronous loads");
    emitStores(module, noteLoads, domains.beforeLoads, backend);
    code
      .load(i32, at.loadsRest)
      .op(i32.eqz)
      .if(() => code.call(noteLoads));
  }

  // Domains update their registers in place. When several fire at once, those that later ones read are set aside.
  const { edges, runs } = domains;
  const lastReader = new Map(runs.flatMap(({ reads }, index) => [...reads].map((node) => [node, index] as const)));
  const setAside = runs.map(({ targets }, index) =>
    targets
      .filter((target) => (lastReader.get(target) ?? 0) > index)
      .map((target) => ({ target, old: layout.newSlot(target.width), fresh: layout.newSlot(target.width) })),
  );
  const several = code.newLocal(i32);
  if (setAside.some((list) => list.length > 0)) {
    code.constant(i32, 1).constant(i32, 0);
    for (const fired of bits.keys()) load(fired).op(i32.add);
    code.op(i32.lt).set(several);
  }
  const ifSeveral = (index: number, copies: (register: (typeof setAside)[number][number]) => unknown): void => {
    if (setAside[index].length > 0) code.get(several).if(() => setAside[index].forEach(copies));
  };

  const general = edges.flatMap((domain) => emitForCopies(module, domain, domain.stores, backend));
  runs.forEach(({ domain, targets }, index) => {
    // Another delta cycle is needed only if a register behind a clock or an asynchronous reset has changed.
    const feeding = targets.filter((target) => sensed.has(target));
    const alwaysUnsettled = feeding.length > maxCompared || domain.writes.some((memory) => sensed.has(memory));
    const compared = alwaysUnsettled
      ? []
      : feeding.map((target) => ({ target, before: code.newLocal(typeFor(target.width)) }));
    load(domain.fired).if(() => {
      ifSeveral(index, ({ target, old }) => copy(target, old));
      for (const { target, before } of compared) load(target).set(before);
      variant.runOr(index, () => code.call(general[index]));
      for (const { target, before } of compared)
        load(target)
          .get(before)
          .op(typeFor(target.width).ne)
          .if(() => report(stepResult.unsettled));
      ifSeveral(index, ({ target, old, fresh }) => [copy(target, fresh), copy(old, target)]);
      report(entry(bits, domain.fired) | (alwaysUnsettled ? stepResult.unsettled : 0));
    });
  });
  code
    .get(several)
    .if(() =>
      runs.forEach(({ domain }, index) =>
        load(domain.fired).if(() => setAside[index].forEach(({ target, fresh }) => copy(fresh, target))),
      ),
    );
  code.get(result).if(() => domains.pendingWrites.forEach((write) => emitWrite(code, write, layout)));

  if (hasLoads) {
    const makeLoads = module.newFunction("asynchronous loads");
    emitStores(module, makeLoads, domains.loads, backend);
    load(domains.anyLoad).if(() => {
      code.call(makeLoads);
      load(domains.loadChanged).if(() => {
        report(stepResult.unsettled | stepResult.loaded);
        variant.doubtAll();
      });
    });
    code.store(i32, at.loadsRest, () => {
      code.get(result).with(i32, i32.and, stepResult.unsettled);
      load(domains.anyLoad).op(i32.or).op(i32.eqz).load(i32, at.loadsMayRest).op(i32.and);
    });
  }
  variant.afterMisses();
  return code.get(result);
}

function emitWrite(code: Code, { flag, index, lanes }: PendingWrite, layout: Layout): void {
  code.load(i32, layout.addressOf(flag)).if(() => {
    code.store(i32, layout.addressOf(flag), () => code.constant(i32, 0));
    for (const { memory, data, mask } of lanes) {
      const type = typeFor(memory.width);
      const { load, store } = entryAccess(layout, memory);
      const pushAddress = (): Code =>
        code.load(i32, layout.addressOf(index)).with(i32, i32.mul, layout.strideOf(memory));
      const mixInOld = (): Code => pushAddress().access(load, layout.addressOf(memory)).op(type.xor);
      pushAddress().load(type, layout.addressOf(data));
      if (mask !== undefined) {
        mixInOld().load(type, layout.addressOf(mask)).op(type.and);
        mixInOld();
      }
      code.access(store, layout.addressOf(memory));
    }
  });
}
