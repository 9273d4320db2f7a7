import { inspect } from "node:util";

/** Ends a command that has said all there is to say. */
export class Exit extends Error {
  constructor(readonly code: number) {
    super(`exit ${code}`);
  }
}

/** Prints an error, and returns 2 for bad input or 1 for a failed check. Only a fault of ours shows its stack. */
export function exitCodeFor(error: unknown, print: (text: string) => void = console.error): number {
  if (error instanceof Exit) return error.code;
  // By name, since a user's design may have loaded another copy of the library.
  const name = error instanceof Error ? error.name : "";
  const isExpected = ["InputError", "DesignError", "SimulationError", "AssertionError"].includes(name);
  print(isExpected && error instanceof Error ? error.message : inspect(error));
  return name === "InputError" || name === "DesignError" ? 2 : 1;
}
