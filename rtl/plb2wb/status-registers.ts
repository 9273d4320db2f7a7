import { cat, clocked, defineModule, flip, input, lit, mux, output, signal, when } from "../../sim/index.ts";
import { registerBank } from "../lib/registers/bank.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { statusRead } from "./plb-read.ts";
import { statusWrite } from "./plb-write.ts";
import { plb2wbRegisters } from "./register-map.ts";
import { Event } from "./transfer.ts";

const ports = {
  ...clockPorts(),
  read: flip(statusRead),
  write: flip(statusWrite),
  events: { empty: input(1), head: input(Event), pop: output(1) },
  commands: { full: input(1), push: output(1), abort: output(1) },
  irq: output(1),
  /** `rst`, or the three clocks of a soft reset. */
  clear: output(1),
};

/** The PLB side of the status unit. It shows one event at a time, so `irq` is low for a clock between two. */
export const statusRegisters = defineModule("plb2wb_status_registers", ports, (io) => {
  const { events, commands, write } = io;
  // A read and a write may address different registers in one clock, so the bank serves reads only.
  const bus = { address: cat(io.read.index, lit(2, 0)), read: lit(1, 1), write: lit(1, 0), writeData: lit(32, 0) };
  const { regs, readData } = registerBank(plb2wbRegisters, bus);
  const { wb_stat: flags } = regs;
  const names = (register: keyof typeof regs) => write.index.eq(plb2wbRegisters.table[register].offset / 4);
  const isCommand = names("wb_dat").or(names("wb_adr"));
  const softReset = signal("soft_reset", 3, { init: 0 });

  io.read.data.assign(readData);
  io.irq.assign(flags.interrupt.or(flags.reset, flags.write_error));
  io.clear.assign(io.rst.or(softReset.bit(0)));
  write.ready.assign(isCommand.and(commands.full).not());
  commands.push.assign(write.strobe.and(isCommand));
  commands.abort.assign(names("wb_adr"));
  events.pop.assign(events.empty.or(io.irq).not());

  clocked({ clock: io.clk, reset: io.rst }, () => {
    softReset.assign(mux(write.strobe.and(names("wb_irq")), 0b111, softReset.shr(1)));
  });
  clocked({ clock: io.clk, reset: io.clear }, () => {
    when(write.strobe.and(names("wb_stat")), () => {
      for (const field of [flags.interrupt, flags.reset, flags.write_error, flags.master, regs.wb_irq.value])
        field.assign(0);
    });
    when(events.pop, () => {
      const event = events.head;
      flags.interrupt.assign(event.sources.any());
      flags.reset.assign(event.reset);
      flags.write_error.assign(event.write_error);
      regs.wb_irq.value.assign(event.sources);
      when(event.write_error, () => {
        flags.master.assign(event.master);
        regs.wb_dat.value.assign(event.data);
        regs.wb_adr.value.assign(cat(event.word, lit(2, 0)));
      });
    });
  });
});
