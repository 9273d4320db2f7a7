import { Simplifier } from "../compiled/passes/simplify.ts";
import type { FixedBits } from "../coverage/constants.ts";
import { constant, withArgs } from "../netlist/build.ts";
import type { Design } from "../netlist/design.ts";
import type { Expr } from "../netlist/expression.ts";
import type { SourceLine } from "../netlist/location.ts";
import { rewriter } from "../netlist/walk.ts";
import { atAnyWidth, changesAt, type Change } from "./changes.ts";
import { liveBitsAt, markLive } from "./liveness.ts";
import { scopeFactsOf } from "./scope-facts.ts";

/** A fault in the source, and so in every instance and configuration of it. */
export interface Fault extends SourceLine {
  readonly site: string;
  readonly kind: Change["kind"];
  readonly change: string;
}

export const faultKey = ({ file, line, site, change }: Fault): string =>
  `${file}:${line}: ${site}: ${atAnyWidth(change)}`;

/** Adds the design's faults in the files under test to `found`, but for those that provably change nothing. */
export function findFaults(design: Design, isUnderTest: (file: string) => boolean, found: Map<string, Fault>): void {
  const scopes = scopeFactsOf(design);
  markLive(scopes, (at) => isUnderTest(at.source.file));
  for (const facts of scopes) {
    const fold = folder(facts.fixed);
    for (const site of facts.sites) {
      const { source } = site.at;
      const live = isUnderTest(source.file) ? liveBitsAt(facts, site) : 0n;
      if (live === 0n) continue;
      const fixed = facts.fixed(site.value);
      const alters = ({ bits, stuckAt, apply }: Change): boolean =>
        stuckAt === undefined
          ? fold(apply()) !== fold(site.value)
          : (bits & (fixed.unknown | (stuckAt === 1 ? ~fixed.bits : fixed.bits))) !== 0n;
      for (const change of changesAt(site)) {
        const fault = { ...source, site: site.name, kind: change.kind, change: change.text };
        const key = faultKey(fault);
        if (!found.has(key) && (change.bits & live) !== 0n && alters(change)) found.set(key, fault);
      }
    }
  }
}

/** Returns a function that gives one node for expressions that are plainly equal. */
function folder(fixed: FixedBits): (node: Expr) => Expr {
  const { simplify } = new Simplifier();
  const withConstants = rewriter<Expr>((node, args) =>
    fixed(node).unknown === 0n ? constant(node.width, fixed(node).bits) : withArgs(node, args),
  );
  return (node) => simplify(withConstants(node));
}
