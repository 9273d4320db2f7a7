import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { demo } from "./demo.ts";
import { lzrw1Decode } from "./index.ts";

const folder = mkdtempSync(join(tmpdir(), "lzrw1-"));
afterAll(() => rmSync(folder, { recursive: true }));
const [input, output] = [join(folder, "in"), join(folder, "out")];

test.each([0, 1, 7, 1000, 1002])("a file of %i bytes comes back exactly", async (length) => {
  const data = Buffer.alloc(length, "to be or not\r\n\xff");
  writeFileSync(input, data);
  let story = "";
  await demo({ options: {}, tell: (line) => (story += line), input, output });
  const stream = readFileSync(output);
  expect(Buffer.from(lzrw1Decode(stream))).toEqual(data);
  expect(story).toContain(`The stream has ${stream.length} bytes`);
  expect(story.includes("as literals")).toBe(length % 4 !== 0);
  expect(story).not.toMatch(/NaN|Infinity/);
});

test("a missing file is named", async () => {
  const run = demo({ options: {}, tell: () => {}, input: join(folder, "absent") });
  await expect(run).rejects.toThrow(/absent: cannot read: no such file/);
});
