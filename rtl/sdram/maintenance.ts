import { clocked, comb, defineModule, input, output, signals, stateMachine, when } from "../../sim/index.ts";
import { clockPorts, maintenancePorts } from "./ports.ts";
import { allBanks, Command } from "./stages.ts";

const ports = {
  ...clockPorts,
  ...maintenancePorts,
  /** The device is awake, and no data is on its way. While it is high, what is wanted is issued. */
  quiet: input(1),
  all_may_precharge: input(1),
  all_may_activate: input(1),
  wanted: output(Command),
  serving: output(1),
  sdr_init_done: output(1, { init: 0 }),
};

const initialRefreshes = 15;

/** Initialises the device, and refreshes it in batches. */
export const maintenance = defineModule("sdram_maintenance", ports, (io) => {
  const state = stateMachine("state", ["off", "precharge", "refresh", "load_mode", "serving"]);
  const { timer, due, batch } = signals({ timer: 12, due: 8, batch: 8 }, { init: 0 });
  const { operation } = io.wanted;
  io.serving.assign(state.is("serving"));

  comb(() => {
    io.wanted.assign({ operation: "nop", bank: 0, address: allBanks });
    when(io.quiet, () =>
      state.match(
        {
          precharge: () => when(io.all_may_precharge.and(io.all_may_activate), () => operation.assign("precharge")),
          refresh: () => when(io.all_may_activate, () => operation.assign("refresh")),
          load_mode: () =>
            when(io.all_may_activate, () => io.wanted.assign({ operation: "load_mode", address: io.cfg_sdr_mode_reg })),
        },
        () => {},
      ),
    );
  });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    const isIssued = operation.is("nop").not();
    const fallsDue = timer.eq(io.cfg_sdr_rfsh);
    timer.assign(timer.add(1));
    when(fallsDue, () => {
      timer.assign(1);
      when(due.all().not(), () => due.assign(due.add(1)));
    });
    state.match({
      off: () => {
        timer.assign(1);
        due.assign(initialRefreshes);
        when(io.cfg_sdr_en, () => state.assign("precharge"));
      },
      precharge: () =>
        when(isIssued, () => {
          batch.assign(due);
          due.assign(fallsDue.zext(8));
          when(io.cfg_sdr_en.and(due.any()), () => state.assign("refresh")).otherwise(() => state.assign("off"));
        }),
      refresh: () =>
        when(isIssued, () => {
          batch.assign(batch.sub(1));
          when(batch.eq(1), () =>
            when(io.sdr_init_done, () => state.assign("serving")).otherwise(() => state.assign("load_mode")),
          );
        }),
      load_mode: () =>
        when(isIssued, () => {
          io.sdr_init_done.assign(1);
          state.assign("serving");
        }),
      serving: () => {
        const isBatchDue = due.any().and(due.ge(io.cfg_sdr_rfmax.zext(8)));
        when(isBatchDue.or(io.sdr_init_done.not()), () => state.assign("precharge"));
      },
    });
    when(io.cfg_sdr_en.not(), () => io.sdr_init_done.assign(0));
  });
});
