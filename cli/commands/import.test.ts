import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { fixture, scratch } from "../../sim/import/fixtures/compare.ts";
import { deltawire } from "../fixtures/command.ts";

const folder = scratch();
const sample = ["import", fixture("sample.v"), "--top"];
beforeEach(() => void vi.stubEnv("DELTAWIRE_CACHE", folder));
afterEach(() => void vi.unstubAllEnvs());

test("it writes TypeScript, and its notes go to stderr", async () => {
  const path = join(folder, "new", "sample.ts");
  const { code, stdout, stderr } = await deltawire([
    ...sample,
    "sample",
    "-P",
    "STEP=4'h3",
    "-D",
    "WIDTH=5",
    "-o",
    path,
  ]);
  expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
  expect(stderr).toContain("sample.v:21: $display is ignored.");
  expect(readFileSync(path, "utf8")).toMatch(/export const sample = [^]*count: output\(5, [^]*io\.count\.add\(3\)/);
});

test("what cannot be imported exits with 2, and no file is made or lost", async () => {
  const [path, source] = [join(folder, "bench.ts"), join(folder, "kept.v")];
  const { code, stderr } = await deltawire([...sample, "sample_bench", "-o", path]);
  expect([code, existsSync(path)]).toEqual([2, false]);
  expect(stderr).toContain("sample.v:33: an always block with no @ at its start is testbench code");
  writeFileSync(source, "module kept; endmodule");
  expect((await deltawire(["import", source, "--top", "kept", "-o", source])).code).toBe(2);
  expect(readFileSync(source, "utf8")).toBe("module kept; endmodule");
});
