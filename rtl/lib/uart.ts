import {
  cat,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  signal,
  signals,
  stateMachine,
  when,
  type Bits,
  type Module,
  type PortSpec,
} from "../../sim/index.ts";
import { checkRange } from "./options.ts";

/** The frame, set at run time; on an instance it is 8N1 by default. Change it only between frames. */
export type UartFormat = {
  /** A bit lasts this many clocks, plus 1. */
  readonly divider: PortSpec<"input", [number]>;
  /** The number of data bits, from 5 to 9. */
  readonly size: PortSpec<"input", [4]>;
  readonly parity: PortSpec<"input", [1]>;
  readonly odd: PortSpec<"input", [1]>;
};

type Common = UartFormat & { readonly clk: PortSpec<"input", [1]>; readonly rst: PortSpec<"input", [1]> };

const commonPorts = (dividerWidth: number): Common => ({
  clk: input(1),
  rst: input(1),
  divider: input(checkRange("the dividerWidth of a UART", dividerWidth, 1, 32)),
  size: input(4, { default: 8 }),
  parity: input(1, { default: 0 }),
  odd: input(1, { default: 0 }),
});

/** The ports of `uartTransmitter`. */
export type UartTransmitterPorts = Common & {
  readonly two_stop: PortSpec<"input", [1]>;
  /** Takes `data` and begins the start bit. It is ignored while `busy`. */
  readonly start: PortSpec<"input", [1]>;
  /** Right-aligned; bits above `size` are ignored. */
  readonly data: PortSpec<"input", [9]>;
  readonly busy: PortSpec<"output", [1]>;
  /** High in the last clock of the last stop bit. */
  readonly done: PortSpec<"output", [1]>;
  readonly tx: PortSpec<"output", [1]>;
};

/** Sends frames, lowest bit first. `divider` has 16 bits by default. */
export function uartTransmitter({
  dividerWidth = 16,
}: { readonly dividerWidth?: number } = {}): Module<UartTransmitterPorts> {
  const ports = {
    ...commonPorts(dividerWidth),
    two_stop: input(1, { default: 0 }),
    start: input(1),
    data: input(9),
    busy: output(1),
    done: output(1),
    tx: output(1, { init: 1 }),
  };
  return defineModule("uart_transmitter", ports, (io) => {
    const state = stateMachine("state", ["idle", "data", "parity", "stop", "last_stop"]);
    const { timer, shifter, left, check } = signals(
      { timer: dividerWidth, shifter: 9, left: 4, check: 1 },
      { init: 0 },
    );
    const stopState = (): void =>
      when(io.two_stop, () => state.assign("stop")).otherwise(() => state.assign("last_stop"));
    const beginStop = (): void => {
      io.tx.assign(1);
      stopState();
    };
    io.busy.assign(state.is("idle").not());
    io.done.assign(state.is("last_stop").and(timer.eq(0)));

    const nextBit = (): void =>
      state.match({
        // The start bit passes in this state too.
        data: () =>
          when(left.any(), () => {
            io.tx.assign(shifter.bit(0));
            check.assign(check.xor(shifter.bit(0)));
            shifter.assign(shifter.shr(1));
            left.assign(left.sub(1));
          })
            .elseWhen(io.parity, () => {
              io.tx.assign(check);
              state.assign("parity");
            })
            .otherwise(beginStop),
        parity: beginStop,
        stop: () => state.assign("last_stop"),
        last_stop: () => state.assign("idle"),
      });

    clocked({ clock: io.clk, reset: io.rst }, () => {
      when(state.is("idle"), () =>
        when(io.start, () => {
          io.tx.assign(0);
          timer.assign(io.divider);
          shifter.assign(io.data);
          left.assign(io.size);
          check.assign(io.odd);
          state.assign("data");
        }),
      )
        .elseWhen(timer.any(), () => timer.assign(timer.sub(1)))
        .otherwise(() => {
          timer.assign(io.divider);
          nextBit();
        });
    });
  });
}

