import {
  assert,
  cat,
  clocked,
  defineModule,
  flip,
  input,
  instance,
  memory,
  mux,
  output,
  pick,
  signal,
  when,
  type Bits,
  type Struct,
} from "../../sim/index.ts";
import { cursor } from "./cursor.ts";
import { bytesOf, gather, lowLanes } from "./lanes.ts";
import { answerOf, beatOf, Bus, Fault, Leg, Outcome, Progress, type End } from "./links.ts";
import type { Config } from "./options.ts";
import { unitPorts } from "./ports.ts";

/** The engine's side of the mover. */
export const moveLink = ({ channelBits }: Config) => ({
  /** For one clock. `leg` and `channel` stand until `ended`. */
  start: output(1, { init: 0 }),
  leg: output(Leg, { init: 0 }),
  channel: output(channelBits),
  resumed: output(Progress),
  /** Ends the leg after the beats that have begun or been promised. */
  stop: output(1),
  ended: input(1),
  progress: input(Progress),
  outcome: input(Outcome),
});

/** The mover's side of a master or of the packet buffer's port. */
export const beatLink = (config: Config) => ({ beat: output(beatOf(config)), answer: input(answerOf(config)) });

/** Enough for both ends to burst at one word a clock. */
const fifoWords = 8;

/**
 * Moves a leg from one port to another through a FIFO, which changes the width. Each channel has a FIFO of its own,
 * addressed by its counts of bytes, so what was read before a retry is still there in the channel's next turn.
 */
export function mover(config: Config) {
  const { lanes, channels } = config;
  const [laneBits, wordBits] = [Math.log2(lanes), Math.log2(fifoWords)];
  const side = cursor(config);
  const ports = { ...unitPorts(), engine: flip(moveLink(config)), ports: Bus.names.map(() => beatLink(config)) };
  return defineModule("sgdma_mover", ports, (io) => {
    const { clk, rst, engine } = io;
    const { start, leg, resumed } = engine;
    const fifo = memory("fifo", { width: 8 * lanes, depth: channels * fifoWords, init: 0 });
    const running = signal("running", 1, { init: 0 });
    const length = signal("length", 16, { init: 0 });
    const eod = signal("eod", 1, { init: 0 });
    const wordAt = (position: Bits): Bits => cat(engine.channel, position.shr(laneBits).resize(wordBits));
    const laneAt = (position: Bits): Bits => position.resize(laneBits).zext(laneBits + 3);

    function answerAt(name: string, end: Struct<typeof End>) {
      const answer = signal(name, answerOf(config));
      const answers = io.ports.map((port) => port.answer.pack());
      answer.assign(pick(end.bus, answers));
      return answer;
    }
    const [read, written] = [answerAt("read", leg.from), answerAt("written", leg.to)];
    const shared = { clk, rst, start, running, length };
    const reader = instance("reader", side, { ...shared, end: leg.from, resumed: resumed.taken, port: read });
    const writer = instance("writer", side, { ...shared, end: leg.to, resumed: resumed.given, port: written });

    // After a fault of the source, what it gave is still delivered.
    reader.stop.assign(engine.stop.or(writer.fault.is("none").not()));
    writer.stop.assign(engine.stop);
    reader.slack.assign(writer.moved.add(fifoWords * lanes).sub(reader.issued));
    // Once all is read, the last beat need not be whole.
    writer.slack.assign(mux(reader.moved.eq(length), fifoWords * lanes, reader.moved.sub(writer.issued)));

    const selected = gather(writer.beat.sel.split(1).map((lane) => lane.repeat(8)));
    const outgoing = fifo.read(wordAt(writer.issued)).shr(laneAt(writer.issued).shl(3)).and(selected);
    const [reading, writing] = [signal("reading", beatOf(config)), signal("writing", beatOf(config))];
    reading.assign({ ...leg.from, ...reader.beat, lock: leg.lock, write: 0, data: 0 });
    writing.assign({ ...leg.to, ...writer.beat, lock: leg.lock, write: 1, data: outgoing });
    Bus.names.forEach((bus, place) => {
      const beat = mux(leg.from.bus.is(bus), reading.pack(), mux(leg.to.bus.is(bus), writing.pack(), 0));
      io.ports[place].beat.assign(beat);
    });

    const fault = signal("fault", Fault);
    fault.assign(mux(reader.fault.gt(writer.fault), reader.fault, writer.fault));
    const interrupted = fault.select(
      { retry: Outcome.lit("retry"), timeout: Outcome.lit("timeout"), error: Outcome.lit("bus_error") },
      Outcome.lit("paused"),
    );
    engine.ended.assign(running.and(reader.busy.or(writer.busy).not()));
    engine.progress.assign({ length, eod, taken: reader.moved, given: writer.moved });
    engine.outcome.assign(mux(writer.moved.eq(length), Outcome.lit("moved"), interrupted));

    clocked({ clock: clk, asyncReset: rst }, () => {
      when(start, () => {
        running.assign(1);
        length.assign(resumed.length);
        eod.assign(resumed.eod);
      }).elseWhen(running, () => {
        when(engine.ended, () => running.assign(0));
        when(read.moved, () => {
          const lane = laneAt(reader.moved);
          const mask = lowLanes(lanes, bytesOf(leg.from.size)).shl(lane);
          fifo.write(wordAt(reader.moved), read.data.shl(lane.shl(3)), { mask });
          when(read.eod, () => {
            length.assign(reader.moving);
            eod.assign(1);
          });
        });
        assert(leg.from.bus.ne(leg.to.bus), "a leg joins two different ports");
      });
    });
  });
}
