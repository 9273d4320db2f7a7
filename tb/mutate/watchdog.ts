import { Worker } from "node:worker_threads";

export function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

// Plain JavaScript, since a bare thread cannot load TypeScript.
const program = `
  const { workerData: deadline } = require("node:worker_threads");
  setInterval(() => {
    const { user, system } = process.cpuUsage();
    const limit = Atomics.load(deadline, 0);
    if (limit > 0 && (user + system) / 1000 > limit) process.kill(process.pid, "SIGKILL");
  }, 200);`;

/**
 * Starts a thread that kills this process once its CPU time passes a deadline: the only way out of a testbench that
 * loops without ever waiting. Returns what sets the deadline, in milliseconds of CPU time.
 */
export function startWatchdog(): (deadline: number) => void {
  const shared = new Int32Array(new SharedArrayBuffer(4));
  new Worker(program, { eval: true, workerData: shared, execArgv: [] }).unref();
  return (deadline) => void Atomics.store(shared, 0, Number.isFinite(deadline) ? Math.ceil(deadline) : 0);
}
