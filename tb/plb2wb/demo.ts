import { deepStrictEqual } from "node:assert";
import { hex } from "../../rtl/lib/options.ts";
import { plb2wb } from "../../rtl/plb2wb/index.ts";
import { simulate, type Testbench } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { startBench } from "./bench.ts";
import { plb2wbDriver } from "./driver.ts";

const base = 0xf000_0000;
export const design = plb2wb({ dataWidth: 64, masters: 2, interrupts: 4, offset: -base });

const story =
  (tell: DemoContext["tell"]): Testbench<typeof design.ports> =>
  async (sim, dut) => {
    let faulty: number | undefined;
    const answer = (address: number) => (address === faulty ? "err" : undefined);
    const { clk, bus, memory, plb, wb } = await startBench(sim, dut, { memory: { answer, retries: 0.1 } });
    const [cpu, dma] = [bus.master(0, { width: 32 }), bus.master(1)];
    const driver = plb2wbDriver(cpu, { interrupts: 4 });
    const serve = () => clk.until(dut.plb2wb_irq).then(() => driver.handleInterrupt());
    tell(`Two masters on a 64-bit PLB at 100 MHz reach a Wishbone memory at 66 MHz, mapped from ${hex(base)} to 0.`);

    const words = Array.from({ length: 8 }, (_, index) => 0x1111_1111 * (index + 1));
    await Promise.all([dma.writeBurst(base, words), cpu.write(base + 0x20, 0xcafe_f00d)]);
    deepStrictEqual(await Promise.all([dma.readLine(base + 0x14, 8), cpu.read(base + 0x20)]), [words, 0xcafe_f00d]);
    tell(`A burst of 8 words came back as a line, target word first, beside the other master's single transfers.`);
    tell(`${plb.secondary} of ${plb.primary + plb.secondary} requests were pipelined. Wishbone retries: ${wb.rty}.`);

    faulty = 0x48;
    driver.connectWriteErrorHandler(({ address, data, master }) => {
      deepStrictEqual([address, data, master], [base + 0x48, words[2], 1]);
      tell(`Master ${master}'s write of ${hex(data)} to ${hex(address)} failed, and the bridge held it.`);
      faulty = undefined;
      return driver.wbContinue();
    });
    await dma.writeLine(base + 0x40, words.slice(0, 4));
    await serve();
    deepStrictEqual([await cpu.read(base + 0x4c), memory.getWord(0x48)], [words[3], words[2]]);
    tell("The driver's handler let it continue, and the whole line arrived.");

    driver.connect(1, () => dut.wb_pic_int_i.set(0));
    dut.wb_pic_int_i.set(0b0100);
    await serve();
    deepStrictEqual([dut.wb_pic_int_i.get(), await driver.regs.wb_stat.read()], [0, 0]);
    tell("Interrupt line 2 crossed to the PLB, and reached the handler of id 1.");
  };

export const demo = ({ options, tell }: DemoContext): Promise<void> => simulate(design, options, story(tell));
