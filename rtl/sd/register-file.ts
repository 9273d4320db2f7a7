import {
  cat,
  clocked,
  crossing,
  defineModule,
  flip,
  input,
  lit,
  output,
  signals,
  when,
  wire,
} from "../../sim/index.ts";
import { wishbone } from "../lib/wishbone/bundle.ts";
import { wishboneRegisters } from "../lib/wishbone/registers.ts";
import { sdRegisters } from "./registers.ts";
import { CommandFaults, DataFaults, Request } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  wb: flip(wishbone()),
  voltage: input(32),
  request: output(Request),
  address: output(30),
  divider: output(8),
  software_reset: output(1),
  trigger: output(1),
  launch: input(1),
  command_ended: input(1),
  command_faults: input(CommandFaults),
  /** From the card side. */
  response: input(120),
  data_done: input(1),
  data_faults: input(DataFaults),
  int_cmd: output(1),
  int_data: output(1),
};

/** The registers, the two sets of events, and their interrupts. */
export const registerFile = defineModule("sd_register_file", ports, (io) => {
  const clocking = { clock: io.clk, reset: io.rst };
  const { regs, applyBus } = wishboneRegisters(sdRegisters, io.wb, clocking);
  const { command, cmd_event_status: onCommand, data_event_status: onData } = regs;
  const commandEvents = [onCommand.index, onCommand.crc, onCommand.timeout, onCommand.error, onCommand.complete];
  const dataEvents = [onData.fifo, onData.crc, onData.complete];
  const response = wire("steady_response", io.response);
  crossing(response, "held", "the command engine rests from its result until the next command is launched");
  const launched = signals({ responds: 1, long: 1 }, { init: 0 });

  io.request.assign({
    index: command.index,
    argument: regs.argument.value,
    responds: command.response.any(),
    long: command.response.bit(1),
    check_busy: command.check_busy,
    check_crc: command.check_crc,
    check_index: command.check_index,
    timeout: regs.timeout.value,
    has_data: command.data.any(),
    write: command.data.eq(2),
    wide: regs.control.wide,
    block_size: regs.block_size.value,
    block_count: regs.block_count.value,
    offset: regs.dst_src_address.value.slice(1, 0),
  });
  io.address.assign(regs.dst_src_address.value.slice(31, 2));
  io.divider.assign(regs.clock_divider.value);
  io.software_reset.assign(regs.reset.value);
  io.trigger.assign(regs.argument.isWritten);
  regs.voltage.value.assign(io.voltage);
  io.int_cmd.assign(
    cat(...commandEvents)
      .and(regs.cmd_event_enable.value)
      .any(),
  );
  io.int_data.assign(
    cat(...dataEvents)
      .and(regs.data_event_enable.value)
      .any(),
  );

  clocked(clocking, () => {
    applyBus();
    when(onCommand.isWritten, () => commandEvents.forEach((event) => event.assign(0)));
    when(onData.isWritten, () => dataEvents.forEach((event) => event.assign(0)));
    when(io.launch, () => {
      launched.responds.assign(io.request.responds);
      launched.long.assign(io.request.long);
    });
    when(io.command_ended, () => {
      const { timeout, crc, index } = io.command_faults;
      const values = [index, crc, timeout, timeout.or(crc, index), timeout.not()];
      commandEvents.forEach((event, place) => event.assign(values[place]));
      when(launched.responds.and(timeout.not()), () =>
        when(launched.long, () => {
          const words = cat(response, lit(8, 0)).split(32).toReversed();
          regs.response.forEach(({ value }, place) => value.assign(words[place]));
        }).otherwise(() => regs.response[0].value.assign(response.slice(31, 0))),
      );
    });
    when(io.data_done, () => {
      const { fifo, crc } = io.data_faults;
      [fifo, crc, fifo.or(crc).not()].forEach((value, place) => dataEvents[place].assign(value));
    });
    when(io.trigger.or(io.launch, io.software_reset), () => commandEvents.forEach((event) => event.assign(0)));
    when(io.launch.and(io.request.has_data).or(io.software_reset), () =>
      dataEvents.forEach((event) => event.assign(0)),
    );
  });
});