/** The ports of `uartReceiver`. */
export type UartReceiverPorts = Common & {
  readonly rx: PortSpec<"input", [1]>;
  /** High for one clock, after the middle of the first stop bit, with or without errors. */
  readonly valid: PortSpec<"output", [1]>;
  /** Right-aligned. It and the two errors hold until the next `valid`. */
  readonly data: PortSpec<"output", [9]>;
  readonly parity_error: PortSpec<"output", [1]>;
  /** The stop bit was low. */
  readonly framing_error: PortSpec<"output", [1]>;
  /** High for one clock if the line was high again in the middle of a start bit. */
  readonly false_start: PortSpec<"output", [1]>;
  /** The data bits of this frame that are yet to be sampled; 0 outside them. */
  readonly bits_left: PortSpec<"output", [4]>;
  readonly busy: PortSpec<"output", [1]>;
};

/** The options of `uartReceiver`. */
export interface UartReceiverOptions {
  /** 16 by default. */
  readonly dividerWidth?: number;
  /** The flip-flops that `rx` passes; 2 by default. */
  readonly stages?: number;
}

/** Starts on a falling edge, and samples each bit once, in its middle. A bit must last at least 2 clocks. */
export function uartReceiver({ dividerWidth = 16, stages = 2 }: UartReceiverOptions = {}): Module<UartReceiverPorts> {
  checkRange("the stages of a UART receiver", stages, 0, 8);
  const flag = output(1, { init: 0 });
  const ports = {
    ...commonPorts(dividerWidth),
    rx: input(1),
    valid: flag,
    data: output(9, { init: 0 }),
    parity_error: flag,
    framing_error: flag,
    false_start: flag,
    bits_left: output(4),
    busy: output(1),
  };
  return defineModule("uart_receiver", ports, (io) => {
    const state = stateMachine("state", ["idle", "start", "data", "parity", "stop"]);
    const { timer, shifter, left, check } = signals(
      { timer: dividerWidth, shifter: 9, left: 4, check: 1 },
      { init: 0 },
    );
    // These start low, so that a line which is low from reset on is no start bit.
    const delayed = Array.from({ length: stages + 1 }, (_, stage) => signal(`rx_${stage}`, 1, { init: 0 }));
    const chain: Bits<1>[] = [io.rx, ...delayed];
    const [line, before] = chain.slice(-2);
    io.bits_left.assign(mux(state.is("data"), left, 0));
    io.busy.assign(state.is("idle").not());

    const sample = (): void =>
      state.match({
        start: () => {
          io.false_start.assign(line);
          left.assign(io.size);
          check.assign(io.odd);
          when(line, () => state.assign("idle")).otherwise(() => state.assign("data"));
        },
        data: () => {
          shifter.assign(cat(line, shifter.slice(8, 1)));
          check.assign(check.xor(line));
          left.assign(left.sub(1));
          when(left.eq(1), () => when(io.parity, () => state.assign("parity")).otherwise(() => state.assign("stop")));
        },
        parity: () => {
          check.assign(check.xor(line));
          state.assign("stop");
        },
        stop: () => {
          io.valid.assign(1);
          io.data.assign(shifter.shr(lit(4, 9).sub(io.size)));
          io.parity_error.assign(mux(io.parity, check, 0));
          io.framing_error.assign(line.not());
          state.assign("idle");
        },
      });

    clocked({ clock: io.clk, reset: io.rst }, () => {
      delayed.forEach((stage, place) => stage.assign(chain[place]));
      io.valid.assign(0);
      io.false_start.assign(0);
      when(state.is("idle"), () =>
        when(before.and(line.not()), () => {
          // The edge was seen up to a clock late, and the timer's last count takes another.
          timer.assign(io.divider.sub(1).shr(1));
          state.assign("start");
        }),
      )
        .elseWhen(timer.any(), () => timer.assign(timer.sub(1)))
        .otherwise(() => {
          timer.assign(io.divider);
          sample();
        });
    });
  });
}
