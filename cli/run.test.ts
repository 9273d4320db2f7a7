import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../sim/files/fixtures/files.ts";
import { deltawire, start } from "./fixtures/command.ts";

const programs = {
  "count.hex": "0105\n0300\n0300\n02a0\n0300\n060a\n",
  "hello.asm": "baud 9\nldi 'h'\nsend\nout\nldi 'i'\nsend\nstop: jmp stop",
  "echo.asm": "jmp main\nrecv\nsend\nreti\nmain: baud 1\nei\njmp .",
  "forever.asm": "loop: add 1\nout\njmp loop",
  "bad.srec": "S1050000AABB94\n",
  "big.bin": new Uint8Array(0xf1),
};
const json = (path: string) => JSON.parse(readFileSync(path, "utf8"));

test.each(["compiled", "reference"])("prints port writes and statistics on the %s engine", async (engine) => {
  const path = folderWith(programs);
  const args = ["run", "toy", path("count.hex"), "--print-port", "--stats", path("s.json"), "--engine", engine];
  const { code, stdout, stderr } = await deltawire(args);
  expect([code, stdout]).toEqual([0, "05\n05\na5\n"]);
  expect(stderr).toMatch(/^Halted after 6 instructions; 6 cycles in [\d.]+ s: [\d,]+ cycles\/s\n$/);
  expect(json(path("s.json"))).toEqual({
    version: 1,
    end: "halted",
    cycles: 6,
    instructions: 6,
    seconds: expect.any(Number),
    portWriteCount: 3,
    portWrites: [2, 3, 5],
  });
});

test("runs a source file, and prints its serial output or else its port", async () => {
  const args = ["run", "toy", folderWith(programs)("hello.asm")];
  expect(await deltawire(args)).toMatchObject({ code: 0, stdout: "hi" });
  expect(await deltawire([...args, "--print-port"])).toMatchObject({ code: 0, stdout: "68\n" });
});

test("piped bytes all arrive unchanged, Ctrl-C among them", async () => {
  const input = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const result = await deltawire(["run", "toy", folderWith(programs)("echo.asm")], input);
  expect(result).toMatchObject({ code: 0, stdout: input.toString("latin1") });
});

test("a terminal is raw during the run; Ctrl-C ends it with its files complete", async () => {
  const path = folderWith(programs);
  const { stdin, stdout, rawModes, done } = start(["run", "toy", path("echo.asm"), "--stats", path("s.json")], {
    isTTY: true,
  });
  stdin.write("k");
  await once(stdout, "text");
  expect(rawModes).toEqual([true]);
  stdin.write("\x03");
  expect(await done).toMatchObject({ code: 130, stdout: "k", stderr: expect.stringContaining("Interrupted after") });
  expect([rawModes, json(path("s.json")).end]).toEqual([[true, false], "stopped"]);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
  ["a closed pipe", 0],
])("%s ends an endless run with %i", async (cause, code) => {
  const { stdout, signals, done } = start(["run", "toy", folderWith(programs)("forever.asm"), "--print-port"]);
  await once(stdout, "text");
  if (code === 0) stdout.destroy(new Error("EPIPE"));
  else signals.emit(cause);
  expect([(await done).code, signals.eventNames()]).toEqual([code, []]);
});

test.each(["1000", "1e3", "1_000", "1,000", "0x3e8"])("--cycles %s", async (count) => {
  const result = await deltawire(["run", "toy", folderWith(programs)("forever.asm"), "--cycles", count]);
  expect(result).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Reached the cycle limit .* 1,000 cycles/) });
});

test("--trace lists instructions with their symbols", async () => {
  const { stderr } = await deltawire(["run", "toy", folderWith(programs)("forever.asm"), "--trace", "--cycles", "3"]);
  expect(stderr.replaceAll(/ +/g, " ").split("\n").slice(0, 3)).toEqual([
    " 1 0000 <loop> 0201 add 1 acc=0x1",
    " 2 0002 <loop+0x2> 0300 out acc=0x1",
    " 3 0004 <loop+0x4> 0600 jmp loop acc=0x1",
  ]);
});

test("--boot needs no image, and a core has flags of its own", async () => {
  expect((await deltawire(["run", "toy", "--boot", "--print-port"])).stdout).toBe("b0\n");
  expect((await deltawire(["run", "--double-port", "toy", "--boot", "--print-port"])).stdout).toBe("60\n");
  const args = ["run", "toy", folderWith(programs)("count.hex"), "--print-port", "--fault", "add"];
  expect((await deltawire(args)).stdout).toBe("05\n05\n25\n");
  expect((await deltawire(["run", "toy", "--help"])).stdout).toMatch(/Options of toy:\n +--double-port/);
});

test("--vcd writes the core's layout, and a command that a shell can take", async () => {
  const path = folderWith(programs);
  const { stderr } = await deltawire(["run", "toy", path("count.hex"), "--vcd", path("it's.vcd")]);
  expect(stderr).toContain(`gtkwave '${path("it")}'\\''s.gtkw'\n`);
  expect(readFileSync(path("it's.vcd"), "utf8")).toContain("b10100101 ");
  expect(readFileSync(path("it's.gtkw"), "utf8")).toMatch(/-Toy\n(@\w+\n)?toy\.acc/);
});

test.each([
  ["run nothing @count.hex", 'There is no core "nothing"'],
  ["run async-fifo @count.hex", "async-fifo runs no programs"],
  ["run toy", "Name a program"],
  ["run bare --boot", "bare has no boot ROM"],
  ["run bare @hello.asm", "has no assembler"],
  ["run bare @count.hex --double-port", "unknown option '--double-port'"],
  ["run toy @count.hex --fault x", "Allowed choices are add"],
  ["run toy @none", "none: cannot read: no such file or folder."],
  ["run toy @bad.srec", "bad.srec:1: bad checksum"],
  ["run toy @big.bin", "big.bin: does not fit"],
  ["run toy @count.hex --cycles 1.5", "Give a whole number"],
  ["run toy @count.hex --cycles -1", "Give a whole number"],
  ["run toy @count.hex --engine fast", "Allowed choices are compiled, reference"],
  ["run toy @count.hex --stats @count.hex", "uses that file for something else"],
  ["run toy @count.hex --stats @big.bin/s.json", "a part of the path is not a folder"],
  ["run toy @count.hex --vcd @big.bin/a.vcd", "cannot write"],
])("%s is one line and exit 2", async (line, message) => {
  const path = folderWith(programs);
  const { code, stdout, stderr } = await deltawire(
    line.split(" ").map((word) => word.replace(/^@(.*)/, (_, name) => path(name))),
  );
  expect([code, stdout, stderr.trimEnd().split("\n")]).toEqual([2, "", [expect.stringContaining(message)]]);
});
