import { constants } from "node:os";
import { Exit } from "./exit.ts";
import type { Host } from "./host.ts";

/** Lets a long job end in good order on Ctrl-C, on SIGTERM, or when nothing reads its output any more. */
export interface Interruption {
  /** Its reason is the `Exit` to throw. */
  readonly signal: AbortSignal;
  /** For a Ctrl-C that arrives as a key. */
  readonly interrupt: () => void;
}

export async function interruptibly(host: Host, job: (interruption: Interruption) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const exitWith = (code: number) => (): void => controller.abort(new Exit(code));
  const interrupt = exitWith(128 + constants.signals.SIGINT);
  const listeners: readonly [Host["signals"], string, () => void][] = [
    [host.signals, "SIGINT", interrupt],
    [host.signals, "SIGTERM", exitWith(128 + constants.signals.SIGTERM)],
    [host.stdout, "error", exitWith(0)],
    [host.stderr, "error", exitWith(0)],
  ];
  for (const [emitter, event, listener] of listeners) emitter.on(event, listener);
  try {
    await job({ signal: controller.signal, interrupt });
    controller.signal.throwIfAborted();
  } finally {
    for (const [emitter, event, listener] of listeners) emitter.off(event, listener);
  }
}
