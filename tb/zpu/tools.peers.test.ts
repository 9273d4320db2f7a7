import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { awkward } from "./fixtures/awkward.ts";
import { zpuGdbScript, zpuHeader } from "./index.ts";

test("gcc takes the header twice without a warning, and stores to the datasheet's address", () => {
  const program = `${zpuHeader(awkward).repeat(2)}
    _Static_assert(UART_CONTROL_RESET_VALUE == 0x1d && UART_STATUS_RXOVR_MASK == 0x80 && IRQ_UART == 2, "values");
    void clear(void) { GPIO1_OUT = 0; }
  `;
  const flags = "-march=rv32i -mabi=ilp32 -ffreestanding -std=c11 -O2 -Wall -Wextra -Werror -pedantic -S -o - -x c -";
  const assembly = execFileSync("riscv64-unknown-elf-gcc", flags.split(" "), { input: program, encoding: "utf8" });
  expect(assembly).toMatch(/li\s+(\w+),32768\s+sw\s+zero,552\(\1\)/);
});

test("GDB runs the script on a file that has data at the registers' addresses", () => {
  const cwd = mkdtempSync(join(tmpdir(), "deltawire-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, "soc.gdb"), zpuGdbScript(awkward));
  const input = '__attribute__((section(".io"))) unsigned io[512] = { [0x1c / 4] = 0x0102, [0x700 / 4] = 0x12 };';
  const flags = "-nostdlib -static -Wl,--section-start=.io=0x8000,-e,0 -o io.elf -x c -";
  execFileSync("gcc", flags.split(" "), { cwd, input });
  const commands = ["-x", "soc.gdb", "-ex", "sysinfo", "-ex", "dump_my_flags_seen"];
  const output = execFileSync("gdb", ["-nx", "-batch", ...commands, "io.elf"], { cwd, encoding: "utf8" });
  expect(output).toContain("Address: 0000801c SYS_HW_VERSION: 00000102\n  REV_MINOR: 2\n  REV_MAJOR: 1\n");
  expect(output).toContain("Address: 00008700 MY_FLAGS_SEEN: 00000012\n  EARLY: 2\n  ONCE: 1\n");
  expect(output).not.toContain("12345");
});
