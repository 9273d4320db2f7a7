import { cat, clocked, defineModule, input, lit, output, signals, when } from "../../sim/index.ts";
import { ReceivedWord, Transfer } from "./stages.ts";

export const masterPorts = {
  m_wb_cyc_o: output(1, { init: 0 }),
  m_wb_stb_o: output(1),
  m_wb_we_o: output(1, { init: 0 }),
  m_wb_adr_o: output(32),
  m_wb_sel_o: output(4, { init: 0 }),
  m_wb_dat_o: output(32, { init: 0 }),
  m_wb_cti_o: output(3),
  m_wb_bte_o: output(2),
  m_wb_dat_i: input(32),
  m_wb_ack_i: input(1),
};

const ports = {
  clk: input(1),
  rst: input(1),
  ...masterPorts,
  /** Takes `transfer` and `address`. No cycle may be under way. */
  load: input(1),
  transfer: input(Transfer),
  address: input(30),
  /** While it is low, no new cycle begins. */
  enable: input(1),
  received: { data: input(ReceivedWord), empty: input(1), take: output(1) },
  fetched: { full: input(1), put: output(1), all: output(1, { init: 0 }) },
};

/** Moves words between memory and the FIFOs in classic cycles. It touches no word outside the buffer. */
export const dma = defineModule("sd_dma", ports, (io) => {
  const { address, block_size, blocks_left, owed } = signals(
    // `owed` is the bytes of the blocks begun so far that are not yet fetched. A word may overshoot it by up to 3.
    { address: 30, block_size: 13, blocks_left: 16, owed: 14 },
    { init: 0 },
  );
  const isFree = io.enable.and(io.m_wb_cyc_o.not());
  const isAnswered = io.m_wb_cyc_o.and(io.m_wb_ack_i);
  io.m_wb_stb_o.assign(io.m_wb_cyc_o);
  io.m_wb_adr_o.assign(cat(address, lit(2, 0)));
  io.m_wb_cti_o.assign(0);
  io.m_wb_bte_o.assign(0);
  io.received.take.assign(isFree.and(io.received.empty.not()));
  io.fetched.put.assign(isAnswered.and(io.m_wb_we_o.not()));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(isAnswered, () => {
      io.m_wb_cyc_o.assign(0);
      address.assign(address.add(1));
    });
    when(io.received.take, () => {
      io.m_wb_cyc_o.assign(1);
      io.m_wb_dat_o.assign(io.received.data.word);
      io.m_wb_sel_o.assign(io.received.data.sel);
    });
    when(isFree.and(io.m_wb_we_o.not()), () =>
      when(owed.sgt(0), () =>
        when(io.fetched.full.not(), () => {
          io.m_wb_cyc_o.assign(1);
          owed.assign(owed.sub(4));
        }),
      )
        .elseWhen(blocks_left.any(), () => {
          blocks_left.assign(blocks_left.sub(1));
          owed.assign(owed.add(block_size.zext(14)));
        })
        .otherwise(() => io.fetched.all.assign(1)),
    );
    when(io.load, () => {
      const size = cat(io.transfer.block_size.eq(0), io.transfer.block_size);
      address.assign(io.address);
      block_size.assign(size);
      blocks_left.assign(io.transfer.block_count);
      owed.assign(size.zext(14).add(io.transfer.offset.zext(14)));
      io.m_wb_we_o.assign(io.transfer.write.not());
      io.m_wb_sel_o.assign(15);
      io.fetched.all.assign(0);
    });
  });
});
