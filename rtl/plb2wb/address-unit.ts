import { defineModule, input, lit, mux, output, pick, select, wire, type Bits } from "../../sim/index.ts";
import type { Config } from "./options.ts";
import { Job, Kind, Phase } from "./transfer.ts";

const size = { single: 0b0000, line4: 0b0001, line8: 0b0010, line16: 0b0011, wordBurst: 0b1010 };
const memoryTypes = [0b000, 0b110];

/** The address phase of one direction, as the address unit sees it. */
export const admission = {
  takes_primary: input(1),
  takes_secondary: input(1),
  primary: output(1),
  secondary: output(1),
};

const holds = ({ base, high }: Config["window"], address: Bits<32>): Bits<1> => address.sub(base).le(high - base);

/** Decodes a request, and acknowledges it in the same clock if there is room. Jobs are queued in that order. */
export function addressUnit(config: Config) {
  const ports = {
    rst: input(1),
    pavalid: input(1),
    savalid: input(1),
    address: input(32),
    rnw: input(1),
    be: input(config.dataWidth / 8),
    size: input(4),
    type: input(3),
    master: input(4),
    addrack: output(1),
    wait: output(1),
    read: admission,
    write: admission,
    phase: output(Phase),
    jobs: { room: input(1), push: output(1), job: output(Job) },
  };
  return defineModule("plb2wb_address_unit", ports, (io) => {
    const groups = io.be.split(4).toReversed();
    const [burstLast] = groups;
    const isLine = wire("is_line", io.size.matches(size.line4, size.line8, size.line16));
    const isBurst = wire("is_burst", io.size.eq(size.wordBurst).and(burstLast.ne(0)));
    const isSingle = io.size.eq(size.single);
    const known = io.type.matches(memoryTypes).and(config.burstsAndLines ? isSingle.or(isLine, isBurst) : isSingle);
    const status = wire("status", holds(config.status, io.address));
    const hit = wire("hit", known.and(status.or(holds(config.window, io.address)), io.rst.not()));
    const admitted = wire("admitted", hit.and(status.or(io.jobs.room)));

    for (const [side, wanted] of [
      [io.read, io.rnw],
      [io.write, io.rnw.not()],
    ] as const) {
      side.primary.assign(io.pavalid.and(admitted, wanted, side.takes_primary));
      side.secondary.assign(config.pipelining ? io.savalid.and(admitted, wanted, side.takes_secondary) : 0);
    }
    io.addrack.assign(io.read.primary.or(io.read.secondary, io.write.primary, io.write.secondary));
    io.wait.assign(io.pavalid.and(hit, io.addrack.not()));

    const last = select(
      io.size,
      [
        [size.line4, 3],
        [size.line8, 7],
        [size.line16, 15],
        [size.wordBurst, burstLast],
      ],
      lit(4, 0),
    );
    const named = io.address.slice(31, 2);
    const transfer = {
      kind: mux(isLine, Kind.lit("line"), mux(isBurst, Kind.lit("burst"), Kind.lit("single"))),
      // A line read starts at the word that it names, and a line write at the first.
      word: mux(isLine.and(io.rnw.not()), named.and(last.zext(30).not()), named),
      last,
      master: io.master,
    };
    const lanes = mux(isSingle, pick(named.resize(Math.log2(groups.length)), groups), 0b1111);
    io.phase.assign({ ...transfer, status, lost: 0 });
    io.jobs.job.assign({ ...transfer, read: io.rnw, lanes });
    io.jobs.push.assign(io.addrack.and(status.not()));
  });
}
