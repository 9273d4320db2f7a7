import { cat, clocked, defineModule, flip, input, lit, mux, output } from "../../sim/index.ts";
import { signal, signals, stateMachine, when, wire } from "../../sim/index.ts";
import { crcStep } from "../lib/crc.ts";
import { stream } from "../lib/stream.ts";
import { cardSidePorts, CommandFaults, Request } from "./stages.ts";

const ports = {
  ...cardSidePorts,
  /** `data` stays until the result has been given. */
  request: flip(stream(Request)),
  finished: output(1, { init: 0 }),
  faults: output(CommandFaults, { init: 0 }),
  /** The payload, with the last bit received lowest. It stays until the next response. */
  response: output(120, { init: 0 }),
  /** With `rise`: the data engine may begin. */
  starts_data: output(1),
  cmd_in: input(1),
  dat0_in: input(1),
  cmd: output(1),
  drives_cmd: output(1),
};

/** The longest that a card may take to answer, and the rest that it needs afterwards. */
const [answerClocks, restClocks] = [64, 8];
/** The rest of a command, the longest wait, a long response, and the rest after it. */
const longestExchange = 47 + answerClocks + 136 + restClocks;

/**
 * Sends a command and takes its response. A time-out is reported when it happens, but the exchange then runs on unseen
 * to its end, so that no frame is cut short and the next command never meets a late answer on the line.
 */
export const commandEngine = defineModule("sd_command_engine", ports, (io) => {
  const state = stateMachine("state", ["idle", "send", "await_response", "receive", "busy", "rest"]);
  const { frame, crc, left, patience, is_timed, abandoned, index } = signals(
    { frame: 40, crc: 7, left: 8, patience: 16, is_timed: 1, abandoned: 1, index: 6 },
    { init: 0 },
  );
  const { responds, long } = signals({ responds: 1, long: 1 }, { init: 0 });
  const request = io.request.data;
  // `left` counts the bits after this one: the last eight of any frame are the CRC and the end bit.
  const isEnd = left.eq(0);
  const inBody = wire("in_body", left.ge(8));
  const expires = wire("expires", is_timed.and(patience.eq(0)));
  const isLive = wire("is_live", abandoned.or(expires).not());
  const enter = (next: "await_response" | "busy" | "rest", clocks: number): void => {
    state.assign(next);
    left.assign(clocks);
  };

  // It outlives a reset, after which the card may still answer the command that was cut off.
  const lineInUse = signal("line_in_use", 1, { init: 0 });
  clocked({ clock: io.clk }, () =>
    when(io.rise.and(state.is("send", "rest")), () => lineInUse.assign(state.is("rest").and(isEnd).not())),
  );

  io.request.ready.assign(io.rise.and(state.is("idle"), lineInUse.not()));
  io.drives_cmd.assign(state.is("send"));
  io.cmd.assign(mux(inBody, frame.msb(), crc.msb().or(isEnd)).or(io.drives_cmd.not()));
  const isReleased = state.is("busy").and(isEnd, io.dat0_in.or(request.check_busy.not()));
  // Read data may begin before the response has ended.
  const mayStart = mux(request.write, isReleased.and(io.faults.pack().eq(0)), state.is("send").and(isEnd));
  io.starts_data.assign(request.has_data.and(isLive, mayStart));

  const endExchange = (): void => {
    is_timed.assign(0);
    // A card may take two clocks to show that it is busy.
    when(isLive, () => enter("busy", 2)).otherwise(() => enter("rest", restClocks));
  };

  clocked({ clock: io.clk, asyncReset: io.rst }, () => {
    io.finished.assign(0);
    when(io.rise, () => {
      when(isEnd.not(), () => left.assign(left.sub(1)));
      when(is_timed, () => patience.assign(patience.sub(1)));
      state.match({
        idle: () =>
          when(lineInUse, () => enter("rest", longestExchange)).elseWhen(io.request.valid, () => {
            frame.assign(cat(lit(2, 1), request.index, request.argument));
            crc.assign(0);
            left.assign(47);
            patience.assign(request.timeout);
            is_timed.assign(1);
            abandoned.assign(0);
            responds.assign(request.responds);
            long.assign(request.long);
            io.faults.assign(0);
            state.assign("send");
          }),
        send: () => {
          frame.assign(frame.shl(1));
          crc.assign(crcStep(crc, io.cmd, { polynomial: 0x09 }));
          when(isEnd, () => when(responds, () => enter("await_response", answerClocks)).otherwise(endExchange));
        },
        await_response: () =>
          when(io.cmd_in.not(), () => {
            crc.assign(0);
            left.assign(mux(long, lit(8, 134), 46));
            state.assign("receive");
          }).elseWhen(isEnd.and(abandoned), () => enter("rest", restClocks)),
        receive: () => {
          const inHeader = left.ge(mux(long, lit(8, 128), 40));
          when(inHeader, () => index.assign(cat(index.slice(4, 0), io.cmd_in))).elseWhen(inBody, () =>
            io.response.assign(cat(io.response.slice(118, 0), io.cmd_in)),
          );
          when(inHeader.and(long).not(), () => crc.assign(crcStep(crc, io.cmd_in, { polynomial: 0x09 })));
          when(isEnd, () => {
            when(isLive, () => {
              io.faults.crc.assign(request.check_crc.and(crc.any().or(io.cmd_in.not())));
              io.faults.index.assign(request.check_index.and(index.ne(request.index)));
            });
            endExchange();
          });
        },
        busy: () =>
          when(isReleased, () => {
            io.finished.assign(1);
            enter("rest", restClocks - 4);
          }),
        rest: () => when(isEnd, () => state.assign("idle")),
      });
      when(expires, () => {
        is_timed.assign(0);
        abandoned.assign(1);
        io.faults.timeout.assign(1);
        io.finished.assign(1);
      });
    });
  });
});
