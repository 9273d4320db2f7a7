import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { rv32 } from "../../rtl/rv32/index.ts";
import { simulate } from "../../sim/index.ts";
import { loadProgram } from "../core.ts";
import { runProgram } from "../harness/run-program.ts";
import { seededRandom } from "../models/random.ts";
import { encodeInstruction, mnemonics } from "../models/rv32/encoding.ts";
import { csrNames } from "../models/rv32/names.ts";
import { attachDevices, nextChecksum, romWords } from "./fixtures/firmware.ts";
import { reset, runner } from "./fixtures/system.ts";
import { disassembleRv32, rv32Lockstep, Rv32Model, rv32Processor } from "./index.ts";
import { firmwarePath } from "./processor.ts";

const folder = mkdtempSync(join(tmpdir(), "rv32-"));
afterAll(() => rmSync(folder, { recursive: true }));
const tool = (name: string, ...args: string[]) => execFileSync(name, args, { cwd: folder, encoding: "utf8" });
const gnu = (name: string, ...args: string[]) => tool(`riscv64-unknown-elf-${name}`, ...args);

describe("the firmware, built afresh", () => {
  const run = runner();
  const built = (name: string) => {
    tool("make", "-s", "-C", firmwarePath(""), `OUT=${folder}`, join(folder, name));
    return join(folder, name);
  };

  test("hello.c", async () => {
    const { text, end } = await run(romWords(built("hello.elf")), { cycles: 500_000 });
    expect([end, text]).toEqual(["halted", expect.stringContaining(`pi = ${Math.PI}`)]);
  });

  test("benchmark.c", async () => {
    expect((await run(romWords(built("benchmark.elf")), { cycles: 100_000 })).port[0]).toBe(nextChecksum(1));
  });

  test("devices.c", async () => {
    expect((await run(romWords(built("devices.elf")), {}, attachDevices)).text).toBe("23 C\n23 C\n");
  });

  test("bootloader.c takes hello.c as objcopy writes it", async () => {
    gnu("objcopy", "-O", "srec", "--srec-len=128", built("hello.elf"), "hello.srec");
    const [{ bytes }] = loadProgram(rv32Processor, built("bootloader.elf")).segments;
    const bootRom = new Uint32Array(Uint8Array.from(bytes).buffer);
    const input = `!${readFileSync(join(folder, "hello.srec"), "latin1")}J`;
    // A line of 115200 baud would take 20 million cycles; the bridge follows the divider, so a patched one is quicker.
    const divider = bootRom.findIndex((word) => /^addi \w+, zero, 433$/.test(disassembleRv32(word, 0)));
    bootRom[divider] = (bootRom[divider] & 0xfffff) | (19 << 20);
    const { text, end } = await runner({ bootRom })([], { input, cycles: 5_000_000 });
    expect([end, text]).toEqual(["halted", expect.stringContaining("?\nHello from")]);
  });

  test("the committed images hold no path", () => {
    const images = readdirSync(firmwarePath("")).filter((name) => name.endsWith(".elf"));
    expect(images).toHaveLength(4);
    for (const name of images) expect(readFileSync(firmwarePath(name), "latin1")).not.toMatch(/\/[a-z]{3,}\/\w/);
  });
});

describe("a gcc-built program prints what it does under qemu", () => {
  const source = fileURLToPath(new URL("fixtures/exercise.c", import.meta.url));
  const common = ["-ffreestanding", "-nostdlib", `-I${firmwarePath("")}`, source];
  const libgcc = (isa: string, abi: string) =>
    gnu("gcc", `-march=${isa}`, `-mabi=${abi}`, "-print-libgcc-file-name").trim();

  function build(isa: string, level: string) {
    const [abi, hostIsa] = [isa.startsWith("rv32e") ? "ilp32e" : "ilp32", isa.replace("32e", "32i")];
    const hosted = [`-march=${hostIsa}`, "-mabi=ilp32", "-O1", "-DHOSTED", "-Wl,--no-relax"];
    gnu("gcc", ...hosted, ...common, "-lgcc", "-o", "hosted.elf");
    const bare = [
      `-march=${isa}_zicsr`,
      `-mabi=${abi}`,
      level,
      "-T",
      ...["rv32.ld", "start.S", "console.c"].map(firmwarePath),
    ];
    gnu("gcc", ...bare, ...common, libgcc(isa, abi), "-o", "bare.elf");
    return { expected: tool("qemu-riscv32", "hosted.elf"), path: join(folder, "bare.elf") };
  }

  test.each([
    ["rv32im", "-O0", "radix4"],
    ["rv32im", "-O2", "radix2"],
    ["rv32i", "-O2", "radix4"],
    ["rv32em", "-Os", "radix4"],
  ])("%s %s %s", async (isa, level, divider) => {
    const { expected, path } = build(isa, level);
    let text = "";
    const onSerial = (byte: number) => void (text += String.fromCharCode(byte));
    await runProgram(rv32Processor, {
      image: loadProgram(rv32Processor, path),
      flags: { isa, divider },
      cycles: 5e6,
      onSerial,
    });
    expect(expected.split("\n").length).toBeGreaterThan(20);
    expect(text).toBe(expected);
  });

  test("and so does the instruction-set model", () => {
    const { expected, path } = build("rv32im", "-O2");
    const model = new Rv32Model({ program: romWords(path) });
    let text = "";
    for (let last = -1; model.pc !== last;) {
      last = model.pc;
      const { store } = model.step({ ioValue: 0x10 });
      if (store?.address === 0xf000_0020) text += String.fromCharCode(store.value);
    }
    expect(text).toBe(expected);
  });
});

test("hello.c runs in lockstep from end to end", () => {
  const image = loadProgram(rv32Processor, firmwarePath("hello.elf"));
  const program = romWords(firmwarePath("hello.elf"));
  const end = image.symbols.find(({ name }) => name === "halt")?.address;
  return simulate(rv32({ program }), async (sim, dut) => {
    const options = { image, maxCycles: 200_000, isLast: ({ pc }: { pc: number }) => pc === end };
    expect(await rv32Lockstep(sim, await reset(sim, dut), new Rv32Model({ program }), options)).toMatchObject({
      interrupts: 8,
    });
  });
});

test("the disassembler agrees with objdump", () => {
  const random = seededRandom(1);
  const csrs = [...csrNames.keys()].filter((address) => csrNames.get(address) !== "mconfigptr");
  const words = mnemonics.flatMap((name) =>
    Array.from({ length: 30 }, () => {
      const [rd, rs1, rs2, imm] = [32, 32, 32, 2 ** 32].map((limit) => random.below(limit));
      return encodeInstruction(name, {
        rd,
        rs1,
        rs2,
        imm: name === "fence" ? imm | 0x11 : imm,
        csr: csrs[random.below(csrs.length)],
      });
    }),
  );
  writeFileSync(join(folder, "words.bin"), Uint32Array.from(words));
  const listing = gnu("objdump", "-D", "-b", "binary", "-m", "riscv:rv32", "-M", "no-aliases", "words.bin");
  const theirs = [...listing.matchAll(/^ *\w+:\t\w{8} +\t([^#\n]*)/gm)].map(([, text]) =>
    text
      .trim()
      .replace("\t", " ")
      .replaceAll(",", ", ")
      .replace(/(?<=^s[lr][la]i .*)0x\w+/, (count) => String(Number(count))),
  );
  expect(words.map((word, index) => disassembleRv32(word, 4 * index))).toEqual(theirs);
});
