import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "../../../sim/files/fixtures/files.ts";
import { elfMachines, fitImage, loadImage, toHexWords, toSrecords } from "../index.ts";

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const toolchains = [
  {
    prefix: "riscv64-unknown-elf",
    as: "-march=rv32i -mabi=ilp32",
    ld: "-m elf32lriscv",
    byteOrder: "little",
    elfMachine: elfMachines.riscv,
  },
  { prefix: "arm-none-eabi", as: "-EB", ld: "-EB", byteOrder: "big", elfMachine: elfMachines.arm },
  { prefix: "arm-none-eabi", as: "-EL", ld: "-EL", byteOrder: "little", elfMachine: elfMachines.arm },
] as const;

test.each(toolchains)(
  "reads all that $prefix writes, $byteOrder-endian",
  ({ prefix, as, ld, byteOrder, elfMachine }) => {
    const words = fc.sample(fc.integer({ min: 0, max: 2 ** 32 - 1 }), { seed: 1, numRuns: 300 });
    const path = folderWith({ "a.s": `.globl _start\n_start:\n${words.map((word) => `.word ${word}\n`).join("")}` });
    const run = (tool: string, args: string, ...more: string[]) =>
      execFileSync(`${prefix}-${tool}`, [...args.split(" "), ...more], { cwd: path() });
    const target = { name: "core", wordBytes: 4, byteOrder, elfMachine } as const;
    run("as", `${as} a.s -o a.o`);
    expect(() => loadImage(path("a.o"), target)).toThrow("object file");
    // These cross 64 KiB and 16 MiB, where the record types change.
    for (const base of [0, 0xff00, 0xffff00, 0x7000_0100]) {
      run("ld", `${ld} -Ttext=0x${base.toString(16)} a.o -o elf`);
      for (const format of ["srec", "ihex", "verilog", "binary"]) run("objcopy", `-O ${format} elf ${format}`);
      for (const name of ["elf", "srec", "ihex", "verilog", "binary"]) {
        const rom = { base: name === "binary" ? 0 : base, size: 4 * words.length };
        expect(fitImage(loadImage(path(name), target), { rom }, 4).rom, `${name} at ${base}`).toEqual(words);
      }
      writeFileSync(path("ours"), toSrecords(loadImage(path("elf"), target)));
      run("objcopy", "-I srec -O binary ours back");
      expect(readFileSync(path("back"))).toEqual(readFileSync(path("binary")));
    }

    run("as", `${as} -o b.o`, fixture("sample.s"));
    run("ld", `${ld} -n b.o -o sample -T`, fixture("sample.ld"));
    const memories = { rom: { base: 0, size: 64 }, ram: { base: 0x20000000, size: 8 } };
    expect(fitImage(loadImage(path("sample"), target), memories, 4)).toEqual({
      rom: [0x11223344, 0x55667788, 0xdeadbeef],
      ram: [0, 0xcafef00d],
    });
  },
);

test("Icarus reads hex words as we do, and reads ours", () => {
  const path = folderWith({
    "typed.hex": "// start\n12_34 a /* gap */ @4\nBEEF\n@2 0 7\n",
    "top.v": `module top; reg [15:0] a [0:4], b [0:4]; integer i;
      initial begin $readmemh("typed.hex", a); $readmemh("ours.hex", b);
        for (i = 0; i < 5; i = i + 1) $display("=%0d =%0d", a[i], b[i]); end endmodule`,
  });
  const image = loadImage(path("typed.hex"), { name: "core", wordBytes: 2, byteOrder: "big" });
  writeFileSync(path("ours.hex"), toHexWords(image, 2));
  execFileSync("iverilog", ["top.v"], { cwd: path() });
  const printed = execFileSync("vvp", ["a.out"], { cwd: path(), encoding: "utf8" }).match(/=\w+/g);
  const { rom } = fitImage(image, { rom: { base: 0, size: 10 } }, 2);
  expect(printed).toEqual(rom.flatMap((word) => [`=${word}`, `=${word}`]));
});
