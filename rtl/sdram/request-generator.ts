import { assert, cat, clocked, defineModule, input, instance, lit, mux, output } from "../../sim/index.ts";
import { signals, when, wire } from "../../sim/index.ts";
import { syncFifo } from "../lib/sync-fifo.ts";
import { clockPorts, requestPorts } from "./ports.ts";
import { Run } from "./stages.ts";

const ports = {
  ...clockPorts,
  ...requestPorts,
  /** log2 of the device words in 32 bits. */
  narrowing: input(2),
  cfg_colbits: input(2),
  cfg_req_depth: input(2),
  run: output(Run),
  run_valid: output(1),
  run_taken: input(1),
  busy: output(1),
};

/** Turns requests into runs of device words, each with its bank, row and column, and queues them. */
export const requestGenerator = defineModule("sdram_request_generator", ports, (io) => {
  const { address, left, write, wrap, close } = signals(
    { address: 26, left: 11, write: 1, wrap: 1, close: 1 },
    { init: 0 },
  );
  const queue = instance("queue", syncFifo(Run, { depth: 3 }), {
    clk: io.clk,
    rst: io.rst,
    read: { enable: io.run_taken },
  });

  const columnMask = wire("column_mask", cat(lit(18, 7).shr(io.cfg_colbits.not()), lit(8, 0xff)));
  const page = wire("page", address.slice(25, 8).shr(io.cfg_colbits));
  const toBoundary = wire("to_boundary", address.slice(7, 0).not());
  const afterFirst = left.sub(1);
  const isLast = wire("is_last", afterFirst.le(toBoundary.zext(11)));
  const push = wire("push", left.any().and(queue.write.level.lt(io.cfg_req_depth)));

  queue.write.enable.assign(push);
  queue.write.data.assign({
    write,
    bank: page.slice(1, 0),
    row: page.slice(14, 2),
    column: address.and(columnMask).slice(10, 0),
    more: mux(isLast, afterFirst.slice(7, 0), toBoundary),
    last: isLast,
    close: close.and(isLast),
  });
  io.app_req_ack.assign(io.app_req.and(io.rst.not(), io.cfg_req_depth.any(), left.eq(0).or(push.and(isLast))));
  io.run.assign(queue.read.data);
  io.run_valid.assign(queue.read.empty.not());
  io.busy.assign(left.any().or(io.run_valid));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(push, () => {
      const next = cat(address.slice(25, 8).add(1), lit(8, 0));
      address.assign(mux(wrap, address.and(columnMask.not()).or(next.and(columnMask)), next));
      left.assign(mux(isLast, 0, afterFirst.sub(toBoundary.zext(11))));
    });
    when(io.app_req_ack, () => {
      address.assign(io.app_req_addr.shl(io.narrowing));
      left.assign(io.app_req_len.zext(11).shl(io.narrowing));
      write.assign(io.app_req_wr_n.not());
      wrap.assign(io.app_req_wrap);
      close.assign(io.app_req_dma_last);
      assert(io.app_req_len.any(), "app_req_len is 0, but a request has 1 to 511 words");
    });
  });
});
