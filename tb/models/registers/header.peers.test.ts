import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { registerHeader } from "../index.ts";
import { timer } from "./fixtures/timer.ts";

test("gcc takes the header twice without a warning, and finds the table's values in it", () => {
  const header = registerHeader(timer, { base: 0x80000100 });
  const program = `${header}${header}
    _Static_assert(TIMER_COMPARE1_OFFSET == 12 && TIMER_CONTROL_RESET_VALUE == 0x2001, "registers");
    _Static_assert(TIMER_CONTROL_STEP_MASK == 0xff00 && TIMER_CONTROL_STEP_SHIFT == 8, "step");
    _Static_assert(TIMER_CONTROL_LATE_MASK == 1u << 31 && TIMER_CONTROL_RUN_MODE_WIDTH == 2, "others");
    void clear(void) { TIMER_COMPARE1 = 0; }
  `;
  const flags = "-march=rv32i -mabi=ilp32 -ffreestanding -std=c11 -O2 -Wall -Wextra -Werror -pedantic -S -o - -x c -";
  const assembly = execFileSync("riscv64-unknown-elf-gcc", flags.split(" "), { input: program, encoding: "utf8" });
  expect(assembly).toMatch(/li\s+(\w+),-2147483648\s+sw\s+zero,268\(\1\)/);
});
