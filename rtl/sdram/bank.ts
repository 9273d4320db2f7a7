import { assert, clocked, defineModule, input, output, signal, when } from "../../sim/index.ts";
import type { Bits, Signal } from "../../sim/index.ts";
import { clockPorts, timingPorts } from "./ports.ts";
import { allBanks, Command } from "./stages.ts";

const ports = {
  ...clockPorts,
  ...timingPorts,
  index: input(2),
  /** What goes to the pins at the next edge. */
  command: input(Command),
  /** So does a word for this bank. */
  written: input(1),
  open: output(1, { init: 0 }),
  row: output(13, { init: 0 }),
  may_precharge: output(1),
  /** It may also be refreshed. */
  may_activate: output(1),
};

/** tMRD is 2 clocks on most devices and 3 on some. */
const modeClocks = 3;

/** One bank: its open row, and the clocks until its next commands. */
export const bank = defineModule("sdram_bank", ports, (io) => {
  const { operation, address } = io.command;
  // A reset may come just after any command.
  const toPrecharge = signal("to_precharge", 4, { init: 15 });
  const toActivate = signal("to_activate", 4, { init: 15 });
  const isMine = io.command.bank.eq(io.index);
  const waitAtLeast = (timer: Signal<4>, clocks: Bits<4>): void =>
    void when(clocks.ge(timer), () => timer.assign(clocks));

  io.may_precharge.assign(toPrecharge.le(1));
  io.may_activate.assign(toActivate.le(1));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.may_precharge.not(), () => toPrecharge.assign(toPrecharge.sub(1)));
    when(io.may_activate.not(), () => toActivate.assign(toActivate.sub(1)));
    when(io.written, () => waitAtLeast(toPrecharge, io.cfg_sdr_twr_d));
    operation.match(
      {
        active: () =>
          when(isMine, () => {
            io.open.assign(1);
            io.row.assign(address);
            toPrecharge.assign(io.cfg_sdr_tras_d);
            toActivate.assign(io.cfg_sdr_trcar_d);
            assert(io.open.not(), "ACTIVE goes to an open bank");
          }),
        precharge: () =>
          when(isMine.or(address.and(allBanks).any()), () => {
            io.open.assign(0);
            waitAtLeast(toActivate, io.cfg_sdr_trp_d);
          }),
        refresh: () => toActivate.assign(io.cfg_sdr_trcar_d),
        load_mode: () => toActivate.assign(modeClocks),
      },
      () => {},
    );
  });
});
