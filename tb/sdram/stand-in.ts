import { checkRange } from "../../rtl/lib/options.ts";
import { widthCode } from "../../rtl/sdram/ports.ts";
import { Operation } from "../../rtl/sdram/stages.ts";
import { cat, clocked, defineModule, inout, input, lit, memory, mux } from "../../sim/index.ts";
import { signal, signals, when, wire } from "../../sim/index.ts";

/** The size of a stand-in. It holds 4 banks of 2^`rowBits` rows; higher rows fold onto these. */
export interface SdramStandInOptions {
  /** 16 by default. */
  readonly dataWidth?: number;
  /** 8 by default. */
  readonly columnBits?: number;
  /** 6 by default. */
  readonly rowBits?: number;
}

/**
 * A synthesizable SDRAM, for long runs and for other simulators. It follows the CAS latency, sequential bursts of 1
 * to 8 words and write masks, and checks nothing. Its ports have the controller's names, and its memory is `words`.
 */
export function sdramStandIn({ dataWidth = 16, columnBits = 8, rowBits = 6 }: SdramStandInOptions = {}) {
  const lanes = 4 >> widthCode(dataWidth);
  checkRange("the columnBits of an SDRAM", columnBits, 8, 11);
  checkRange("the rowBits of an SDRAM", rowBits, 1, 13);
  const ports = {
    clk: input(1),
    sdr_cs_n: input(1),
    sdr_ras_n: input(1),
    sdr_cas_n: input(1),
    sdr_we_n: input(1),
    sdr_ba: input(2),
    sdr_addr: input(13),
    sdr_dqm: input(lanes),
    sdr_dq: inout(dataWidth),
  };
  return defineModule("sdram_stand_in", ports, (io) => {
    const addressBits = rowBits + 2 + columnBits;
    const words = memory("words", { width: dataWidth, depth: 2 ** addressBits, init: 0 });
    const rows = memory("rows", { width: rowBits, depth: 4, init: 0 });
    const burst = signals({ block_mask: 3, is_latency_3: 1, left: 3, writing: 1, next: addressBits }, { init: 0 });
    const { fetched, delayed, shown, valid } = signals(
      { fetched: dataWidth, delayed: dataWidth, shown: dataWidth, valid: 3 },
      { init: 0 },
    );
    const command = signal("command", Operation);
    command.assign(cat(io.sdr_ras_n, io.sdr_cas_n, io.sdr_we_n).or(io.sdr_cs_n.repeat(3)));
    const starts = wire("starts", command.is("read", "write"));
    const moves = wire("moves", starts.or(burst.left.any().and(command.is("terminate").not())));
    const writes = wire("writes", mux(starts, command.is("write"), burst.writing));

    clocked({ clock: io.clk }, () => {
      when(command.is("load_mode"), () => {
        burst.block_mask.assign(lit(3, 7).shl(io.sdr_addr.slice(1, 0)).not());
        burst.is_latency_3.assign(io.sdr_addr.bit(4));
      });
      when(command.is("active"), () => rows.write(io.sdr_ba, io.sdr_addr.resize(rowBits)));
      burst.left.assign(0);
      when(moves, () => {
        const column = cat(io.sdr_addr.bit(11), io.sdr_addr.slice(9, 0)).resize(columnBits);
        const address = mux(starts, cat(rows.read(io.sdr_ba), io.sdr_ba, column), burst.next);
        const within = burst.block_mask.zext(addressBits);
        burst.next.assign(address.and(within.not()).or(address.add(1).and(within)));
        burst.left.assign(mux(starts, burst.block_mask, burst.left.sub(1)));
        burst.writing.assign(writes);
        when(writes, () => words.write(address, io.sdr_dq, { mask: io.sdr_dqm.not() })).otherwise(() =>
          fetched.assign(words.read(address)),
        );
      });
      delayed.assign(fetched);
      shown.assign(mux(burst.is_latency_3, delayed, fetched));
      valid.assign(cat(mux(burst.is_latency_3, valid.bit(1), valid.bit(0)), valid.bit(0), moves.and(writes.not())));
    });
    io.sdr_dq.drive(shown, valid.bit(2));
  });
}
