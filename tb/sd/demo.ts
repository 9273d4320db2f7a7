import { deepStrictEqual } from "node:assert";
import { sdControllerWithPads } from "../../rtl/sd/index.ts";
import { simulate } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { seededRandom } from "../models/random.ts";
import { startController } from "./bench.ts";

const success = { command: 1, data: 1 };

export const demo = ({ options, tell }: DemoContext): Promise<void> =>
  simulate(sdControllerWithPads(), options, async (sim, dut) => {
    const heard: string[] = [];
    const onCommand = ({ name }: { readonly name: string }): void => void heard.push(name);
    const { driver, card, memory } = await startController(sim, dut, { card: { highCapacity: true, onCommand } });
    const commands = (): string => heard.splice(0).join(" ");

    const { cid, address } = await driver.initialise({ slowDivider: 1 });
    const product = Buffer.from(cid.toString(16), "hex").toString("latin1", 3, 8);
    tell(`Initialised the card "${product}" at address 0x${address.toString(16)}: ${commands()}.`);

    const data = seededRandom(1).bytes(3 * 512);
    memory.load(0x1000, data);
    deepStrictEqual(await driver.write({ from: 7, buffer: 0x1000, count: 3 }), success);
    deepStrictEqual(card.storage.read(7 * 512, data.length), data);
    tell(`Wrote blocks 7 to 9 by DMA, on four lines at 25 MHz: ${commands()}.`);

    card.inject({ kind: "read-crc", skip: 1 });
    deepStrictEqual(await driver.read({ from: 7, buffer: 0x4000, count: 3 }), { command: 1, data: 2 });
    tell(`The card spoiled the CRC of block 8, and the controller raised its CRC event: ${commands()}.`);

    const start = sim.now;
    deepStrictEqual(await driver.read({ from: 7, buffer: 0x8000, count: 3 }), success);
    deepStrictEqual(memory.dump(0x8000, data.length), data);
    tell(`Read again: all ${data.length} bytes match, after ${Math.round((sim.now - start) / 1e6)} µs: ${commands()}.`);
  });
