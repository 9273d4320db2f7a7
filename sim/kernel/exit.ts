import { SimulationError } from "../netlist/errors.ts";

type Stop = (error: unknown) => void;

/** The one thing that simulations share: the process's end must close their files. */
const running = new Set<Stop>();
let listening = false;

function stopAll(reason: string): void {
  for (const stop of running) stop(new SimulationError(reason));
}

/** Has `stop` called if the process runs out of work or exits. Returns what takes that back. */
export function stopAtExit(stop: Stop): () => void {
  if (!listening) {
    listening = true;
    process.on("beforeExit", () =>
      stopAll("Deadlock: the testbench awaits a promise that nothing can settle, and no task waits on the simulator."),
    );
    process.on("exit", () => stopAll("The process ended during the simulation."));
  }
  running.add(stop);
  return () => void running.delete(stop);
}
