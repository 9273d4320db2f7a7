import {
  bitsFor,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  signals,
  when,
  type Module,
  type PortSpec,
} from "../../sim/index.ts";
import { checkRange } from "./options.ts";

/** The options of `spiMaster`. */
export interface SpiMasterOptions<W extends number> {
  /** The bits of the longest frame. */
  readonly width: W;
  /** 8 by default. */
  readonly dividerWidth?: number;
  /** Takes `miso` as a bit ends, not on the edge in its middle: for a `miso` that passes flip-flops first. */
  readonly sampleLate?: boolean;
}

/** The ports of `spiMaster`. The settings must hold while it is `busy`. */
export type SpiMasterPorts<W extends number> = {
  readonly clk: PortSpec<"input", [1]>;
  readonly rst: PortSpec<"input", [1]>;
  /** Half a period of `sck` lasts this many clocks, plus 1. */
  readonly divider: PortSpec<"input", [number]>;
  /** The bits of a frame, minus 1; by default the full width. */
  readonly last_bit: PortSpec<"input", [number]>;
  readonly cpol: PortSpec<"input", [1]>;
  readonly cpha: PortSpec<"input", [1]>;
  readonly lsb_first: PortSpec<"input", [1]>;
  /** Takes `tx_data` and begins the first bit. It is ignored while `busy`. */
  readonly start: PortSpec<"input", [1]>;
  /** Right-aligned, like `rx_data`. */
  readonly tx_data: PortSpec<"input", [W]>;
  /** Cleared by `start`, and complete once `busy` is low. */
  readonly rx_data: PortSpec<"output", [W]>;
  readonly busy: PortSpec<"output", [1]>;
  /** High in the last clock of the last bit. */
  readonly done: PortSpec<"output", [1]>;
  readonly sck: PortSpec<"output", [1]>;
  /** 1 while idle. */
  readonly mosi: PortSpec<"output", [1]>;
  readonly miso: PortSpec<"input", [1]>;
};

/**
 * The shift engine of an SPI master; chip selects are its user's. `mosi` changes as a bit starts, and `sck` is
 * `cpol ^ cpha` in the bit's first half and the inverse in its second.
 */
export function spiMaster<W extends number>({
  width,
  dividerWidth = 8,
  sampleLate = false,
}: SpiMasterOptions<W>): Module<SpiMasterPorts<W>> {
  const indexWidth = bitsFor(checkRange("the width of an SPI master", width, 2, 1024) - 1);
  const option = input(1, { default: 0 });
  const ports: SpiMasterPorts<W> = {
    clk: input(1),
    rst: input(1),
    divider: input(checkRange("the dividerWidth of an SPI master", dividerWidth, 1, 32)),
    last_bit: input(indexWidth, { default: width - 1 }),
    cpol: option,
    cpha: option,
    lsb_first: option,
    start: input(1),
    tx_data: input(width),
    rx_data: output(width, { init: 0 }),
    busy: output(1, { init: 0 }),
    done: output(1),
    sck: output(1),
    mosi: output(1, { init: 1 }),
    miso: input(1),
  };
  return defineModule("spi_master", ports, (io) => {
    // `away` is high while sck is off its idle level. It is a register, so that sck has no glitches.
    const {
      timer,
      word,
      index,
      second_half: secondHalf,
      away,
    } = signals(
      { timer: dividerWidth, word: io.tx_data.width, index: indexWidth, second_half: 1, away: 1 },
      { init: 0 },
    );
    const first = mux(io.lsb_first, 0, io.last_bit);
    const next = mux(io.lsb_first, index.add(1), index.sub(1));
    const isLast = index.eq(mux(io.lsb_first, io.last_bit, 0));
    io.sck.assign(io.cpol.xor(away));
    io.done.assign(io.busy.and(secondHalf, isLast, timer.eq(0)));

    function endHalf(): void {
      timer.assign(io.divider);
      secondHalf.assign(secondHalf.not());
      away.assign(away.not());
      when(secondHalf.eq(Number(sampleLate)).and(io.miso), () =>
        io.rx_data.assign(io.rx_data.or(lit(width, 1).shl(index))),
      );
      when(secondHalf.and(isLast), () => {
        io.busy.assign(0);
        io.mosi.assign(1);
        away.assign(0);
      }).elseWhen(secondHalf, () => {
        index.assign(next);
        io.mosi.assign(word.bit(next));
      });
    }

    clocked({ clock: io.clk, reset: io.rst }, () => {
      when(io.busy, () => when(timer.any(), () => timer.assign(timer.sub(1))).otherwise(endHalf)).elseWhen(
        io.start,
        () => {
          io.busy.assign(1);
          io.rx_data.assign(0);
          io.mosi.assign(io.tx_data.bit(first));
          word.assign(io.tx_data);
          index.assign(first);
          timer.assign(io.divider);
          away.assign(io.cpha);
        },
      );
    });
  });
}
