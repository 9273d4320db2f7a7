import type { Module, SimulateOptions } from "../sim/index.ts";

/** What a demo is given. It passes `options` to its one `simulate`, and throws if a check fails. */
export interface DemoContext {
  readonly options: SimulateOptions;
  /** Prints one line of the story. */
  readonly tell: (line: string) => void;
  /** For a demo that has `takesFiles`. */
  readonly input?: string;
  readonly output?: string;
}

/** What the commands know about a core. `tb/<name>/core.ts` exports it as `core`. */
export interface Core {
  /** One line, for `list`. */
  readonly summary: string;
  /** The module that `verilog` exports and `check` checks. `image` is the path of a program for its memory. */
  design(options: { readonly image?: string }): Module;
  demo(context: DemoContext): Promise<void>;
  readonly takesFiles?: boolean;
  /** Present on the cores that run programs. */
  readonly processor?: object;
}
