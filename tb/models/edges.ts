import type { Clock, Probe, Simulation } from "../../sim/index.ts";

/** A clock of the testbench, or a clock signal of the design. */
export type AnyClock = Clock | Probe<1>;

/** Reads a control bit at full speed: 0, 1, or below 0 for X. One that is absent reads 0. */
export function levelReader(probe: Probe | undefined): () => number {
  if (probe === undefined) return () => 0;
  const { reader } = probe;
  return () => reader.number();
}

/** A value that is equal to an earlier one only if every bit is, X included. */
export function fingerprint(probe: Probe | undefined): number | string {
  if (probe === undefined) return 0;
  const value = probe.width <= 53 ? probe.reader.number() : -1;
  return value < 0 ? probe.bits() : value;
}

/** A sleep has a price, so a short pause is not worth one. */
const idleEdgesBeforeSleep = 16;

/**
 * Runs `atEdge` on rising edges; it returns whether the model is busy. An idle model sleeps, so that the engine can
 * run without JavaScript, until one of `wakeOn` changes or the returned function is called.
 */
export function onBusyEdges(
  sim: Simulation,
  clock: AnyClock,
  wakeOn: readonly Probe[],
  atEdge: () => boolean,
): () => void {
  let idleEdges = 0;
  let asleep = false;
  let stop = sim.onEdge(clock, edge);

  function edge(): void {
    if (atEdge()) idleEdges = 0;
    else if (++idleEdges === idleEdgesBeforeSleep) {
      stop();
      // A process also runs as it is made, which `wake` ignores since `asleep` is still false.
      if (wakeOn.length > 0) stop = sim.process(wakeOn, wake);
      asleep = true;
    }
  }

  function wake(): void {
    idleEdges = 0;
    if (!asleep) return;
    asleep = false;
    stop();
    stop = sim.onEdge(clock, edge);
  }
  return wake;
}
