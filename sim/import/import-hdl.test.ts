import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, describe, expect, test, vi } from "vitest";
import { defineModule, importHdl, inout, input, instance, output, simulate, toVerilog } from "../index.ts";
import { fixture, scratch } from "./fixtures/compare.ts";

const folder = scratch();
const sample = { files: [fixture("sample.v")], top: "sample", cacheDir: join(folder, "cache"), onNote: () => {} };

const afterTicks = (module, ticks) =>
  simulate(module, async (sim, dut) => {
    dut.enable.set(1);
    await sim.clock(dut.clk, { period: "10ns" }).tick(ticks);
    return [dut.count.get(), dut.word.get()];
  });

function withoutYosys(options) {
  vi.doMock("@yowasp/yosys", () => Promise.reject(new Error("not installed")));
  return importHdl(options);
}

afterEach(() => {
  vi.doUnmock("@yowasp/yosys");
  vi.unstubAllEnvs();
});

test("a file with includes, delays and simulation code imports, and says what was left out", async () => {
  const notes = [];
  const module = await importHdl({ ...sample, onNote: (note) => notes.push(note) });
  expect(await afterTicks(module, 5)).toEqual([5, 0xc3]);
  expect(notes.map((note) => note.replace(relative(".", sample.files[0]), ""))).toEqual([
    ":1: `timescale is ignored.",
    ":10: nothing drives some bits of loose, so 0 is read.",
    ":17: x is a don't-care, as in synthesis: it becomes 0 or 1.",
    ":20: delays are ignored.",
    ":21: $display is ignored.",
    ":23: SYNTHESIS is defined, so the code for simulation here is ignored.",
    ":26: code under translate_off is ignored.",
  ]);
});

test("the module goes into an instance and into toVerilog", async () => {
  const inner = await importHdl({ ...sample, files: [pathToFileURL(sample.files[0])] });
  const outer = defineModule("outer", { clk: input(1), enable: input(1), count: output(4), word: output(8) }, (io) => {
    io.word.assign(instance("inner", inner, { clk: io.clk, enable: io.enable, count: io.count }).word.not());
  });
  expect(await afterTicks(outer, 1)).toEqual([1, 0xff - 0x2b]);
  expect(toVerilog(outer)).toMatch(/^module sample\b/m);
});

test("ports that the caller states are checked", async () => {
  const module = await importHdl({ ...sample, ports: { pad: inout(1), count: output(4) } });
  expect(await simulate(module, (_, dut) => (dut.pad.release(), dut.pad.bits()))).toBe("z");
  await expect(importHdl({ ...sample, ports: { count: output(5) } })).rejects.toThrow(
    "The port count of sample is output(4) in the HDL, but output(5) in `ports`.",
  );
});

test("parameters, defines and include folders work, with any characters in their text", async () => {
  const odd = join(folder, `it's a "folder"; ö`);
  mkdirSync(join(odd, "more"), { recursive: true });
  copyFileSync(fixture("sample.v"), join(odd, "a b.v"));
  copyFileSync(fixture("sample.vh"), join(odd, "more", "sample.vh"));
  writeFileSync(join(odd, "t.hex"), Buffer.from("\ufeff0 1 2 3\r\n4 5 66 7", "utf16le"));
  const options = { ...sample, files: [join(odd, "a b.v")], includeDirs: [join(odd, "more")], defines: { WIDTH: 6 } };
  const module = await importHdl({ ...options, parameters: { STEP: -2, TABLE: join(odd, "t.hex") } });
  expect(await afterTicks(module, 1)).toEqual([62, 0x66]);
});

describe("the cache", () => {
  const copy = (name) => {
    mkdirSync(join(folder, name));
    for (const file of ["sample.v", "sample.vh", "words.hex"]) copyFileSync(fixture(file), join(folder, name, file));
    return { ...sample, files: [join(folder, name, "sample.v")] };
  };
  const text = readFileSync(fixture("sample.v"), "utf8");

  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Latin-1 and CRLF", Buffer.from(text.replaceAll("\n", "\r\n"), "latin1")],
  ])("serves the same text in another place, saved with %s, without Yosys", async (name, bytes) => {
    await importHdl(sample);
    const options = copy(name);
    writeFileSync(options.files[0], bytes);
    const notes = [];
    expect(await afterTicks(await withoutYosys({ ...options, onNote: (note) => notes.push(note) }), 1)).toEqual([
      1, 0x2b,
    ]);
    expect(notes[1]).toContain(`${options.files[0]}:10: nothing drives`);
  });

  test.each([
    ["sample.vh", "`define WIDTH 5\n`define LOG(x)"],
    ["words.hex", "1 2"],
  ])("misses when %s changes", async (file, contents) => {
    await importHdl(sample);
    const options = copy(`changed ${file}`);
    writeFileSync(join(folder, `changed ${file}`, file), contents);
    await expect(withoutYosys(options)).rejects.toThrow("npm install --save-dev --save-exact @yowasp/yosys@0.55.944");
  });

  test("replaces a damaged entry, also when two write at once", async () => {
    await importHdl(sample);
    for (const name of readdirSync(sample.cacheDir)) {
      const path = join(sample.cacheDir, name);
      writeFileSync(path, readFileSync(path, "latin1").replaceAll("add", "sub"), "latin1");
    }
    for (const module of await Promise.all([importHdl(sample), importHdl(sample)]))
      expect(await afterTicks(module, 1)).toEqual([1, 0x2b]);
    expect(await afterTicks(await withoutYosys(sample), 1)).toEqual([1, 0x2b]);
  });

  test("is not needed", async () => {
    vi.stubEnv("DELTAWIRE_CACHE", join(fixture("sample.v"), "no folder"));
    expect(await afterTicks(await importHdl({ ...sample, cacheDir: undefined }), 1)).toEqual([1, 0x2b]);
  });
});

test("VHDL without GHDL gives the install command", async () => {
  vi.stubEnv("PATH", folder);
  await expect(importHdl({ ...sample, files: [fixture("parts.vhd")], top: "open_drain" })).rejects.toThrow(
    "apt install ghdl",
  );
});
