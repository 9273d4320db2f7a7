import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { mutateTimer } from "./fixtures/command.ts";

const folder = mkdtempSync(join(tmpdir(), "mutate-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("lists what a weak testbench misses", () => {
  const run = mutateTimer(folder, "weak");
  expect(run.status, run.stderr).toBe(0);
  expect(run.stdout.replaceAll("tb/mutate/fixtures/", "").replaceAll(/#\d+ /g, "").split("\n").sort()).toEqual(
    [
      "Survivors:",
      "timer.ts:12  io.odd.assign(count.bit(0));",
      "    the value for odd: inverted (exercised, but not noticed)",
      "    the value for odd: stuck at 0 (exercised, but not noticed)",
      "    the value for odd: stuck at 1 (exercised, but not noticed)",
      "timer.ts:13  io.echo.assign(io.pause);",
      "    the value for echo: stuck at 0 (never exercised)",
      // Counting 0, 3, 2, with either fault, also ends after two cycles.
      "timer.ts:15  count.assign(count.add(1));",
      "    the value for count: add became sub (exercised, but not noticed)",
      "    the value for count: bit 1 stuck at 1 (exercised, but not noticed)",
      "timer.ts:16  when(io.pause.and(lit(1, canPause ? 1 : 0)), () => {",
      "    the condition of when: and became or (never exercised)",
      "",
      "Caught 10 of 17 faults (58.8%), 6 of them by a hang. Seed 1.",
      "",
    ].sort(),
  );
});
