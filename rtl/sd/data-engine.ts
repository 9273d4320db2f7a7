import { anyOf, cat, clocked, defineModule, input, lit, mux, output } from "../../sim/index.ts";
import { signal, signals, stateMachine, when, wire } from "../../sim/index.ts";
import { crcStep } from "../lib/crc.ts";
import { cardSidePorts, DataFaults, ReceivedWord, Transfer } from "./stages.ts";

const ports = {
  ...cardSidePorts,
  start: input(1),
  transfer: input(Transfer),
  /** It stays high until the reset that follows every transfer. */
  finished: output(1),
  faults: output(DataFaults, { init: 0 }),
  /** `primed`: the FIFO is full, or has all that is left. */
  source: { word: input(32), empty: input(1), primed: input(1), take: output(1) },
  sink: { data: output(ReceivedWord, { init: 0 }), full: input(1), put: output(1, { init: 0 }) },
  dat_in: input(4),
  dat: output(4),
  drives_dat: output(1),
};

/** A CRC status token begins two clocks after the block; a card that is later than this is taken for absent. */
const tokenPatience = 8;
/** Status 010 and the end bit. */
const acceptedToken = 0b0101;

/** Frames blocks on one or four lines, in either direction. Bytes are packed into words across the ends of blocks. */
export const dataEngine = defineModule("sd_data_engine", ports, (io) => {
  const state = stateMachine("state", [
    ...(["idle", "prime", "start_bit", "payload", "crc", "end_bit"] as const),
    ...(["await_token", "token", "busy", "finished"] as const),
  ]);
  const transfer = signal("current", Transfer, { init: 0 });
  const { write, wide, block_count: blocksLeft, offset: lane } = transfer;
  const { bytes_left, bit, left, shifted } = signals({ bytes_left: 12, bit: 3, left: 4, shifted: 7 }, { init: 0 });
  const crcs = [0, 1, 2, 3].map((line) => signal(`crc${line}`, 16, { init: 0 }));
  const dat0 = io.dat_in.bit(0);
  const endsByte = wire("ends_byte", mux(wide, bit.bit(2), bit.all()));
  const endsBlock = wire("ends_block", bytes_left.eq(1));
  const endsWord = wire("ends_word", lane.all().or(endsBlock.and(blocksLeft.eq(0))));
  const unused = wire("unused_lines", mux(wide, lit(4, 0), 0b1110));

  const nibble = io.source.word.shl(cat(lane, bit)).slice(31, 28);
  // After an underrun the CRC is inverted, so that the card refuses the block.
  const check = cat(...crcs.map((crc) => crc.msb()).toReversed());
  const payload = mux(wide, nibble, nibble.shr(3));
  const sent = state.select({ start_bit: lit(4, 0), payload, crc: check.xor(io.faults.fifo.repeat(4)) }, 15);
  io.dat.assign(sent.or(unused));
  io.drives_dat.assign(write.and(state.is("start_bit", "payload", "crc", "end_bit")));
  io.source.take.assign(io.rise.and(write, state.is("payload"), endsByte, endsWord));
  io.finished.assign(state.is("finished"));

  const stepCrcs = (lines: typeof payload): void =>
    crcs.forEach((crc, line) => crc.assign(crcStep(crc, lines.bit(line), { polynomial: 0x1021 })));
  const enter = (next: "prime" | "crc" | "await_token" | "token" | "busy", clocks: number): void => {
    state.assign(next);
    left.assign(clocks - 1);
  };
  const endBlock = (hasFailed: typeof dat0): void => {
    blocksLeft.assign(blocksLeft.sub(1));
    when(hasFailed.or(blocksLeft.eq(0)), () => state.assign("finished"))
      .elseWhen(write, () => enter("prime", 2))
      .otherwise(() => state.assign("start_bit"));
  };
  const receive = (): void => {
    const byte = mux(wide, cat(shifted.slice(3, 0), io.dat_in), cat(shifted, dat0));
    shifted.assign(byte.slice(6, 0));
    when(endsByte, () => {
      io.sink.data.word.split(8).forEach((part, place) =>
        when(lane.eq(3 - place), () => {
          part.assign(byte);
          io.sink.data.sel.bit(place).assign(1);
        }),
      );
      io.sink.put.assign(endsWord);
    });
  };

  clocked({ clock: io.clk, asyncReset: io.rst }, () => {
    when(io.rise, () => {
      when(left.any(), () => left.assign(left.sub(1)));
      state.match({
        idle: () =>
          when(io.start, () => {
            transfer.assign(io.transfer);
            when(io.transfer.write, () => enter("prime", 2)).otherwise(() => state.assign("start_bit"));
          }),
        prime: () =>
          when(dat0.not(), () => left.assign(1)).elseWhen(left.eq(0).and(io.source.primed), () =>
            state.assign("start_bit"),
          ),
        start_bit: () =>
          when(write.or(dat0.not()), () => {
            bytes_left.assign(transfer.block_size);
            for (const crc of crcs) crc.assign(0);
            state.assign("payload");
          }),
        payload: () => {
          stepCrcs(mux(write, payload, io.dat_in));
          bit.assign(bit.add(mux(wide, lit(3, 4), 1)));
          when(write.not(), receive).elseWhen(io.source.empty, () => io.faults.fifo.assign(1));
          when(endsByte, () => {
            lane.assign(lane.add(1));
            bytes_left.assign(bytes_left.sub(1));
            when(endsBlock, () => enter("crc", 16));
          });
        },
        crc: () => {
          stepCrcs(mux(write, check, io.dat_in));
          when(left.eq(0), () => state.assign("end_bit"));
        },
        end_bit: () =>
          when(write, () => enter("await_token", tokenPatience)).otherwise(() => {
            const isBad = anyOf(
              crcs.map((crc, line) => crc.any().or(io.dat_in.bit(line).not()).and(unused.bit(line).not())),
            );
            io.faults.crc.assign(isBad);
            endBlock(isBad);
          }),
        await_token: () => when(dat0.not().or(left.eq(0)), () => enter("token", 4)),
        token: () => {
          shifted.assign(cat(shifted.slice(5, 0), dat0));
          when(left.eq(0), () => {
            io.faults.crc.assign(cat(shifted.slice(2, 0), dat0).ne(acceptedToken).and(io.faults.fifo.not()));
            enter("busy", 3);
          });
        },
        busy: () => when(left.eq(0).and(dat0), () => endBlock(io.faults.pack().any())),
        finished: () => {},
      });
    });
    // This is the edge after a `rise`, so never one itself.
    when(io.sink.put, () => {
      io.sink.put.assign(0);
      io.sink.data.sel.assign(0);
      when(io.sink.full, () => {
        io.faults.fifo.assign(1);
        state.assign("finished");
      });
    });
  });
});
