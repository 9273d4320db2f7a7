import {
  assert,
  clocked,
  defineModule,
  enumeration,
  input,
  lit,
  mux,
  output,
  signal,
  when,
  wire,
} from "../../sim/index.ts";
import { Origin, Position, Report } from "./links.ts";
import { unitPorts } from "./ports.ts";
import { sgdmaErrors } from "./registers.ts";

const State = enumeration("channel_state", ["disabled", "idle", "pending", "active", "waiting", "frozen"]);
const low = { init: 0 } as const;

const ports = {
  ...unitPorts(),
  enable: input(1),
  /** Software's strobes. */
  start: input(1),
  clear: input(1),
  /** The request pin, after its mask. */
  req: input(1),
  ack: output(1, low),
  /** The engine begins this channel's turn, and ends it. */
  granted: input(1),
  reported: input(1),
  report: input(Report),
  state: output(State, low),
  request: output(1),
  complete: output(1, low),
  eod: output(1, low),
  retries: output(5, low),
  origin: output(Origin, low),
  position: output(Position, low),
  /** The errors that arise in this clock. */
  raised: output(5),
};

/** One channel: its request, its handshake with a peripheral, and its place between turns. */
export const channel = defineModule("sgdma_channel", ports, (io) => {
  const { state, report } = io;
  const byPin = signal("by_pin", 1, low);
  const reqBefore = signal("req_before", 1, low);
  const pinAsks = io.req.and(io.ack.not());
  const outOfRetries = wire("out_of_retries", report.auto_retry.and(io.retries.ge(report.retry_threshold.zext(5))));

  io.request.assign(state.is("pending", "active", "frozen"));
  const errors = report.outcome.select(
    {
      bus_error: sgdmaErrors.bus,
      out_of_range: sgdmaErrors.range,
      timeout: sgdmaErrors.timeout,
      retry: mux(outOfRetries, lit(5, sgdmaErrors.retry), 0),
      unavailable: sgdmaErrors.unavailable,
    },
    0,
  );
  io.raised.assign(mux(io.reported, errors, 0));

  function awaitRequest(): void {
    when(io.start.or(pinAsks), () => state.assign("pending"));
    when(pinAsks, () => byPin.assign(1));
  }

  function endTransfer(): void {
    state.assign("idle");
    io.complete.assign(1);
    when(byPin, () => io.ack.assign(1));
    byPin.assign(0);
  }

  function endTurn(): void {
    state.assign("pending");
    io.origin.assign("resume");
    io.position.assign(report.position);
    report.outcome.match(
      {
        paused: () => {},
        moved: () => io.retries.assign(0),
        finished: () => {
          endTransfer();
          io.retries.assign(0);
          io.eod.assign(report.eod);
          io.origin.assign(mux(report.continues, Origin.lit("next"), Origin.lit("base")));
        },
        unavailable: endTransfer,
        retry: () => {
          when(report.auto_retry, () => io.retries.assign(io.retries.add(1))).otherwise(() => state.assign("waiting"));
          when(outOfRetries, () => state.assign("frozen"));
        },
      },
      () => state.assign("frozen"),
    );
  }

  clocked({ clock: io.clk, asyncReset: io.rst }, () => {
    when(io.enable, () => {
      reqBefore.assign(io.req);
      when(io.clear, () => [io.complete, io.eod].forEach((flag) => flag.assign(0)));
      when(io.ack.and(io.req.not()), () => {
        io.ack.assign(0);
        // A request that was only a pulse leaves the flag for software.
        when(reqBefore, () => io.complete.assign(0));
      });
      state.match({
        disabled: () => state.assign("idle"),
        idle: awaitRequest,
        pending: () => when(io.granted, () => state.assign("active")),
        active: () => when(io.reported, endTurn),
        waiting: awaitRequest,
      });
    }).elseWhen(state.is("disabled").not(), () => {
      state.assign("disabled");
      io.origin.assign("base");
      for (const held of [io.ack, io.complete, io.eod, io.retries, byPin]) held.assign(0);
      io.position.assign(0);
    });
    assert(io.reported.not().or(state.is("active")), "only the active channel gets a report");
  });
});
