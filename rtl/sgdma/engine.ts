import {
  clocked,
  defineModule,
  flip,
  input,
  memory,
  mux,
  output,
  signal,
  stateMachine,
  struct,
  when,
  widthOf,
  wire,
  type Bits,
} from "../../sim/index.ts";
import { choiceLink } from "./arbiter.ts";
import { turnLink } from "./control.ts";
import { fetchLink } from "./descriptor-port.ts";
import { decodeDescriptor } from "./descriptor.ts";
import { Progress, Report, type Outcome } from "./links.ts";
import { moveLink } from "./mover.ts";
import type { Config } from "./options.ts";
import { planOf } from "./plan.ts";
import { tagPins, unitPorts } from "./ports.ts";

/** What a channel must remember between turns, beyond what software sees. */
const Context = struct({ done: 16, draining: 1, ...Progress });

/** Gives one channel a turn: fetches its descriptor, has one leg moved, and reports to the channel. */
export function engine(config: Config) {
  const ports = {
    ...unitPorts(),
    ...tagPins(config),
    bd_err: output(1),
    enable_a: input(1),
    enable_b: input(1),
    choice: flip(choiceLink(config)),
    channels: turnLink(config),
    table: fetchLink(),
    mover: moveLink(config),
  };
  return defineModule("sgdma_engine", ports, (io) => {
    const { choice, channels, table, mover, actchan } = io;
    const { turn } = channels;
    const state = stateMachine("state", ["idle", "load", "fetch", "plan", "move", "settle", "report"]);
    const contexts = memory("contexts", { width: widthOf(Context), depth: config.channels, init: 0 });
    const context = signal("context", Context, { init: 0 });
    const index = signal("index", 16, { init: 0 });
    const cancelled = signal("cancelled", 1, { init: 0 });
    const releasing = signal("releasing", 1, { init: 0 });
    const report = signal("report", Report, { init: 0 });
    const descriptor = decodeDescriptor(config, table.words);
    const { source, destination } = descriptor;
    const plan = planOf(config, descriptor, { ...context, packetOffset: turn.packet_offset });

    const stopped = wire("stopped", cancelled.or(channels.enabled.bit(actchan).not()));
    const indexExists = index.le(config.descriptors - 1);
    const usesBus = (bus: "a" | "b"): Bits<1> =>
      source.bus.is(bus).and(context.draining.not()).or(destination.bus.is(bus).and(plan.filling.not()));
    const masterOff = usesBus("a").and(io.enable_a.not()).or(usesBus("b").and(io.enable_b.not()));

    choice.take.assign(state.is("idle").and(choice.valid));
    channels.channel.assign(actchan);
    channels.granted.assign(state.is("load"));
    channels.reported.assign(state.is("report").and(stopped.not()));
    channels.report.assign(report);
    table.index.assign(index);
    table.fetch.assign(state.is("fetch").and(indexExists));
    table.release.assign(channels.reported.and(releasing));
    mover.channel.assign(actchan);
    mover.stop.assign(stopped);
    mover.resumed.assign({ ...context, length: mux(context.eod, context.length, plan.burstLength) });
    io.subchan.assign(descriptor.sub_channel.resize(io.subchan.width));
    io.bd_err.assign(channels.reported.and(report.outcome.is("unavailable")));

    function endWith(outcome: (typeof Outcome.names)[number] | Bits): void {
      report.outcome.assign(outcome);
      state.assign("settle");
    }

    function load(): void {
      index.assign(turn.origin.select({ base: turn.base, next: turn.descriptor.add(1), resume: turn.descriptor }));
      context.assign(mux(turn.origin.is("resume"), contexts.read(actchan), 0));
      state.assign("fetch");
    }

    /** Works out what software sees, and where the channel's next turn starts. */
    function settle(): void {
      const delivered = mux(plan.filling, 0, context.given);
      const count = context.done.add(delivered);
      report.assign({
        position: {
          descriptor: index,
          count,
          source: plan.addressAt(source, mux(context.draining, context.length, context.taken)),
          destination: plan.addressAt(destination, delivered),
        },
        eod: context.eod,
        continues: descriptor.continues,
        auto_retry: descriptor.auto_retry,
        retry_threshold: descriptor.retry_threshold,
      });
      when(indexExists.not(), () => report.position.assign({ source: 0, destination: 0 }));
      releasing.assign(0);
      when(report.outcome.is("moved"), () => {
        context.assign({ done: count, draining: plan.filling, taken: 0, given: 0 });
        when(plan.filling.not().and(context.eod.or(count.ge(descriptor.length))), () => {
          releasing.assign(descriptor.checked);
          when(descriptor.last.or(context.eod), () => report.outcome.assign("finished")).otherwise(() => {
            report.position.assign({ descriptor: index.add(1), count: 0 });
            context.done.assign(0);
          });
        });
      });
      state.assign("report");
    }

    clocked({ clock: io.clk, asyncReset: io.rst }, () => {
      cancelled.assign(stopped);
      mover.start.assign(0);
      state.match({
        idle: () => {
          cancelled.assign(0);
          when(choice.valid, () => {
            actchan.assign(choice.channel);
            state.assign("load");
          });
        },
        load,
        fetch: () =>
          when(indexExists.not(), () => endWith("out_of_range")).elseWhen(table.fetched, () => state.assign("plan")),
        plan: () =>
          when(descriptor.checked.and(descriptor.available.not()), () => endWith("unavailable"))
            .elseWhen(plan.impossible, () => endWith("out_of_range"))
            .elseWhen(masterOff, () => endWith("paused"))
            .otherwise(() => {
              plan.route(mover.leg);
              mover.start.assign(1);
              state.assign("move");
            }),
        move: () =>
          when(mover.ended, () => {
            context.assign(mover.progress);
            endWith(mover.outcome);
          }),
        settle,
        report: () => {
          contexts.write(actchan, context.pack());
          state.assign("idle");
        },
      });
    });
  });
}
