import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { processHost } from "../host.ts";
import { runCommand } from "../program.ts";

const designs = "sim/crossings/fixtures/designs.ts";

async function check(...args: string[]) {
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const code = await runCommand(["check", ...args], { ...processHost, stdout, stderr });
  return { code, out: String(stdout.read() ?? ""), err: String(stderr.read() ?? "") };
}

test("a clean core exits 0, and lists its declarations on request", async () => {
  const { code, out } = await check("async-fifo", "--declarations");
  expect(code).toBe(0);
  expect(out).toMatch(/rtl\/lib\/async-fifo\.ts:\d+: async_fifo\.head is held: a word is written before/);
  expect(out).toMatch(/async_fifo: clean; 2 clock domains \(read_clk, write_clk\), 3 declared crossings\.\n$/);
});

test("an unsafe crossing exits 1, with both source lines", async () => {
  const { code, out } = await check(`${designs}#bare`);
  expect(code).toBe(1);
  expect(out).toContain(`  from bare.count (fast), ${designs}:7\n  to   bare.q (slow), ${designs}:8\n`);
  expect(out).toContain("bare: 1 unsafe crossing;");
});

test("the flags describe the world outside", async () => {
  expect((await check(`${designs}#bare`, "--same-domain", "fast,slow")).code).toBe(0);
  const { out } = await check(`${designs}#bare`, "--same-domain", "fast,slow", "--input", "en=async");
  expect(out).toContain("bare.en crosses from async to fast without a synchroniser");
});

test.each([
  [[`${designs}#loop`], /designs\.ts:11: combinational loop/],
  [["async-fifo", "--input", "write_data"], /--input needs PORT=CLOCK or PORT=async/],
  [["async-fifo", "--input", "data=async"], /async_fifo has no input "data"/],
  [["async-fifo", "--same-domain", "read_clk"], /--same-domain needs two or more clocks/],
])("%j exits 2", async (args, message) => {
  expect(await check(...args)).toEqual({ code: 2, out: "", err: expect.stringMatching(message) });
});
