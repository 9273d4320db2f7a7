import { clocked, defineModule, flip, input, lit, mux, output, signal, when } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { contextBus } from "../buses.ts";
import { at, space, unitPorts } from "./unit.ts";

/** The first page of the boot ROM. */
export const bootPage = 0x8000;

export const mmuRegisters = (reset: number) =>
  registerMap("mmu", space, {
    mmu_irq_base: { offset: at(1, 0), reset, doc: "A trap copies it to both system pages" },
    mmu_sys_i_page: { offset: at(1, 1), reset, doc: "The instruction page of system mode" },
    mmu_sys_d_page: { offset: at(1, 2), reset, doc: "The data page of system mode" },
    mmu_usr_i_page: { offset: at(1, 3), reset, doc: "The instruction page of user mode" },
    mmu_usr_d_page: { offset: at(1, 4), reset, doc: "The data page of user mode" },
    mmu_i_page_link: { offset: at(1, 5), access: "ro", reset: bootPage, doc: "The instruction page at the last trap" },
    mmu_d_page_link: { offset: at(1, 6), access: "ro", reset: bootPage, doc: "The data page at the last trap" },
    mmu_sys_info: { offset: at(1, 7), access: "ro", doc: "The clock in hertz: the low half, then the high, in turn" },
  });

const ports = { ...unitPorts, ce: input(1), context: flip(contextBus), codePage: output(16), dataPage: output(16) };

/** The page registers, which supply the upper 16 bits of each address. */
export const mmu = (resetPage: number, clockHz: number) =>
  defineModule("atlas_mmu", ports, (io) => {
    const { regs, readData, applyBus } = registerBank(mmuRegisters(resetPage), io.bus);
    const { system, fetchesSystem, trap } = io.context;
    const [systemCode, systemData] = [regs.mmu_sys_i_page.value, regs.mmu_sys_d_page.value];
    const [userCode, userData] = [regs.mmu_usr_i_page.value, regs.mmu_usr_d_page.value];
    // A cycle behind its register, so that a jump right after the write is the first to land in the new page.
    const fetchPage = signal("fetchPage", 16, { init: resetPage });
    const highHalf = signal("highHalf", 1, { init: 0 });

    io.codePage.assign(mux(fetchesSystem, fetchPage, userCode));
    io.dataPage.assign(mux(system, systemData, userData));
    io.readData.assign(readData);
    regs.mmu_sys_info.value.assign(mux(highHalf, lit(16, clockHz >>> 16), clockHz & 0xffff));

    clocked({ clock: io.clk, reset: io.rst }, () => {
      applyBus();
      when(io.ce, () => fetchPage.assign(systemCode));
      when(regs.mmu_sys_info.isRead, () => highHalf.assign(highHalf.not()));
      when(trap, () => {
        regs.mmu_i_page_link.value.assign(mux(system, systemCode, userCode));
        regs.mmu_d_page_link.value.assign(io.dataPage);
        for (const page of [systemCode, systemData, fetchPage]) page.assign(regs.mmu_irq_base.value);
      });
    });
  });
