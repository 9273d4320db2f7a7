import { asyncFifo } from "../../rtl/index.ts";
import { simulate } from "../../sim/index.ts";
import { cpuSeconds } from "./measure.ts";

const fifo = asyncFifo(16, { depth: 16 });

/** Rising edges a second, with a writer and a reader in JavaScript that act at every edge of their clocks. */
export function edgesPerSecond(style: "await" | "onEdge", words = 500_000): Promise<number> {
  return simulate(fifo, async (sim, { write, read }) => {
    const clocks = [sim.clock(write.clk, { period: "10ns" }), sim.clock(read.clk, { period: "7ns" })];
    let [sent, received] = [0, 0];
    const check = (data: number): void => {
      if (data !== received++ % 65_536) throw new Error(`Word ${received} of the FIFO is wrong.`);
    };
    write.enable.set(1);
    read.enable.set(1);
    const start = cpuSeconds();
    if (style === "onEdge") {
      const done = sim.event();
      sim.onEdge(write.clk, () => write.full.get() === 0 && write.data.set(++sent % 65_536));
      sim.onEdge(read.clk, () => {
        if (read.empty.get() === 0) check(read.data.get());
        if (received === words) done.fire();
      });
      await done.wait();
    } else {
      sim.fork(async () => {
        for (;;) {
          const isTaken = write.full.get() === 0;
          await clocks[0].tick();
          if (isTaken) write.data.set(++sent % 65_536);
        }
      });
      while (received < words) {
        if (read.empty.get() === 0) check(read.data.get());
        await clocks[1].tick();
      }
    }
    return (clocks[0].cycles + clocks[1].cycles) / (cpuSeconds() - start);
  });
}
