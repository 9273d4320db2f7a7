import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { seededRandom } from "../models/index.ts";
import { archiveOf } from "./archive.ts";
import { startBoard } from "./board.ts";
import { firmwarePath, socWith, statuses } from "./firmware.ts";
import { sampleFile } from "./sample.ts";

const folder = mkdtempSync(join(tmpdir(), "deltawire-soc-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("gcc builds the committed image from its sources", () => {
  execFileSync("make", ["-C", dirname(firmwarePath), `OUT=${folder}`]);
  expect(readFileSync(join(folder, "sender.elf")).equals(readFileSync(firmwarePath))).toBe(true);
});

test("tar reads the testbench's archive", () => {
  const data = sampleFile(20);
  expect(new Uint8Array(execFileSync("tar", ["-xOf", "-"], { input: archiveOf(data) }))).toEqual(data);
});

test("without straps, the firmware sends a file from tar's own archive, in more than one chain", () => {
  const data = seededRandom(5).bytes(8001);
  writeFileSync(join(folder, "noise"), data);
  const storage = execFileSync("tar", ["-cf", "-", "-C", folder, "noise"]);
  return simulate(socWith(), async (sim, dut) => {
    const board = await startBoard(sim, dut, { card: { storage, highCapacity: true }, quick: false });
    expect(await board.finish(1_000_000)).toBe(statuses.done);
    expect(board.received().file).toEqual(data);
    expect(board.serial.text).toMatch(/^read 8001 bytes\r\nsent \d+ bytes\r\n$/);
  });
});
