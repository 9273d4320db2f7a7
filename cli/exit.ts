/** Prints an error, and returns 2 for bad input or 1 for a failed check. Only a fault of ours shows its stack. */
export function exitCodeFor(error: unknown): 1 | 2 {
  // By name, since a user's design may have loaded another copy of the library.
  const name = error instanceof Error ? error.name : "";
  const isExpected = ["InputError", "DesignError", "SimulationError", "AssertionError"].includes(name);
  console.error(isExpected && error instanceof Error ? error.message : error);
  return name === "InputError" || name === "DesignError" ? 2 : 1;
}
