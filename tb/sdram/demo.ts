import { deepStrictEqual, strictEqual } from "node:assert";
import { mt48lc2m32b2, sdramController } from "../../rtl/sdram/index.ts";
import { simulate } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { seededRandom } from "../models/random.ts";
import { startController } from "./bench.ts";

export const design = sdramController({ dataWidth: 16 });

/** The real power-up time would fill the waveform with 100 µs of nothing. */
const part = { ...mt48lc2m32b2, dataWidth: 16, rowBits: 12, powerUp: "200ns" } as const;

export const demo = ({ options, tell }: DemoContext): Promise<void> =>
  simulate(design, options, async (sim, dut) => {
    const clocks = { busClock: { frequency: "66MHz" }, sdramClock: { period: 10_000 } } as const;
    const { bus, device, sdramClock } = await startController(sim, dut, { part, ...clocks });
    const { counts } = device;
    const initialRefreshes = counts["AUTO REFRESH"];
    tell("A 66 MHz Wishbone master uses a 16-bit SDRAM at 100 MHz, whose model checks every command.");
    tell(`Start-up: PRECHARGE, ${initialRefreshes} AUTO REFRESH, then LOAD MODE for bursts of 8 and CAS latency 3.`);

    const random = seededRandom(1);
    const words = Array.from({ length: 32 }, () => Number(random.bits(32)));
    await bus.writeBurst(0x1c0, words);
    deepStrictEqual(await bus.readBurst(0x1c0, words.length), words);
    tell(`${words.length} words went across the end of a page and came back, with ${counts.ACTIVE} rows opened.`);

    await bus.write(0x4000, 0x11223344);
    await bus.write(0x4000, 0xaabbccdd, { sel: 0b0110 });
    strictEqual(await bus.read(0x4000), 0x11bbcc44);
    deepStrictEqual([...device.bytes.dump(0x4000, 4)], [0x44, 0xcc, 0xbb, 0x11]);
    tell("In another row of bank 0, a write of the two middle bytes turned 11223344 into 11bbcc44.");

    await sdramClock.until(() => counts["AUTO REFRESH"] >= initialRefreshes + 4);
    deepStrictEqual(await bus.readBurst(0x1c0, words.length), words);
    tell(`At ${Math.round(sim.now / 1e6)} µs a batch of 4 refreshes has closed the rows, and the words read the same.`);
  });
