import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const ignored = ["**/node_modules/**", "dist/**", "**/fixtures/**"];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^deltawire$/, replacement: source("sim/index.ts") },
      { find: /^deltawire\/(rtl|tb)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: {
    // Files of one worker share their imports, so each core is compiled once a worker.
    isolate: false,
    // A guard against hangs only: no test depends on how fast the machine is.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      { extends: true, test: { name: "unit", include: ["**/*.test.ts"], exclude: [...ignored, "**/*.peers.test.ts"] } },
      { extends: true, test: { name: "peers", include: ["**/*.peers.test.ts"], exclude: ignored } },
    ],
  },
});
