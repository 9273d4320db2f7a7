import { once } from "node:events";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { capture } from "./fixtures/command.ts";
import { Keyboard } from "./keyboard.ts";
import { Screen } from "./screen.ts";

function screenOn(isTTY: boolean) {
  const [stream, clock] = [capture(isTTY), { now: 0 }];
  return { stream, clock, screen: new Screen({ stdout: stream, stderr: stream }, () => clock.now) };
}

test("a progress line shows after a quiet second, and gives way to output", async () => {
  const { stream, clock, screen } = screenOn(true);
  screen.progress(10);
  clock.now = 2000;
  screen.progress(5_000_000, 20_000_000);
  screen.progress(5_000_001, 20_000_000);
  screen.byte(0x3e);
  await once(stream, "text");
  clock.now = 9000;
  screen.progress(6_000_000);
  screen.close();
  expect(stream.text()).toBe("\r\x1b[K5,000,000 cycles (25%), 2,500,000 cycles/s. Ctrl-C stops.\r\x1b[K>\n");
});

test("a file gets no progress line and no added line end", () => {
  const { stream, clock, screen } = screenOn(false);
  clock.now = 2000;
  screen.progress(10);
  screen.byte(0x3e);
  screen.close();
  expect(stream.text()).toBe(">");
});

test("a long pipe is read only a little ahead, and to its end", async () => {
  const pipe = new PassThrough();
  const keyboard = new Keyboard(pipe, () => {});
  for (let block = 0; block < 5; block++) pipe.write(Buffer.alloc(40_000, block));
  pipe.end();
  await keyboard.ready();
  await setImmediate();
  expect(pipe.isPaused()).toBe(true);
  const bytes: number[] = [];
  for (let next = keyboard.next(); next !== "end"; next = keyboard.next()) {
    if (next === "none yet") await setImmediate();
    else bytes.push(next);
  }
  expect([bytes.length, bytes.every((byte, index) => byte === Math.floor(index / 40_000))]).toEqual([200_000, true]);
});
