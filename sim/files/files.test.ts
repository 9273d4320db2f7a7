import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith, savedForms } from "./fixtures/files.ts";
import { decodeText, maxFileBytes, readBytes } from "./read.ts";
import { checkOutputs, replaceFile } from "./write.ts";

test.each(Object.keys(savedForms))("reads text saved with %s", (form) => {
  expect(decodeText(savedForms[form]("größe = 1\n\nend\n"))).toBe("größe = 1\n\nend\n");
});

test("a file that cannot be read gives its path and the cause", () => {
  const path = folderWith({ huge: "" });
  truncateSync(path("huge"), maxFileBytes + 1);
  expect(() => readBytes(path("none"))).toThrow(`${path("none")}: cannot read: no such file or folder.`);
  expect(() => readBytes(path())).toThrow("cannot read: it is a folder.");
  expect(() => readBytes(path("huge"))).toThrow("larger than the limit of 256 MiB.");
});

test("replacing makes folders, keeps links and modes, and leaves no draft", () => {
  const path = folderWith({ old: "old" });
  chmodSync(path("old"), 0o600);
  symlinkSync(path("old"), path("link"));
  replaceFile(path("link"), "new");
  replaceFile(path("a/b"), "b");
  expect([readFileSync(path("old"), "utf8"), readFileSync(path("a/b"), "utf8")]).toEqual(["new", "b"]);
  expect([lstatSync(path("link")).isSymbolicLink(), statSync(path("old")).mode & 0o777]).toEqual([true, 0o600]);
  expect(() => replaceFile(path("old/x"), "")).toThrow("cannot write: a part of the path is not a folder.");
  expect(readdirSync(path()).sort()).toEqual(["a", "link", "old"]);
});

test("an output may not be an input, another output or a folder", () => {
  const path = folderWith({ in: "" });
  symlinkSync(path("in"), path("link"));
  expect(() => checkOutputs([path("link")], [path("in")])).toThrow("uses that file for something else");
  expect(() => checkOutputs([path("x"), path("x")], [])).toThrow("uses that file for something else");
  expect(() => checkOutputs([path()], [])).toThrow("it is a folder");
  expect(() => checkOutputs([path("x"), undefined, path("y")], [path("in"), undefined])).not.toThrow();
});
