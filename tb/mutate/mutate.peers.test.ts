// Each of these starts vitest once or twice, which is too slow for `npm test`.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { mutateTimer } from "./fixtures/command.ts";

const folder = mkdtempSync(join(tmpdir(), "mutate-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("--survivors tries only those again, and keeps the other verdicts", () => {
  expect(mutateTimer(folder, "weak").stdout).toContain("Caught 10 of 17 faults");
  const second = mutateTimer(folder, "better", "--survivors", "--min", "90");
  expect(second.stderr.match(/^\[\d+\/7,/gm)).toHaveLength(7);
  expect(second.stdout).not.toContain("echo");
  expect(second.stdout).toContain("Caught 11 of 17 faults");
  expect(second.status).toBe(1);
});

test("a testbench that spins without waiting is ended, and counts as a hang", () => {
  const { stdout, stderr } = mutateTimer(folder, "spin", "--only", "8");
  expect(stderr).toContain("Starting another");
  expect(stdout).toMatch(/#8 the value for echo: stuck at 1 \(hangs/);
});

test("tests that fail without a fault are bad input", () => {
  const { status, stderr } = mutateTimer(folder, "fail");
  expect(stderr).toContain("timer.test.ts > is quiet fails without any fault: broken");
  expect(status).toBe(2);
});
