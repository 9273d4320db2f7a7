import { createRequire } from "node:module";
import type * as FastCheck from "fast-check";
import { InputError } from "../../sim/index.ts";

let loaded: typeof FastCheck | undefined;

/** fast-check is optional, so it is loaded on first use. */
export function fastCheck(): typeof FastCheck {
  try {
    const library: typeof FastCheck = loaded ?? createRequire(import.meta.url)("fast-check");
    return (loaded = library);
  } catch (error) {
    if (!(error instanceof Error && "code" in error && error.code === "MODULE_NOT_FOUND")) throw error;
    throw new InputError("Property tests need fast-check. Install it with: npm install --save-dev fast-check@4");
  }
}
