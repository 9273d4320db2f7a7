import {
  anyOf,
  cat,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  pick,
  signal,
  signals,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import { synchronise } from "../../lib/bit-synchroniser.ts";
import { priorityEncode } from "../../lib/pickers.ts";
import { registerMap, type RegisterMap } from "../../lib/registers/map.ts";
import { interruptEntry } from "../cpu/instructions.ts";
import { bankOf, unitPorts } from "./peripheral.ts";

const vector = (offset: number, of: string) =>
  ({ offset, width: 16, reset: interruptEntry, doc: `ZPUng's handler for ${of}` }) as const;
const channelOf = (source: number) =>
  ({ at: 2 * source, width: 2, reset: source, doc: `The channel of source ${source}` }) as const;

export const sicRegisters = registerMap(
  "sic",
  { width: 32, size: 0x80 },
  {
    imask: { offset: 0x00, width: 4, doc: "The sources that are enabled" },
    ilat: { offset: 0x04, width: 4, access: "ro", doc: "The sources that have been high" },
    ilat_w1c: { offset: 0x04, width: 4, access: "strobe", doc: "A 1 clears that bit of ILAT" },
    ipend: { offset: 0x08, width: 4, access: "ro", doc: "The channels that are pending" },
    ipend_w1c: { offset: 0x08, width: 4, access: "strobe", doc: "A 1 clears that bit of IPEND" },
    iar: {
      offset: 0x0c,
      fields: {
        irqch0_sel: channelOf(0),
        irqch1_sel: channelOf(1),
        irqch2_sel: channelOf(2),
        irqch3_sel: channelOf(3),
      },
    },
    iv0: vector(0x10, "channel 0, the most urgent"),
    iv1: vector(0x14, "channel 1"),
    iv2: vector(0x18, "channel 2"),
    iv3: vector(0x1c, "channel 3"),
    ev0: vector(0x20, "the nmi pin"),
  },
);

export const sourceCount = 4;

const ports = {
  ...unitPorts,
  sources: input(sourceCount),
  nmi: input(1),
  interrupt: output(1),
  override: output(1),
  vector: output(16),
  /** From ZPUng: a handler starts, and one ends. */
  acknowledge: input(1),
  rearm: input(1),
  /** For testbenches: the core ignores the present request; the sources that would replace it; one is on its way. */
  spent: input(1),
  open_sources: output(sourceCount),
  requesting: output(1),
};

/** The bits under the lowest one that is set; all if none is. */
const belowLowest = <W extends number>(bits: Bits<W>): Bits<W> => bits.sub(1).and(bits.not());
const word = (bits: readonly Bits<1>[]): Bits => cat(...bits.toReversed());

/** The system interrupt controller. Level 0 is the `nmi` pin, and levels 1 to 4 are the channels. */
export const interruptController = (map: RegisterMap) =>
  defineModule("zpu_sic", ports, (io) => {
    const clocking = { clock: io.clk, reset: io.rst };
    const { regs, readData, applyBus } = bankOf<typeof sicRegisters>(map, io.bus);
    const { iar } = regs;
    const [mask, latched, pending] = [regs.imask.value, regs.ilat.value, regs.ipend.value];
    const channels = [iar.irqch0_sel, iar.irqch1_sel, iar.irqch2_sel, iar.irqch3_sel];
    io.read_data.assign(readData);

    const nmi = synchronise("nmi", io.nmi, clocking);
    const inService = signal("in_service", 5, { init: 0 });
    const moreUrgent = wire("more_urgent", belowLowest(inService));
    const requests = wire("requests", mux(nmi, 1, cat(pending, lit(1, 0))).and(moreUrgent));
    const level = wire("level", priorityEncode(requests).index);
    const before = signals({ was_requesting: 1, last_level: level.width }, { init: 0 });
    // The small core needs to see the line low between two requests.
    io.interrupt.assign(requests.any().and(before.was_requesting.not().or(level.eq(before.last_level))));
    io.override.assign(io.interrupt.and(inService.any()));
    io.vector.assign(
      pick(
        level,
        [regs.ev0, regs.iv0, regs.iv1, regs.iv2, regs.iv3].map(({ value }) => value),
      ),
    );

    const openChannels = moreUrgent.slice(4, 1).and(belowLowest(pending));
    io.open_sources.assign(mask.and(word(channels.map((channel) => openChannels.bit(channel)))));
    io.requesting.assign(requests.any().and(io.spent.not()).or(latched.and(io.open_sources).any()));

    function latchAndRoute(): void {
      const enabled = latched.and(mask);
      const raised = channels.map((channel, source) => enabled.bit(source).zext(4).shl(channel));
      const stillPending = pending.and(regs.ipend_w1c.value.not());
      pending.assign(
        stillPending.or(
          lit(4, 0)
            .or(...raised)
            .and(pending.not()),
        ),
      );
      // Where sources share a channel, the handler needs their latches to tell them apart.
      const handedOn = channels.map((channel, source) => {
        const sharers = channels.flatMap((other, at) => (at === source ? [] : [mask.bit(at).and(other.eq(channel))]));
        return mask.bit(source).and(stillPending.bit(channel), anyOf(sharers).not());
      });
      latched.assign(latched.and(regs.ilat_w1c.value.not()).or(io.sources).and(word(handedOn).not()));
    }

    clocked(clocking, () => {
      applyBus();
      when(io.sources.or(latched, pending).any(), latchAndRoute);
      before.was_requesting.assign(requests.any());
      before.last_level.assign(level);
      when(io.acknowledge, () => inService.assign(inService.or(lit(5, 1).shl(level)))).elseWhen(io.rearm, () =>
        inService.assign(inService.and(inService.sub(1))),
      );
    });
  });
