import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../sim/import/fixtures/compare.ts";
import { deltawire } from "../fixtures/command.ts";

const parent = scratch();
const url = "git+file:///somewhere/deltawire#main";
const init = (folder, from = url) => deltawire(["init", folder, "--from", from]);
const read = (...path) => readFileSync(join(...path), "utf8");

function folderWith(name, files) {
  const folder = join(parent, name);
  mkdirSync(folder);
  for (const file of files) writeFileSync(join(folder, file), "mine");
  return folder;
}

test("a folder's name stays text, in the manifest and in the next steps", async () => {
  const folder = join(parent, "new", `My "FIFO" $(x)`);
  const { code, stdout } = await init(folder);
  expect(code).toBe(0);
  expect(stdout).toContain(`  cd '${folder}'\n`);
  expect(readdirSync(folder).sort().join(" ")).toBe(
    ".gitignore README.md counter.test.ts counter.ts package.json tsconfig.json vitest.config.ts",
  );
  expect(JSON.parse(read(folder, "package.json"))).toMatchObject({
    name: "my-fifo-x",
    dependencies: { deltawire: url },
  });
});

test("a tarball is named from the project's folder, and one that is missing is refused", async () => {
  const tarball = join(folderWith("downloads", ["d.tgz"]), "d.tgz");
  await init(join(parent, "near"), tarball);
  expect(JSON.parse(read(parent, "near/package.json")).dependencies.deltawire).toBe("file:../downloads/d.tgz");
  expect(await init(join(parent, "far"), "no.tgz")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`"no.tgz" is none`),
  });
  expect(existsSync(join(parent, "far"))).toBe(false);
});

test.each(["package.json", "tsconfig.json", "counter.ts", "counter.test.ts"])("%s stops it", async (name) => {
  const folder = folderWith(`has ${name}`, [name]);
  const { code, stderr } = await init(folder);
  expect([code, stderr]).toEqual([2, `${folder}: already has ${name}. Nothing was written; name another folder.\n`]);
  expect([readdirSync(folder), read(folder, name)]).toEqual([[name], "mine"]);
});

test("a repository keeps its README and .gitignore", async () => {
  const folder = folderWith("repository", ["README.md", ".gitignore"]);
  expect((await init(folder)).stdout).toContain(`kept    ${join(folder, "README.md")}`);
  expect([read(folder, "README.md"), read(folder, ".gitignore")]).toEqual(["mine", "mine"]);
  expect(read(folder, "counter.ts")).toContain("defineModule");
});

test("it writes through no link, and into no file", async () => {
  const folder = folderWith("odd", ["file"]);
  symlinkSync("elsewhere", join(folder, "counter.ts"));
  for (const target of [folder, join(folder, "file")]) {
    const { code, stderr } = await init(target);
    expect([code, stderr]).toEqual([2, expect.stringContaining(target)]);
  }
  expect([readdirSync(folder).sort(), read(folder, "file")]).toEqual([["counter.ts", "file"], "mine"]);
});
