import { SourceLocation } from "./location.ts";

/** The hardware description breaks a rule. The message starts with the user's file and line. */
export class DesignError extends Error {
  override name = "DesignError";

  constructor(message: string, at: SourceLocation = new SourceLocation()) {
    super(`${at.toString()}: ${message}`);
  }
}

/** A simulation failed: an assertion, bus contention, a deadlock or a misused port. */
export class SimulationError extends Error {
  override name = "SimulationError";
}

/** A file or an option cannot be used. The message names the place and the cause. */
export class InputError extends Error {
  override name = "InputError";
}
