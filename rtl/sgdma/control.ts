import {
  clocked,
  defineModule,
  flip,
  input,
  instance,
  output,
  pick,
  signal,
  when,
  wire,
  type Bits,
} from "../../sim/index.ts";
import { registerBank } from "../lib/registers/bank.ts";
import { channel } from "./channel.ts";
import { gather } from "./lanes.ts";
import { Report, Turn } from "./links.ts";
import type { Config } from "./options.ts";
import { channelPins, unitPorts } from "./ports.ts";
import { registersOf } from "./registers.ts";
import { registerLink } from "./slave.ts";

/** What the arbiter chooses by: a bit and a 2-bit group for each channel, and four shares of 4 bits. */
export const contestLink = ({ channels }: Config) => ({
  enable: output(1),
  /** The channels that want a turn, including the one that has it. */
  requests: output(channels),
  groups: output(2 * channels),
  shares: output(16),
});

/** The engine's side of the channels. */
export const turnLink = ({ channels, channelBits }: Config) => ({
  /** The channel whose `turn` is shown, and which `granted` and `reported` are for. */
  channel: output(channelBits),
  granted: output(1),
  reported: output(1),
  report: output(Report),
  turn: input(Turn),
  enabled: input(channels),
});

/** The registers, the channels behind them, and the interrupts. */
export function control(config: Config) {
  const ports = {
    ...unitPorts(),
    ...channelPins(config),
    bus: flip(registerLink()),
    contest: contestLink(config),
    engine: flip(turnLink(config)),
    enable_a: output(1),
    enable_b: output(1),
  };
  return defineModule("sgdma_control", ports, (io) => {
    const { clk, rst, contest, engine } = io;
    const { regs, readData, hit, applyBus, raise } = registerBank(registersOf(config), io.bus);
    const { gcontrol, gstatus, gevent, gerror, garbiter, gaux } = regs;
    io.bus.readData.assign(readData);
    io.bus.hit.assign(hit);

    const enabled = wire("enabled", gcontrol.chenable.and(gstatus.genable.repeat(config.channels)));
    const pins = io.dma_req.and(gcontrol.chmask.not());
    const channels = regs.channel.map(({ status, cursrc, curdst, curxfercnt }, number) => {
      const addressed = engine.channel.eq(number);
      const unit = instance(`channel${number}`, channel, {
        clk,
        rst,
        enable: enabled.bit(number),
        start: status.start,
        clear: status.clrcomp,
        req: pins.bit(number),
        granted: engine.granted.and(addressed),
        reported: engine.reported.and(addressed),
        report: engine.report,
        request: status.request,
        complete: status.xfercomp,
        eod: status.eod,
        retries: status.rtrycnt,
      });
      status.enabled.assign(gcontrol.chenable.bit(number));
      status.state.assign(unit.state.zext(4));
      cursrc.value.assign(unit.position.source);
      curdst.value.assign(unit.position.destination);
      curxfercnt.cnt.assign(unit.position.count);
      curxfercnt.curr_bd.assign(unit.position.descriptor);
      return unit;
    });

    const wasEnabled = signal("was_enabled", config.channels, { init: 0 });
    clocked({ clock: clk, asyncReset: rst }, () => {
      applyBus();
      wasEnabled.assign(enabled);
      regs.channel.forEach(({ control: { errmask }, status }, number) => {
        raise(status.errors, channels[number].raised);
        // Only as it is disabled, so that software can set the mask before enabling it again.
        when(wasEnabled.and(enabled.not()).bit(number), () => {
          errmask.assign(0xff);
          status.errors.assign(0);
        });
      });
    });

    gstatus.chactive.assign(gather(channels.map(({ request }) => request)));
    gevent.chevent.assign(gather(channels.map(({ complete }) => complete)));
    gerror.cherr.assign(
      gather(regs.channel.map((one) => one.status.errors.and(one.control.errmask.slice(4, 0).not()).any())),
    );
    io.event.assign(gevent.chevent.and(gevent.chevmsk.not()));
    io.error.assign(gerror.cherr.and(gerror.cherrmsk.not()));
    io.dma_ack.assign(gather(channels.map(({ ack }) => ack)));
    io.auxctrl.assign(gaux.auxctrl.resize(io.auxctrl.width));
    gaux.auxstat.assign(io.auxstat.zext(16));
    io.enable_a.assign(gstatus.genable.and(gstatus.aenable));
    io.enable_b.assign(gstatus.genable.and(gstatus.benable));

    const asking = gather(channels.map(({ state }) => state.is("pending", "active")));
    contest.enable.assign(gstatus.genable);
    contest.requests.assign(asking.and(enabled, garbiter.charbmsk.not()));
    contest.groups.assign(gather(regs.channel.map((one) => one.control.prigrp)));
    contest.shares.assign(gather([garbiter.share0, garbiter.share1, garbiter.share2, garbiter.share3]));

    const ofActive = <W extends number>(field: (number: number) => Bits<W>): Bits<W> =>
      pick(
        engine.channel,
        channels.map((_, number) => field(number)),
      );
    engine.enabled.assign(enabled);
    engine.turn.assign({
      origin: ofActive((number) => channels[number].origin),
      descriptor: ofActive((number) => channels[number].position.descriptor),
      base: ofActive((number) => regs.channel[number].control.bdbase),
      packet_offset: ofActive((number) => regs.channel[number].pboffset.value),
    });
  });
}
