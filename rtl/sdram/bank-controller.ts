import { allOf, clocked, comb, defineModule, input, instance, output, pick } from "../../sim/index.ts";
import { mux, signals, when, wire } from "../../sim/index.ts";
import { group } from "../lib/port-group.ts";
import { bank } from "./bank.ts";
import { clockPorts, timingPorts } from "./ports.ts";
import { Beat, Command, Run } from "./stages.ts";

const ports = {
  ...clockPorts,
  ...timingPorts,
  /** Low during initialisation and refresh. */
  serving: input(1),
  run: input(Run),
  run_valid: input(1),
  /** The run's row is open, and it passes to the transfer controller. */
  run_taken: output(1),
  transfer_ready: input(1),
  /** A run is under way in `beat.bank`. */
  transferring: input(1),
  beat: input(Beat),
  /** The ACTIVE or PRECHARGE that it wants, and the command that was chosen. */
  wanted: output(Command),
  issued: input(Command),
  all_may_precharge: output(1),
  all_may_activate: output(1),
  busy: output(1),
};

/** Keeps a row open in each bank, and opens that of the next run while the one before still moves its data. */
export const bankController = defineModule("sdram_bank_controller", ports, (io) => {
  const { run } = io;
  const { to_access, closing, closing_bank } = signals({ to_access: 4, closing: 1, closing_bank: 2 }, { init: 0 });
  const banks = [0, 1, 2, 3].map((index) =>
    instance(`bank${index}`, bank, {
      ...group(io, { ...clockPorts, ...timingPorts }),
      index,
      command: io.issued,
      written: io.beat.write.and(io.beat.bank.eq(index)),
    }),
  );
  const target = wire("target", mux(closing, closing_bank, run.bank));
  const ofTarget = (name: "open" | "may_precharge" | "may_activate") =>
    pick(
      target,
      banks.map((each) => each[name]),
    );
  const rows = banks.map(({ row }) => row);
  const isOpen = wire("is_open", ofTarget("open"));
  const isHit = wire("is_hit", isOpen.and(closing.not(), pick(target, rows).eq(run.row)));
  const isInUse = io.transferring.and(io.beat.bank.eq(target));

  // The first READ or WRITE comes a clock after the run is taken.
  io.run_taken.assign(io.serving.and(io.run_valid, isHit, to_access.le(2), io.transfer_ready));
  io.all_may_precharge.assign(allOf(banks.map((each) => each.may_precharge)));
  io.all_may_activate.assign(allOf(banks.map((each) => each.may_activate)));
  io.busy.assign(closing.or(io.all_may_precharge.not(), io.all_may_activate.not()));

  comb(() => {
    io.wanted.assign({ operation: "nop", bank: target, address: 0 });
    when(io.run_valid.or(closing).and(isHit.not()), () =>
      when(isOpen, () =>
        when(ofTarget("may_precharge").and(isInUse.not()), () => io.wanted.operation.assign("precharge")),
      ).elseWhen(ofTarget("may_activate"), () => io.wanted.assign({ operation: "active", address: run.row })),
    );
  });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.issued.operation.is("active"), () => to_access.assign(io.cfg_sdr_trcd_d)).elseWhen(to_access.any(), () =>
      to_access.assign(to_access.sub(1)),
    );
    when(io.issued.operation.is("precharge"), () => closing.assign(0));
    when(io.run_taken, () => {
      closing.assign(run.close);
      closing_bank.assign(run.bank);
    });
  });
});
