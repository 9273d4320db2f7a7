import {
  clocked,
  defineModule,
  flip,
  input,
  mux,
  output,
  pick,
  signal,
  when,
  type Bits,
  type Inside,
} from "../../sim/index.ts";
import { roundRobin } from "../lib/pickers.ts";
import { contestLink } from "./control.ts";
import { gather } from "./lanes.ts";
import type { Config } from "./options.ts";
import { unitPorts } from "./ports.ts";

/** The channel that is next. It is chosen during the turn before, so that taking it costs no clock. */
export const choiceLink = ({ channelBits }: Config) => ({
  valid: output(1),
  channel: output(channelBits, { init: 0 }),
  take: input(1),
});

const arbiterPorts = (config: Config) => ({
  ...unitPorts(),
  contest: flip(contestLink(config)),
  choice: choiceLink(config),
});
type Io = Inside<ReturnType<typeof arbiterPorts>>;

/** What a way of choosing does on a clock edge. */
interface Policy {
  choose(): void;
  taken(): void;
  restart(): void;
}

const after = (requests: Bits, last: Bits): Bits => roundRobin(requests, last).index.resize(last.width);

function simple({ contest, choice }: Io): Policy {
  const top = contest.requests.width - 1;
  const last = signal("last", choice.channel.width, { init: top });
  return {
    choose: () => choice.channel.assign(after(contest.requests, last)),
    taken: () => last.assign(choice.channel),
    restart: () => last.assign(top),
  };
}

/** A round robin in each group, and one among the groups that have turns left in this round. */
function weighted({ contest, choice }: Io): Policy {
  const top = contest.requests.width - 1;
  const groups = contest.shares.split(4).map((share, number) => ({
    share,
    requests: contest.requests.and(gather(contest.groups.split(2).map((group) => group.eq(number)))),
    last: signal(`last${number}`, choice.channel.width, { init: top }),
    used: signal(`used${number}`, 4, { init: 0 }),
  }));
  const lastGroup = signal("last_group", 2, { init: 3 });
  const group = signal("group", 2, { init: 0 });
  const newRound = signal("new_round", 1, { init: 0 });
  const asking = gather(groups.map(({ requests }) => requests.any()));
  const owed = asking.and(gather(groups.map(({ used, share }) => used.lt(share))));
  const entitled = asking.and(gather(groups.map(({ share }) => share.any())));
  return {
    choose() {
      const winner = after(mux(owed.any(), owed, mux(entitled.any(), entitled, asking)), lastGroup);
      const candidates = groups.map(({ requests, last }) => after(requests, last));
      group.assign(winner);
      newRound.assign(owed.any().not());
      choice.channel.assign(pick(winner, candidates));
    },
    taken() {
      lastGroup.assign(group);
      groups.forEach(({ used, last }, number) => {
        when(group.eq(number), () => {
          used.assign(mux(newRound, 1, used.add(1)));
          last.assign(choice.channel);
        }).elseWhen(newRound, () => used.assign(0));
      });
    },
    restart() {
      lastGroup.assign(3);
      for (const { used, last } of groups) {
        used.assign(0);
        last.assign(top);
      }
    },
  };
}

export function arbiter(config: Config) {
  return defineModule("sgdma_arbiter", arbiterPorts(config), (io) => {
    const { contest, choice } = io;
    const policy = { simple, weighted }[config.arbiter](io);
    const chosen = signal("chosen", 1, { init: 0 });
    // The choice is a clock old, and its channel may have finished since.
    choice.valid.assign(chosen.and(contest.requests.bit(choice.channel)));
    clocked({ clock: io.clk, asyncReset: io.rst }, () => {
      chosen.assign(contest.requests.any());
      when(contest.enable.not(), () => policy.restart())
        .elseWhen(choice.take, () => policy.taken())
        .elseWhen(contest.requests.any(), () => policy.choose());
    });
  });
}
