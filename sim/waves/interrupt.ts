import { setImmediate } from "node:timers";

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const savers = new Set<() => void>();
let listening = false;

function listen(wanted: boolean): void {
  if (wanted === listening) return;
  listening = wanted;
  for (const signal of signals) {
    if (wanted) process.prependListener(signal, onSignal);
    else process.off(signal, onSignal);
  }
}

/** Two turns of the event loop, so that a signal which has already arrived is handled first. */
const reviewSoon = (): void => void setImmediate(() => setImmediate(() => listen(savers.size > 0)));

/** Saves, then steps aside: the signal does what it would have done had nothing been traced. */
function onSignal(signal: NodeJS.Signals): void {
  for (const save of savers) save();
  listen(false);
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  else reviewSoon();
}

/** Has `save`, which must not throw, called before Ctrl-C or `kill` ends the process. Returns what takes that back. */
export function saveOnInterrupt(save: () => void): () => void {
  savers.add(save);
  listen(true);
  return () => {
    savers.delete(save);
    reviewSoon();
  };
}
