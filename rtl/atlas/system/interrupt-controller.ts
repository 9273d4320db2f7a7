import { clocked, defineModule, input, lit, mux, output, signals, when, wire } from "../../../sim/index.ts";
import { priorityEncode } from "../../lib/pickers.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { at, space, unitPorts } from "./unit.ts";

export const interruptRegisters = registerMap("irq", space, {
  irq_sm: {
    offset: at(0, 0),
    doc: "A read acknowledges the source",
    fields: {
      source: { width: 3, access: "ro", doc: "The channel that is being served" },
      mask: { at: 8, width: 8, doc: "Enables each channel" },
    },
  },
  irq_conf: {
    offset: at(0, 1),
    fields: {
      level: { width: 8, doc: "The channel takes a level, not an edge" },
      high: { at: 8, width: 8, doc: "High or rising, not low or falling" },
    },
  },
});

const ports = {
  ...unitPorts,
  channels: input(8),
  request: output(1, { init: 0 }),
  mask: output(8),
  /** A request is out, or on its way through. */
  active: output(1),
};

/** Eight channels, of which the lowest that is pending is served until the CPU acknowledges it. */
export const interruptController = defineModule("atlas_interrupt_controller", ports, (io) => {
  const { regs, readData, applyBus } = registerBank(interruptRegisters, io.bus);
  const { source, mask, isRead } = regs.irq_sm;
  const { level, high } = regs.irq_conf;
  const { now, before, pending } = signals({ now: 8, before: 8, pending: 8 }, { init: 0 });

  const asserted = now.xor(high).not().and(mask);
  const levels = wire("levels", asserted.and(level));
  const edges = wire("edges", asserted.and(level.not(), now.xor(before)));
  const acknowledged = mux(isRead.and(io.request), lit(8, 1).shl(source), 0);

  clocked({ clock: io.clk, reset: io.rst }, () => {
    applyBus();
    now.assign(io.channels);
    before.assign(now);
    // An edge that meets its acknowledgement is a new event. A level is one only if it lasts beyond it.
    pending.assign(pending.or(levels).and(acknowledged.not()).or(edges));
    when(io.request, () => when(isRead, () => io.request.assign(0))).elseWhen(pending.any(), () => {
      source.assign(priorityEncode(pending).index);
      io.request.assign(1);
    });
  });

  io.readData.assign(readData);
  io.mask.assign(mask);
  io.active.assign(pending.or(levels, edges).any());
});
