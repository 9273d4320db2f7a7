import { crcStep } from "../../rtl/lib/buses.ts";
import { cat, clocked, defineModule, inout, input, lit, match, memory, mux, select } from "../../sim/index.ts";
import { signal, signals, stateMachine, when, type Bits, type Net } from "../../sim/index.ts";

const ports = { clk: input(1), cmd: inout(1, { pull: "up" }), dat: inout(4, { pull: "up" }) };

/** Takes commands and answers them. Returns the last command, which is whole while `isHeard`. */
function commandLine(clk: Bits<1>, cmd: Net<1>) {
  const state = stateMachine("command_state", ["idle", "listen", "heard", "turn", "answer"]);
  const { frame, left } = signals({ frame: 47, left: 8 }, { init: 0 });
  const [index, argument] = [frame.slice(45, 40), frame.slice(39, 8)];
  const withCrc = (payload: Bits<32>): Bits<47> => {
    const head = cat(lit(2, 0), index, payload);
    return cat(head, crcStep(lit(7, 0), head, { polynomial: 0x09 }).resize(7));
  };
  cmd.drive(frame.msb().or(left.eq(0)), state.is("answer"));
  clocked({ clock: clk }, () => {
    left.assign(left.sub(1));
    state.match({
      idle: () => {
        left.assign(46);
        when(cmd.not(), () => state.assign("listen"));
      },
      listen: () => {
        frame.assign(cat(frame.slice(45, 0), cmd));
        when(left.eq(0), () => state.assign("heard"));
      },
      heard: () => when(index.eq(0), () => state.assign("idle")).otherwise(() => state.assign("turn")),
      turn: () => {
        // The CID is all zeros, and so is its CRC. The OCR says ready and high capacity, and has no CRC.
        const fixed = (payload: number, crc: number) => cat(lit(8, 0x3f), lit(32, payload), lit(7, crc));
        const payload = select(
          index,
          [
            [8, argument],
            [3, 0x1_0500],
          ],
          0x900,
        );
        frame.assign(
          select(
            index,
            [
              [2, fixed(0, 0)],
              [41, fixed(0xc0ff_8000, 0x7f)],
            ],
            withCrc(payload),
          ),
        );
        left.assign(mux(index.eq(2), lit(8, 135), 47));
        state.assign("answer");
      },
      answer: () => {
        frame.assign(frame.shl(1));
        when(left.eq(0), () => state.assign("idle"));
      },
    });
  });
  return { isHeard: state.is("heard"), index, argument };
}

/** A synthesizable, read-only, high-capacity SD card on four lines. It knows CMD17, CMD18 and CMD12, and checks nothing. */
export const cardStandIn = (contents: Uint8Array) =>
  defineModule("card_stand_in", ports, ({ clk, cmd, dat }) => {
    const { isHeard, index, argument } = commandLine(clk, cmd);
    const init = [...contents].flatMap((byte) => [byte >> 4, byte & 15]);
    const nibbles = memory("nibbles", { width: 4, depth: init.length, init });
    const state = stateMachine("data_state", ["idle", "gap", "data", "crc", "end"]);
    const { address, count, goes_on, shown, driving } = signals(
      { address: 24, count: 6, goes_on: 1, shown: 4, driving: 1 },
      { init: 0 },
    );
    const crcs = [0, 1, 2, 3].map((line) => signal(`crc_${line}`, 16, { init: 0 }));
    const send = (nibble: Bits<4>): void => {
      shown.assign(nibble);
      crcs.forEach((crc, line) => crc.assign(crcStep(crc, nibble.bit(line), { polynomial: 0x1021 })));
    };
    dat.drive(shown, driving);
    clocked({ clock: clk }, () => {
      state.match({
        idle: () => driving.assign(0),
        gap: () => {
          count.assign(count.add(1));
          driving.assign(count.all());
          shown.assign(0);
          for (const crc of crcs) crc.assign(0);
          when(count.all(), () => state.assign("data"));
        },
        data: () => {
          send(nibbles.read(address).resize(4));
          address.assign(address.add(1));
          when(address.slice(9, 0).all(), () => state.assign("crc"));
        },
        crc: () => {
          // A CRC that is fed its own top bit shifts out unchanged.
          send(cat(...crcs.map((crc) => crc.msb()).reverse()).resize(4));
          count.assign(count.add(1));
          when(count.eq(15), () => state.assign("end"));
        },
        end: () => {
          shown.assign(15);
          when(goes_on, () => state.assign("gap")).otherwise(() => state.assign("idle"));
        },
      });
      when(isHeard, () =>
        match(index)
          .case(12, () => state.assign("idle"))
          .case([17, 18], () => {
            address.assign(cat(argument.slice(13, 0), lit(10, 0)));
            goes_on.assign(index.eq(18));
            count.assign(0);
            state.assign("gap");
          }),
      );
    });
  });
