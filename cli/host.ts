import type { Readable, Writable } from "node:stream";
import type { Core } from "../tb/core.ts";
import { coreNames, loadCore } from "../tb/cores.ts";

export type InputStream = Readable & { readonly isTTY?: boolean; setRawMode?(isRaw: boolean): unknown };
export type OutputStream = Writable & { readonly isTTY?: boolean };

/** What the commands use of the process around them. */
export interface Host {
  readonly stdin: InputStream;
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  /** Emits `SIGINT` and `SIGTERM`. */
  readonly signals: Pick<NodeJS.EventEmitter, "on" | "off">;
  readonly coreNames: readonly string[];
  loadCore(name: string): Promise<Core>;
}

export const processHost: Host = {
  // A getter, since Node opens stdin at its first use.
  get stdin() {
    return process.stdin;
  },
  stdout: process.stdout,
  stderr: process.stderr,
  signals: process,
  coreNames,
  loadCore,
};
