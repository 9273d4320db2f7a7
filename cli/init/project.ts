import { readFileSync } from "node:fs";
import { manifest } from "./own-package.ts";

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
const template = (name: string): string => readFileSync(new URL(`../template/${name}`, import.meta.url), "utf8");

const vitestConfig = `import { defineConfig } from "vitest/config";

// A long simulation, or shrinking a failure, can take more than vitest's 5 s.
export default defineConfig({ test: { testTimeout: 120_000 } });
`;

/** npm takes only some characters in a name. */
function packageName(folder: string): string {
  const words = folder.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const name = words.join("-").slice(0, 214);
  return name === "" || name === "deltawire" ? "my-design" : name;
}

/** The text files of a new project, by name. `source` is where npm gets deltawire. */
export function projectFiles(folderName: string, source: string): Record<string, string> {
  const tools = ["@types/node", "fast-check", "typescript", "vitest"].map((name) => [
    name,
    manifest.devDependencies[name],
  ]);
  return {
    "package.json": json({
      name: packageName(folderName),
      private: true,
      type: "module",
      engines: manifest.engines,
      scripts: {
        test: "vitest run",
        check: "tsc && deltawire check counter.ts",
        verilog: "deltawire verilog counter.ts -o build/counter.v",
      },
      dependencies: { deltawire: source },
      devDependencies: Object.fromEntries(tools),
    }),
    "tsconfig.json": json({
      compilerOptions: {
        target: "es2023",
        module: "nodenext",
        types: ["node"],
        strict: true,
        allowImportingTsExtensions: true,
        skipLibCheck: true,
        noEmit: true,
      },
    }),
    "vitest.config.ts": vitestConfig,
    "counter.ts": template("counter.ts"),
    "counter.test.ts": template("counter.test.ts"),
    "README.md": template("README.md"),
    ".gitignore": "node_modules/\n/build/\n/coverage/\n/.vitest-reports/\n/waves/failures/\n/waves/tests/\n*.vcd\n",
  };
}
