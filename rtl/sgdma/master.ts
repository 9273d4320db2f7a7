import {
  assert,
  bitsFor,
  clocked,
  defineModule,
  flip,
  input,
  lit,
  mux,
  priority,
  signal,
  when,
  wire,
  type Bits,
} from "../../sim/index.ts";
import { cycleType } from "../lib/wishbone/bundle.ts";
import { busOrder } from "./lanes.ts";
import { Fault } from "./links.ts";
import { beatLink } from "./mover.ts";
import { sizeCode, type Config } from "./options.ts";
import { masterPorts, unitPorts } from "./ports.ts";

/** A Wishbone master with registered outputs. A burst never pauses: it goes on only while the next beat is certain. */
export function master(config: Config, width: number) {
  const { addressWidth, bigEndian, timeout, lanes } = config;
  const ports = { ...unitPorts(), enable: input(1), bus: masterPorts(addressWidth, width), ...flip(beatLink(config)) };
  return defineModule("sgdma_master", ports, ({ clk, rst, enable, bus, beat, answer }) => {
    const clocking = { clock: clk, asyncReset: rst };

    function watchdog(): Bits<1> {
      const waited = signal("waited", bitsFor(timeout), { init: 0 });
      const waiting = bus.stb.and(bus.ack.or(bus.err, bus.retry).not());
      clocked(clocking, () => waited.assign(mux(waiting, waited.add(1), 0)));
      return waiting.and(waited.eq(timeout - 1));
    }

    const faults = [
      [bus.stb.and(bus.err), Fault.lit("error")],
      [bus.stb.and(bus.retry), Fault.lit("retry")],
      [timeout === 0 ? lit(1, 0) : watchdog(), Fault.lit("timeout")],
      [enable.not(), Fault.lit("disabled")],
    ] as const;
    const moved = wire("moved", bus.stb.and(bus.ack));
    const eod = moved.and(bus.eod, bus.we.not());
    const leaves = wire("leaves", answer.fault.is("none").not().or(eod));
    const free = bus.stb.not().or(moved);
    const promised = moved.and(bus.cti.matches(cycleType.constant, cycleType.incrementing));
    const launched = wire("launched", leaves.not().and(free, beat.valid.or(promised)));
    answer.assign({
      launched,
      moved,
      eod,
      fault: priority(faults, Fault.lit("none")),
      data: busOrder(bus.rdat, 8, beat.size, bigEndian).zext(8 * lanes),
    });

    // An incrementing burst steps by the width of the bus, so narrower beats are classic cycles.
    const bursts = beat.constant.or(beat.size.eq(sizeCode(width)));
    const goesOn = mux(beat.constant, lit(3, cycleType.constant), cycleType.incrementing);

    function own(keep: Bits<1>): void {
      bus.cyc.assign(keep);
      bus.lock.assign(keep.and(beat.lock));
    }

    clocked(clocking, () => {
      when(launched, () => {
        own(lit(1, 1));
        bus.stb.assign(1);
        bus.we.assign(beat.write);
        bus.addr.assign(beat.address.resize(addressWidth));
        bus.sel.assign(busOrder(beat.sel.resize(width / 8), 1, beat.size, bigEndian));
        bus.wdat.assign(busOrder(beat.data.resize(width), 8, beat.size, bigEndian));
        bus.cti.assign(mux(bursts, mux(beat.more, goesOn, cycleType.end), cycleType.classic));
      }).elseWhen(leaves.or(free), () => {
        own(beat.hold.and(leaves.not()));
        bus.stb.assign(0);
      });
      assert(bus.stb.not().or(bus.cyc), "stb is high only within a cycle");
    });
  });
}
