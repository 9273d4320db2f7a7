import {
  assert,
  clocked,
  defineModule,
  input,
  mux,
  output,
  signal,
  stateMachine,
  struct,
  when,
  wire,
  type Struct,
} from "../../sim/index.ts";
import { isConfiguration, isWrite } from "./commands.ts";
import { clockingOf, domainPorts, Job, Lines, Progress, type Word } from "./structs.ts";

/** The master's output registers, active high. */
export const MasterDrive = struct({
  req: 1,
  ad: 32,
  ad_en: 1,
  cbe: 4,
  cbe_en: 1,
  frame: 1,
  frame_en: 1,
  irdy: 1,
  irdy_en: 1,
});

const ports = {
  ...domainPorts(),
  bus: input(Lines),
  gnt: input(1),
  drive: output(MasterDrive, { init: 0 }),
  latency: input(8),
  job: input(Job),
  progress: output(Progress),
  /** A word moves at this edge. */
  sends: output(1),
  receives: output(1),
  master_abort: output(1),
  target_abort: output(1),
};

/** The PCI master. It never inserts a wait state, and it parks on an idle bus. */
export const pciMasterMachine = defineModule("pci_master", ports, (io) => {
  const { bus, gnt, drive, job } = io;
  const state = stateMachine("state", ["idle", "address", "data", "turnaround"]);
  const timer = signal("latency_timer", 8, { init: 0 });
  /** The edges since the address phase, up to the last at which a target may claim. */
  const waited = signal("waited", 2, { init: 0 });

  const ownsIdleBus = gnt.and(bus.frame.not(), bus.irdy.not());
  const timedOut = wire("timed_out", timer.le(1).and(gnt.not()));
  const unclaimed = waited.all().and(bus.devsel.not(), bus.stop.not());
  const moves = state.is("data").and(bus.trdy);
  const ends = wire("ends", state.is("data").and(drive.frame.not(), bus.trdy.or(bus.stop, unclaimed)));
  io.master_abort.assign(ends.and(unclaimed));
  io.target_abort.assign(ends.and(bus.stop, bus.devsel.not()));
  io.sends.assign(moves.and(isWrite(job.command)));
  io.receives.assign(moves.and(isWrite(job.command).not()));

  // An empty slot is no error: it reads as all ones.
  const emptySlot = io.master_abort.and(isConfiguration(job.command));
  io.progress.assign({
    moved: moves.or(emptySlot),
    data: mux(moves, bus.ad, 0xffff_ffff),
    failed: io.target_abort.or(io.master_abort.and(emptySlot.not())),
    ended: ends,
    dropped: 0,
  });

  const park = (): void => drive.assign({ ad_en: ownsIdleBus, cbe_en: ownsIdleBus });
  const offer = ({ data, enables, last }: Struct<typeof Word>): void => {
    when(isWrite(job.command), () => drive.ad.assign(data));
    drive.assign({ cbe: enables.not(), frame: last.or(timedOut).not() });
  };

  clocked(clockingOf(io), () => {
    when(timer.any(), () => timer.assign(timer.sub(1)));
    state.match({
      idle: () => {
        park();
        drive.req.assign(job.valid);
        when(job.valid.and(ownsIdleBus), () => {
          drive.assign({ req: 0, ad: job.address, cbe: job.command.resize(4), frame: 1, frame_en: 1 });
          timer.assign(io.latency);
          state.assign("address");
        });
      },
      address: () => {
        offer(job.word);
        drive.assign({ ad_en: isWrite(job.command), irdy: 1, irdy_en: 1 });
        waited.assign(0);
        state.assign("data");
      },
      data: () => {
        when(waited.all().not(), () => waited.assign(waited.add(1)));
        when(ends, () => {
          drive.assign({ ad_en: 0, cbe_en: 0, frame_en: 0, irdy: 0 });
          state.assign("turnaround");
        }).elseWhen(bus.trdy, () => offer(job.next));
        when(bus.stop.or(unclaimed), () => drive.frame.assign(0));
      },
      turnaround: () => {
        park();
        drive.assign({ req: job.valid, irdy_en: 0 });
        state.assign("idle");
      },
    });
    assert(job.valid.or(state.is("idle", "turnaround")), "the job ended before its PCI transaction");
  });
});
