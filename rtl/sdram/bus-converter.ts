import { cat, clocked, defineModule, input, lit, pick, signal, when } from "../../sim/index.ts";
import { clockPorts, dataPorts, maskPins, padPorts } from "./ports.ts";
import { Beat } from "./stages.ts";

/** A word is in `captured` from `cfg_sdr_cas` + 1 edges after its beat, and that setting is at most 7. */
const readStages = 9;

/** Cuts 32-bit words into device words, lowest part first, and puts those that are read together again. */
export function busConverter(dataWidth: number) {
  const lanes = dataWidth / 8;
  const ports = {
    ...clockPorts,
    ...dataPorts,
    ...padPorts(dataWidth),
    ...maskPins(dataWidth),
    narrowing: input(2),
    cfg_sdr_cas: input(3),
    beat: input(Beat),
  };
  return defineModule("sdram_bus_converter", ports, (io) => {
    const { beat } = io;
    const clocking = { clock: io.clk, reset: io.rst };

    io.app_wr_next_req.assign(beat.write.and(beat.ends_word));
    io.app_last_wr.assign(beat.write.and(beat.ends_request));
    clocked(clocking, () => {
      io.sdr_den_n.assign(beat.write.not().repeat(lanes));
      when(beat.write, () => {
        const firstByte = beat.part.shl(io.narrowing.bit(0));
        io.sdr_dout.assign(io.app_wr_data.shr(cat(firstByte, lit(3, 0))).resize(dataWidth));
        io.sdr_dqm.assign(io.app_wr_en_n.shr(firstByte).resize(lanes));
      });
      when(beat.read, () => io.sdr_dqm.assign(0));
    });

    const captured = signal("captured", dataWidth, { init: 0 });
    clocked({ clock: io.pad_clk }, () => captured.assign(io.pad_sdr_din));

    const delayed = (name: string, flag: typeof beat.read) => {
      const line = signal(name, readStages, { init: 0 });
      clocked(clocking, () => line.assign(cat(line.slice(readStages - 2, 0), flag)));
      return line.slice(readStages - 1, 1).bit(io.cfg_sdr_cas);
    };
    const arrives = delayed("reading", beat.read);
    const endsWord = delayed("ending_word", beat.read.and(beat.ends_word));
    const endsRequest = delayed("ending_request", beat.read.and(beat.ends_request));
    clocked(clocking, () => {
      io.app_rd_valid.assign(endsWord);
      io.app_last_rd.assign(endsRequest);
      when(arrives, () => {
        const word = captured.zext(32);
        const shiftedIn = (bits: number) => cat(word.slice(bits - 1, 0), io.app_rd_data.slice(31, bits));
        io.app_rd_data.assign(pick(io.narrowing, [word, shiftedIn(16), shiftedIn(8)]));
      });
    });
  });
}
