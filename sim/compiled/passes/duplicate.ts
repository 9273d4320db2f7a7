import { cached } from "../../netlist/walk.ts";
import { commonPlace, type Block, type Place } from "../plan.ts";

const maxCopies = 4;
/** Copies must be expected to run at most this often, compared with one value ahead of them. */
const worthwhileShare = 0.8;

/** Where to compute a value: once ahead of all its uses, or in a few branches that together run less often. */
export function placesFor(uses: readonly Place[]): Place[] {
  const common = commonPlace(uses);
  if (uses.length > 64 || uses.some(({ block }) => block === common.block)) return [common];
  const byArm = new Map<Block, Place[]>();
  for (const use of uses) {
    let arm = use.block;
    while (arm.parent !== undefined && arm.parent.block !== common.block) arm = arm.parent.block;
    cached(byArm, arm, () => []).push(use);
  }
  if (byArm.size > maxCopies) return [common];
  const groups = [...byArm.values()];
  const deepest = groups.flatMap(placesFor);
  const copies = deepest.length <= maxCopies ? deepest : groups.map(commonPlace);
  const weight = copies.reduce((sum, { block }) => sum + block.weight, 0);
  return weight <= worthwhileShare * common.block.weight ? copies : [common];
}
