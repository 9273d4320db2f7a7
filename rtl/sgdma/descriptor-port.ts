import {
  assert,
  cat,
  clocked,
  defineModule,
  flip,
  input,
  lit,
  output,
  signal,
  stateMachine,
  when,
} from "../../sim/index.ts";
import type { Config } from "./options.ts";
import { descriptorPorts, unitPorts } from "./ports.ts";
import { sgdmaDescriptorMap } from "./registers.ts";
import { descriptorLink } from "./slave.ts";

/** The engine's side of the descriptor memory. */
export const fetchLink = () => ({
  index: output(16),
  /** Held until `fetched`, after which `words` stand until the next fetch. */
  fetch: output(1),
  fetched: input(1),
  words: [input(32), input(32), input(32), input(32)],
  /** Writes the first word back, with its buffer marked as unavailable. */
  release: output(1),
});

const statusBit = 2 ** sgdmaDescriptorMap.table.config0.fields.bd_status.at;

/** Shares the descriptor memory between the engine, which comes first, and the slave. */
export function descriptorPort(config: Config) {
  const ports = {
    ...unitPorts(),
    bd: descriptorPorts(config),
    engine: flip(fetchLink()),
    host: flip(descriptorLink(config)),
  };
  return defineModule("sgdma_descriptor_port", ports, ({ clk, rst, bd, engine, host }) => {
    const state = stateMachine("state", ["idle", "fetch", "host_read", "discard"]);
    const words = engine.words.map((_, place) => signal(`word${place}`, 32, { init: 0 }));
    const arriving = signal("arriving", 2, { init: 0 });
    const unanswered = signal("unanswered", 8, { init: 0 });
    const firstWord = cat(engine.index, lit(2, 0)).resize(bd.raddr.width);

    words.forEach((word, place) => engine.words[place].assign(word));
    engine.fetched.assign(state.is("fetch").and(bd.rval, arriving.all()));
    host.readData.assign(bd.rdat);
    host.done.assign(host.write.and(engine.release.not()).or(host.read.and(state.is("host_read"), bd.rval)));

    clocked({ clock: clk, asyncReset: rst }, () => {
      when(bd.re.ne(bd.rval), () => unanswered.assign(unanswered.add(bd.re.zext(8)).sub(bd.rval.zext(8))));
      state.match({
        idle: () => {
          bd.re.assign(engine.fetch.or(host.read));
          when(engine.fetch, () => {
            bd.raddr.assign(firstWord);
            state.assign("fetch");
          }).elseWhen(host.read, () => {
            bd.raddr.assign(host.address);
            state.assign("host_read");
          });
        },
        fetch: () => {
          when(bd.raddr.slice(1, 0).all(), () => bd.re.assign(0)).otherwise(() => bd.raddr.assign(bd.raddr.add(1)));
          when(bd.rval, () => {
            words.forEach((word, place) => when(arriving.eq(place), () => word.assign(bd.rdat)));
            arriving.assign(arriving.add(1));
          });
          when(engine.fetched, () => state.assign("idle"));
        },
        host_read: () =>
          when(bd.rval.or(host.read.not()), () => {
            bd.re.assign(0);
            state.assign("discard");
          }),
        // A read that was held for several clocks gets as many answers.
        discard: () => when(unanswered.eq(0), () => state.assign("idle")),
      });

      bd.we.assign(engine.release.or(host.write));
      when(engine.release, () => {
        bd.waddr.assign(firstWord);
        bd.wdat.assign(words[0].and(lit(32, statusBit).not()));
      }).elseWhen(host.write, () => {
        bd.waddr.assign(host.address);
        bd.wdat.assign(host.writeData);
      });
      assert(bd.rval.not().or(bd.re, unanswered.any()), "bd_rval answers a clock of bd_re");
    });
  });
}
