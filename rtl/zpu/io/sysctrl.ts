import { clocked, defineModule, input, output } from "../../../sim/index.ts";
import { registerMap, type RegisterMap } from "../../lib/registers/map.ts";
import { bankOf, unitPorts } from "./peripheral.ts";

export const sysctrlRegisters = registerMap(
  "sys",
  { width: 32 },
  {
    ctrl: {
      offset: 0x00,
      fields: {
        perio_reset: { doc: "Holds the other units in reset" },
        sys_reset: { at: 2, doc: "Resets the processor and all units, this one too" },
      },
    },
    config: { offset: 0x04, doc: "Free for software" },
    stat_debug: { offset: 0x08, width: 16, access: "const", doc: "Reserved" },
    console_w: { offset: 0x0c, width: 8, access: "strobe", doc: "A byte for the console" },
    console_r: {
      offset: 0x0c,
      access: "ro",
      doc: "A read takes the byte",
      fields: { console_data: { width: 8 }, data_valid: { at: 8 } },
    },
    magic: { offset: 0x14, access: "const", reset: 0x5a505521, doc: '"ZPU!" in ASCII' },
    soc_info: {
      offset: 0x18,
      fields: {
        soctype: { width: 4, access: "const", doc: "0: a local bus" },
        cpuarch: { at: 4, width: 4, access: "ro", doc: "0: the small core; 1: ZPUng" },
        cpuflags: { at: 8, width: 8, access: "const" },
      },
    },
    hw_version: {
      offset: 0x1c,
      access: "ro",
      doc: "The revision in the system description",
      fields: { rev_minor: { width: 8 }, rev_major: { at: 8, width: 8 } },
    },
  },
);

export const consolePins = {
  /** High for one clock, with `out_data`. */
  out_valid: output(1, { init: 0 }),
  out_data: output(8, { init: 0 }),
  in_valid: input(1),
  in_data: input(8),
  /** High in the clock in which software takes `in_data`. */
  in_taken: output(1),
};

const ports = {
  ...unitPorts,
  architecture: input(4),
  major: input(8),
  minor: input(8),
  console: consolePins,
  system_reset: output(1),
  peripheral_reset: output(1),
};

/** SysCtrl: soft resets, identification and the debug console. */
export const systemControl = (map: RegisterMap) =>
  defineModule("zpu_sysctrl", ports, ({ console, ...io }) => {
    const { regs, readData, applyBus } = bankOf<typeof sysctrlRegisters>(map, io.bus);
    io.read_data.assign(readData);
    io.system_reset.assign(io.rst.or(regs.ctrl.sys_reset));
    io.peripheral_reset.assign(io.system_reset.or(regs.ctrl.perio_reset));
    regs.soc_info.cpuarch.assign(io.architecture);
    regs.hw_version.rev_major.assign(io.major);
    regs.hw_version.rev_minor.assign(io.minor);
    regs.console_r.console_data.assign(console.in_data);
    regs.console_r.data_valid.assign(console.in_valid);
    console.in_taken.assign(regs.console_r.isRead.and(console.in_valid));

    clocked({ clock: io.clk, reset: io.system_reset }, () => {
      applyBus();
      console.out_valid.assign(regs.console_w.isWritten);
      console.out_data.assign(regs.console_w.value);
    });
  });
