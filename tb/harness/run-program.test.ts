import { describe, expect, test } from "vitest";
import { demoProgram } from "./demo-program.ts";
import { imageOf, toy } from "./fixtures/toy.ts";
import { maxPortWrites, runProgram } from "./run-program.ts";

async function run(program: string, options = {}) {
  const bytes: number[] = [];
  const result = await runProgram(toy, { image: imageOf(program), onSerial: (byte) => bytes.push(byte), ...options });
  return { ...result, bytes, text: Buffer.from(bytes).toString() };
}

describe.each(["compiled", "reference"])("on the %s engine", (engine) => {
  const simulation = { engine };

  test("lists every port write with its cycle, also equal values in a row", async () => {
    expect(await run("ldi 7; out; out; add 1; out; jmp 10", { simulation })).toMatchObject({
      end: "halted",
      cycles: 6,
      instructions: 6,
      portWrites: [
        { cycle: 2, value: 7 },
        { cycle: 3, value: 7 },
        { cycle: 5, value: 8 },
      ],
    });
  });

  test("halts only once the last byte is out, and follows a change of bit time", async () => {
    const pause = "ldi 100; add 255; jnz 8";
    const result = await run(`baud 3; ldi 65; send; ${pause}; baud 20; ldi 66; send; jmp 18`, { simulation });
    expect(result).toMatchObject({ end: "halted", text: "AB" });
  });

  test("a cycle limit is exact, and includes a write at its last edge", async () => {
    expect(await run("nop; out; jmp 0", { simulation, cycles: 5 })).toMatchObject({
      end: "cycles",
      cycles: 5,
      portWriteCount: 2,
    });
    expect(await run("jmp 0", { simulation, cycles: 0 })).toMatchObject({ end: "cycles", cycles: 0, instructions: 0 });
  });
});

test.each([0, 1, 2, 7])("decodes frames back to back at %i + 1 cycles a bit", async (baud) => {
  const { bytes } = await run(`baud ${baud}; ldi 0; send; ldi 255; send; ldi 0x55; send; jmp 14`);
  expect(bytes).toEqual([0, 255, 0x55]);
});

test("no input is lost to a program that starts late and reads slowly", async () => {
  const input = Uint8Array.from({ length: 256 }, (_, index) => 255 - index);
  const program = "ldi 200; add 255; jnz 2; baud 4; ldi 200; add 255; jnz 10; recv; send; jnz 8; jmp 20";
  expect((await run(program, { input })).bytes).toEqual([...input]);
});

test("a program that waits for serial interrupts halts when its input has ended", async () => {
  const result = await run("jmp 10; recv; add 1; send; reti; baud 5; ei; jmp 14", { input: "HAL", cycles: 100_000 });
  expect(result).toMatchObject({ end: "halted", text: "IBM" });
});

test("it does not halt while more input may come", async () => {
  const input = { next: () => "none yet" };
  expect(await run("baud 5; ei; jmp 4", { input, cycles: 20_000 })).toMatchObject({ end: "cycles" });
});

test("counts instructions through the counter's wraps, and lists only so many writes", async () => {
  const result = await run("out; out; out; jmp 0", { cycles: 140_000 });
  expect(result).toMatchObject({ instructions: 140_000, portWriteCount: 105_000 });
  expect(result.portWrites).toHaveLength(maxPortWrites);
});

test("a stop ends the run with a result", async () => {
  const controller = new AbortController();
  const onPortWrite = (value: number) => value === 3 && controller.abort();
  expect(await run("add 1; out; jmp 0", { stop: controller.signal, onPortWrite })).toMatchObject({
    end: "stopped",
    cycles: 8,
  });
  expect(await run("nop; jmp 0", { stop: controller.signal })).toMatchObject({ end: "stopped", cycles: 0 });
});

test("a demo tells its output by lines, and fails if it does not halt", async () => {
  const lines: string[] = [];
  const context = { options: {}, tell: (line: string) => lines.push(line) };
  const image = imageOf("ldi 97; send; ldi 13; send; ldi 10; send; ldi 98; send; jmp 16");
  expect((await demoProgram(toy, context, { image, cycles: 1000 })).text).toBe("a\r\nb");
  expect(lines).toEqual(["a", "b"]);
  await expect(demoProgram(toy, context, { image, cycles: 9 })).rejects.toThrow("has not halted after 9 cycles");
});
