import { InvalidArgumentError, type Command } from "commander";
import { pointKinds } from "../../sim/coverage/points.ts";
import type { Minimum } from "./report.ts";

export const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

function minimum(text: string, earlier: readonly Minimum[] = []): Minimum[] {
  const [, name = "branch", share] = /^(?:(\w+)=)?(\d+(?:\.\d+)?)%?$/.exec(text) ?? [];
  const kind = pointKinds.find((known) => known === name);
  if (kind !== undefined && Number(share) <= 100) return [...earlier, { kind, share: Number(share) }];
  throw new InvalidArgumentError(
    `Write a percentage, such as 95 or state=100. The kinds are ${pointKinds.join(", ")}.`,
  );
}

/** Adds the options of every command that ends in a report. */
export const withReportOptions = (command: Command): Command =>
  command
    .option("--include <path>", "report only on this file or folder (repeatable)", repeated)
    .option("--min <[kind=]percent>", "fail below this share of branches, or of another kind (repeatable)", minimum);

export const noTogglesHelp = "leave toggles out, which is faster";
