import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { pciBus } from "../models/pci/index.ts";
import { lineNames } from "../models/pci/lines.ts";
import { wishboneMonitor } from "../models/wishbone/monitor.ts";
import { wishboneProbes } from "../models/wishbone/pins.ts";
import { pciBridgeDevice } from "./device.ts";
import { steps, workload } from "./workload.ts";

test("the workload keeps both directions busy, and reads back what it wrote", async () =>
  simulate(await workload.module(), async (sim, dut) => {
    const [pci, ...clocks] = Object.entries(workload.clocks).map(([name, period]) => sim.clock(dut[name], { period }));
    const pins = Object.fromEntries([...lineNames, "rstn"].map((name) => [name, sim.probe(`pair.pci_${name}`)]));
    pciBus(sim, pci, pins, { devices: ["pair.host", "pair.guest"].map((path) => pciBridgeDevice(sim, path)) });
    const sides = ["host", "guest"].map((name, index) => {
      const side = { words: 0, sum: 0 };
      const onTransfer = ({ write, answer, data }) => {
        if (write || answer !== "ack") return;
        const due = Math.imul(side.words++, steps[name]) >>> 0;
        expect(data).toBe(due);
        side.sum = (((side.sum << 1) | (side.sum >>> 31)) + due) >>> 0;
      };
      wishboneMonitor(sim, clocks[index], wishboneProbes(sim, `${name}.wb`), { onTransfer });
      return side;
    });
    dut.rst.set(1);
    await pci.tick(16);
    dut.rst.set(0);
    await pci.tick(4000);
    for (const { words } of sides) expect(words).toBeGreaterThan(256);
    expect(dut.checksum.get()).toBe((sides[0].sum ^ sides[1].sum) >>> 0);
  }));
