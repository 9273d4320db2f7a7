import { clocked, defineModule, input, instance, output, signal, when, type Bits } from "../../sim/index.ts";
import { asyncFifo } from "../lib/async-fifo.ts";
import { synchronise } from "../lib/bit-synchroniser.ts";
import { handshakeSynchroniser } from "../lib/handshake-synchroniser.ts";
import { group } from "../lib/port-group.ts";
import { resetSynchroniser } from "../lib/reset-synchroniser.ts";
import { commandEngine } from "./command-engine.ts";
import { dataEngine } from "./data-engine.ts";
import { cardOutputs, lineDriver } from "./line-driver.ts";
import { CommandFaults, DataFaults, fifoDepth, ReceivedWord, Request } from "./stages.ts";

export const cardPorts = { sd_clk_i_pad: input(1), sd_cmd_dat_i: input(1), sd_dat_dat_i: input(4), ...cardOutputs };

/** All but `cardPorts` and `response` belong to the bus's clock. Each reset includes the one before. */
const ports = {
  ...cardPorts,
  bus_clk: input(1),
  rst: input(1),
  command_reset: input(1),
  data_reset: input(1),
  divider: input(8),
  request: input(Request),
  launch: input(1),
  can_launch: output(1),
  command_ended: output(1),
  command_faults: output(CommandFaults),
  response: output(120),
  data_ended: output(1),
  data_faults: output(DataFaults),
  received: { data: output(ReceivedWord), empty: output(1), take: input(1) },
  fetched: { full: output(1), put: input(1), all: input(1) },
  fetched_word: input(32),
};

/** The engines that run on `sd_clk_i_pad`, and every crossing to and from them. */
export const cardSide = defineModule("sd_card_side", ports, (io) => {
  const clk = io.sd_clk_i_pad;
  const resetFrom = (name: string, rst: Bits<1>) => instance(name, resetSynchroniser(), { clk, rst }).rst_out;
  const [commandSide, dataSide] = [io.command_reset, io.data_reset].map((rst) => ({ clk: io.bus_clk, rst }));

  const sentDivider = signal("sent_divider", 8, { init: 0 });
  const divider = instance("divider_crossing", handshakeSynchroniser(8), {
    source: { clk: io.bus_clk, rst: io.rst, valid: io.divider.ne(sentDivider), data: io.divider },
    target: { clk },
  });
  clocked({ clock: io.bus_clk, reset: io.rst }, () => when(divider.source.ready, () => sentDivider.assign(io.divider)));
  const lines = instance("lines", lineDriver, {
    ...group(io, cardOutputs),
    clk,
    rst: resetFrom("line_reset", io.rst),
    divider: divider.target.data,
  });
  const { rise } = lines;

  const command = instance("command", commandEngine, {
    clk,
    rise,
    rst: resetFrom("command_engine_reset", io.command_reset),
    response: io.response,
    cmd_in: io.sd_cmd_dat_i,
    dat0_in: io.sd_dat_dat_i.bit(0),
    cmd: lines.cmd,
    drives_cmd: lines.drives_cmd,
  });
  instance("requests", handshakeSynchroniser(Request), {
    source: { ...commandSide, valid: io.launch, ready: io.can_launch, data: io.request },
    target: { clk, ...command.request },
  });
  instance("command_results", handshakeSynchroniser(CommandFaults), {
    source: { clk, valid: command.finished, data: command.faults },
    target: { ...commandSide, valid: io.command_ended, data: io.command_faults },
  });

  const dataReset = resetFrom("data_engine_reset", io.data_reset);
  const data = instance("data", dataEngine, {
    clk,
    rise,
    rst: dataReset,
    start: command.starts_data,
    transfer: { ...command.request.data },
    dat_in: io.sd_dat_dat_i,
    dat: lines.dat,
    drives_dat: lines.drives_dat,
  });
  instance("rx_fifo", asyncFifo(ReceivedWord, { depth: fifoDepth }), {
    write: { clk, enable: data.sink.put, data: data.sink.data, full: data.sink.full },
    read: { ...dataSide, enable: io.received.take, data: io.received.data, empty: io.received.empty },
  });
  const tx = instance("tx_fifo", asyncFifo(32, { depth: fifoDepth }), {
    write: { ...dataSide, enable: io.fetched.put, data: io.fetched_word, full: io.fetched.full },
    read: { clk, enable: data.source.take, data: data.source.word, empty: data.source.empty },
  });
  const hasAll = synchronise("fetched_all", io.fetched.all, { clock: clk, asyncReset: dataReset });
  data.source.primed.assign(tx.read.level.msb().or(hasAll));
  instance("data_results", handshakeSynchroniser(DataFaults), {
    source: { clk, valid: data.finished, data: data.faults },
    target: { ...dataSide, valid: io.data_ended, ready: 0, data: io.data_faults },
  });
});
