import { cat, clocked, comb, defineModule, input, lit, mux, output, select } from "../../sim/index.ts";
import { signal, signals, when, wire } from "../../sim/index.ts";
import { clockPorts } from "./ports.ts";
import { Beat, Command, Run } from "./stages.ts";

const ports = {
  ...clockPorts,
  narrowing: input(2),
  cfg_sdr_mode_reg: input(13),
  cfg_sdr_cas: input(3),
  run: input(Run),
  run_taken: input(1),
  ready: output(1),
  transferring: output(1, { init: 0 }),
  beat: output(Beat),
  /** It always gets the pins. */
  wanted: output(Command),
  busy: output(1),
};

/** Moves a run at one device word a clock, with a READ or WRITE only where the device's own burst cannot go on. */
export const transferController = defineModule("sdram_transfer_controller", ports, (io) => {
  const run = signal("current", Run, { init: 0 });
  const { is_first, bursting, turnaround } = signals({ is_first: 1, bursting: 1, turnaround: 4 }, { init: 0 });
  const mode = io.cfg_sdr_mode_reg;
  const column = run.column.slice(7, 0);

  // An interleaved burst has the wrong order, so each of its words gets a command, as do single writes.
  const isSingle = mode.bit(3).or(mode.bit(9).and(run.write));
  const lengthMask = select(
    mode.slice(2, 0),
    [
      [0, lit(8, 0)],
      [1, 1],
      [2, 3],
      [3, 7],
    ],
    0xff,
  );
  const blockMask = wire("block_mask", mux(isSingle, 0, lengthMask));
  const moves = wire("moves", io.transferring.and(run.write.and(turnaround.any()).not()));
  const endsRun = wire("ends_run", run.more.eq(0));
  const partMask = cat(io.narrowing.bit(1), io.narrowing.any());
  const part = column.slice(1, 0).and(partMask);

  io.ready.assign(io.transferring.not().or(moves.and(endsRun)));
  io.busy.assign(io.transferring.or(bursting, turnaround.any()));
  io.beat.assign({
    write: moves.and(run.write),
    read: moves.and(run.write.not()),
    bank: run.bank,
    part,
    ends_word: part.eq(partMask),
    ends_request: endsRun.and(run.last),
  });

  comb(() => {
    // A10 would ask for auto-precharge, so column bit 10 goes on A11.
    const address = cat(lit(1, 0), run.column.bit(10), lit(1, 0), run.column.slice(9, 0));
    io.wanted.assign({ operation: "nop", bank: run.bank, address });
    when(moves, () =>
      when(is_first.or(column.and(blockMask).eq(0)), () =>
        when(run.write, () => io.wanted.operation.assign("write")).otherwise(() => io.wanted.operation.assign("read")),
      ),
    ).elseWhen(bursting, () => io.wanted.operation.assign("terminate"));
  });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    bursting.assign(moves.and(lengthMask.any()));
    when(turnaround.any(), () => turnaround.assign(turnaround.sub(1)));
    when(moves, () => {
      is_first.assign(0);
      column.assign(column.add(1));
      run.more.assign(run.more.sub(1));
      when(endsRun, () => io.transferring.assign(0));
      // DQ rests for a clock between the device's last word and our first.
      when(run.write.not(), () => turnaround.assign(io.cfg_sdr_cas.zext(4).add(1)));
    });
    when(io.run_taken, () => {
      run.assign(io.run);
      is_first.assign(1);
      io.transferring.assign(1);
    });
  });
});
