import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { folderWith } from "../sim/files/fixtures/files.ts";
import { deltawire } from "./fixtures/command.ts";

test("help and version go to stdout, and wrong usage exits with 2", async () => {
  expect(await deltawire(["--help"])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/list[^]*run[^]*demo[^]*asm/),
  });
  expect((await deltawire(["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+/);
  expect(await deltawire([])).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("Usage:") });
  expect(await deltawire(["rum"])).toMatchObject({ code: 2, stderr: expect.stringContaining("Did you mean run?") });
});

test("list gives a line for each core", async () => {
  expect((await deltawire(["list"])).stdout).toMatch(/^async-fifo  \S[^]*\ntoy         A toy\n/);
});

describe("demo", () => {
  test("tells its story on stdout, and its speed on stderr", async () => {
    expect(await deltawire(["demo", "toy"])).toEqual({
      code: 0,
      stdout: "!\n",
      stderr: expect.stringMatching(/cycles\/s\n$/),
    });
  });

  test("that fails exits with 1, and still names its waveform", async () => {
    const path = folderWith();
    expect(await deltawire(["demo", "bare", "--vcd", path("a.vcd")])).toMatchObject({
      code: 1,
      stderr: `To see the waveform: gtkwave ${path("a.gtkw")}\nThe text is wrong.\n`,
    });
  });

  test("refuses files that it would ignore", async () => {
    expect(await deltawire(["demo", "toy", "--input", "a"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no files"),
    });
  });
});

describe("asm", () => {
  const files = { "a.asm": "ldi 0xAB\njmp 2", "bad.asm": "ldi 256\nfly", "old.hex": "old" };

  test.each([
    ["a.hex", "01ab\n0602\n"],
    ["a.BIN", "\x01\xab\x06\x02"],
    ["a.srec", "S0030000FC\nS107000001AB060244\nS9030000FC\n"],
  ])("writes %s", async (name, expected) => {
    const path = folderWith(files);
    expect(await deltawire(["asm", "toy", path("a.asm"), "-o", path(name)])).toEqual({
      code: 0,
      stdout: "",
      stderr: "",
    });
    expect(readFileSync(path(name), "latin1")).toBe(expected);
  });

  test("prints to -", async () => {
    expect((await deltawire(["asm", "toy", folderWith(files)("a.asm"), "-o", "-"])).stdout).toBe("01ab\n0602\n");
  });

  test.each([
    ["toy", "bad.asm", "old.hex", /bad.asm:1:5: .*\n.*bad.asm:2:1: /],
    ["toy", "a.asm", "a.txt", /must end in one of .hex/],
    ["toy", "old.hex", "old.hex", /uses that file for something else/],
    ["bare", "a.asm", "old.hex", /bare has no assembler/],
  ])("%s %s -o %s fails, and keeps the old file", async (core, source, output, message) => {
    const path = folderWith(files);
    const { code, stderr } = await deltawire(["asm", core, path(source), "-o", path(output)]);
    expect([code, stderr, readFileSync(path("old.hex"), "utf8")]).toEqual([2, expect.stringMatching(message), "old"]);
  });
});
