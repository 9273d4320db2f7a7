import { clocked, defineModule, when } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { interruptPorts, peripheralPorts } from "./peripheral.ts";

export const timer1Registers = registerMap(
  "timer1",
  { width: 32, size: 0x20 },
  {
    ctrl: { offset: 0x0, fields: { tie: { at: 4, doc: "TCI interrupts" }, en: { at: 0, doc: "Count" } } },
    stat: { offset: 0x4, fields: { tci: { at: 4, doc: "CNTR has wrapped" } } },
    cntr: { offset: 0x8, doc: "Counts clocks. While it does, writes are lost" },
    cmpt: { offset: 0xc, doc: "The period is CMPT + 1 clocks" },
  },
);

/** TIMER1: a 32-bit time base. */
export const timer1 = defineModule("rv32_timer1", { ...peripheralPorts, ...interruptPorts }, (io) => {
  const { regs, readData, applyBus } = registerBank(timer1Registers, io.bus);
  const { ctrl, stat } = regs;
  const [count, top] = [regs.cntr.value, regs.cmpt.value];

  clocked({ clock: io.clk, reset: io.rst }, () => {
    applyBus();
    when(ctrl.en, () =>
      when(count.ge(top), () => {
        count.assign(0);
        stat.tci.assign(1);
      }).otherwise(() => count.assign(count.add(1))),
    );
  });

  io.readData.assign(readData);
  io.interrupt.assign(stat.tci.and(ctrl.tie));
  io.armed.assign(ctrl.en.and(ctrl.tie));
});
