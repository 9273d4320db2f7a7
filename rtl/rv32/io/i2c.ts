import {
  cat,
  clocked,
  defineModule,
  inout,
  mux,
  signals,
  stateMachine,
  when,
  type Operand,
} from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { interruptPorts, peripheralPorts } from "./peripheral.ts";

export const i2cRegisters = registerMap(
  "i2c1",
  { width: 32, size: 0x20 },
  {
    ctrl: {
      offset: 0x0,
      fields: {
        baud: { at: 16, width: 16, doc: "SCL is high for BAUD + 1 clocks, and low for as many" },
        dpg: { at: 10, doc: "No STOP of its own accord when a byte is not acknowledged" },
        start: { at: 9, doc: "A START goes before the next byte. Clears itself" },
        stop: { at: 8, doc: "A STOP follows the byte. Clears itself" },
        rcie: { at: 4, doc: "RC interrupts" },
        tcie: { at: 3, doc: "TC interrupts" },
        fm: { at: 2, doc: "Fast mode: SCL is low for 2 BAUD + 1 clocks" },
      },
    },
    stat: {
      offset: 0x4,
      fields: {
        af: { at: 5, doc: "The byte was not acknowledged" },
        rc: { at: 4, doc: "A byte has arrived, and its STOP is done" },
        tc: { at: 3, doc: "The byte is sent, and its STOP is done" },
        rnw: { at: 2, doc: "Receiving" },
      },
    },
    data: {
      offset: 0x8,
      fields: {
        tx: { width: 8, access: "strobe", doc: "Sends a byte, and clears TC and AF" },
        rx: { width: 8, access: "ro", doc: "The last byte received. Reading clears RC" },
      },
    },
  },
);

/** A phase is one level of SCL and SDA. Those named `High` last SCL's high time, and the others its low time. */
// prettier-ignore
const phases = [
  "clearLow", "clearHigh", "start",
  "bitLow", "bitHigh", "ackLow", "ackHigh",
  "stopLow", "stopHigh", "rest",
] as const;

const ports = { ...peripheralPorts, ...interruptPorts, scl: inout(1), sda: inout(1) };

/** I2C1: the only master on its bus, without clock stretching. */
export const i2c = defineModule("rv32_i2c", ports, (io) => {
  const { regs, readData, applyBus } = registerBank(i2cRegisters, io.bus);
  const { ctrl, stat, data } = regs;
  const state = stateMachine("state", ["idle", ...phases]);
  const { sclLevel, sdaLevel } = signals({ sclLevel: 1, sdaLevel: 1 }, { init: 1 });
  const { timer, shifter, count, readFollows } = signals(
    { timer: 17, shifter: 8, count: 4, readFollows: 1 },
    { init: 0 },
  );
  io.scl.drive(0, sclLevel.not());
  io.sda.drive(0, sdaLevel.not());

  const highTime = ctrl.baud.zext(17);
  const lowTime = mux(ctrl.fm, highTime.shl(1), highTime);

  function enter(phase: (typeof phases)[number], sda?: Operand<1>): void {
    state.assign(phase);
    timer.assign(phase.endsWith("High") ? highTime : lowTime);
    sclLevel.assign(phase.endsWith("Low") ? 0 : 1);
    if (sda !== undefined) sdaLevel.assign(sda);
  }

  function beginByte(firstBit: Operand<1>): void {
    count.assign(0);
    enter("bitLow", firstBit);
  }

  /** A START needs a high SDA, and a target lets go of it only on a clock pulse: nine at most free the bus. */
  function startOrClear(): void {
    when(io.sda.or(count.eq(9)), () => enter("start", 0)).otherwise(() => {
      count.assign(count.add(1));
      enter("clearLow");
    });
  }

  function endByte(): void {
    count.assign(0);
    ctrl.start.assign(0);
    when(stat.rnw, () => data.rx.assign(shifter));
    when(ctrl.stop.or(stat.af.and(ctrl.dpg.not())), () => enter("stopLow", 0)).otherwise(() => {
      reportByte();
      when(stat.rnw.or(readFollows.and(stat.af.not())), () => {
        stat.rnw.assign(1);
        beginByte(1);
      }).otherwise(() => state.assign("idle"));
    });
  }

  const reportByte = (): void => when(stat.rnw, () => stat.rc.assign(1)).otherwise(() => stat.tc.assign(1));

  const nextPhase = (): void =>
    state.match({
      clearLow: () => enter("clearHigh"),
      clearHigh: startOrClear,
      start: () => beginByte(shifter.msb()),
      bitLow: () => {
        shifter.assign(cat(shifter.slice(6, 0), io.sda));
        count.assign(count.add(1));
        enter("bitHigh");
      },
      bitHigh: () =>
        when(count.eq(8), () => enter("ackLow", stat.rnw.not())).otherwise(() =>
          enter("bitLow", shifter.msb().or(stat.rnw)),
        ),
      ackLow: () => {
        stat.af.assign(io.sda);
        enter("ackHigh");
      },
      ackHigh: endByte,
      stopLow: () => enter("stopHigh"),
      stopHigh: () => enter("rest", 1),
      rest: () => {
        reportByte();
        ctrl.stop.assign(0);
        stat.rnw.assign(0);
        state.assign("idle");
      },
    });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    applyBus();
    when(data.isRead, () => stat.rc.assign(0));
    when(state.is("idle"), () =>
      when(data.isWritten, () => {
        for (const flag of [stat.tc, stat.af, stat.rnw]) flag.assign(0);
        shifter.assign(data.tx);
        readFollows.assign(ctrl.start.and(data.tx.bit(0)));
        when(ctrl.start, startOrClear).otherwise(() => beginByte(data.tx.msb()));
      }),
    )
      .elseWhen(timer.any(), () => timer.assign(timer.sub(1)))
      .otherwise(nextPhase);
  });

  io.readData.assign(readData);
  io.interrupt.assign(stat.tc.and(ctrl.tcie).or(stat.rc.and(ctrl.rcie)));
  io.armed.assign(state.is("idle").not().and(ctrl.tcie.or(ctrl.rcie)));
});
