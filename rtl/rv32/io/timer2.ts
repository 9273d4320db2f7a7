import {
  anyOf,
  clocked,
  defineModule,
  lit,
  match,
  mux,
  output,
  signal,
  when,
  wire,
  type Bits,
  type Signal,
} from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { interruptPorts, peripheralPorts } from "./peripheral.ts";
import { OutputMode, timer2Registers } from "./timer2-registers.ts";

const pin = output(1, { init: 0 });
const ports = { ...peripheralPorts, ...interruptPorts, oc: { t: pin, a: pin, b: pin, c: pin } };
const { fields } = timer2Registers.table.ctrl;

/** What modes 1 to 3 do to an output. */
const act = (out: Signal<1>, mode: Bits<3>, restingLevel: Bits<1>): void =>
  void match(mode)
    .case(OutputMode.code("toggle"), () => out.assign(out.not()))
    .case(OutputMode.code("activate"), () => out.assign(restingLevel.not()))
    .case(OutputMode.code("release"), () => out.assign(restingLevel));

/** TIMER2: a 16-bit timer with a prescaler. Channel T sets the period; A, B and C compare, or make PWM. */
export const timer2 = defineModule("rv32_timer2", ports, (io) => {
  const { regs, readData, applyBus } = registerBank(timer2Registers, io.bus);
  const { ctrl, stat, prsc } = regs;
  const { writeData } = io.bus;
  const count = regs.cntr.value;

  // The counter works with shadows, which follow a preloaded register only at the end of a period.
  const shadow = (name: string): Signal<16> => signal(`${name}_shadow`, 16, { init: 0 });
  const channels = (["t", "a", "b", "c"] as const).map((name) => ({
    register: regs[`cmp${name}`],
    shadow: shadow(`cmp${name}`),
    preload: ctrl[`pre${name}`],
    mode: ctrl[`mode${name}`],
    phase: ctrl[`pha${name}`],
    force: ctrl[`foc${name}`],
    flag: stat[`${name}ci`],
    interruptEnable: ctrl[`${name}ie`],
    writtenMode: writeData.shr(fields[`mode${name}`].at).slice(2, 0),
    writtenPhase: writeData.bit(fields[`pha${name}`].at),
    out: io.oc[name],
  }));
  const [period, ...comparators] = channels;
  const prescale = { register: prsc, shadow: shadow("prsc"), preload: lit(1, 1) };
  const shadowed = [prescale, ...channels];

  const prescaler = signal("prescaler", 16, { init: 0 });
  const wraps = wire("wraps", count.ge(period.shadow));
  const next = wire("next", mux(wraps, 0, count.add(1)));

  function writeControl(): void {
    // A write that forces an output leaves CTRL as it was.
    when(anyOf(channels.map(({ force }) => force)), () => {
      const settings = channels.flatMap((each): Signal[] => [
        each.preload,
        each.mode,
        each.phase,
        each.interruptEnable,
      ]);
      for (const kept of [ctrl.en, ctrl.os, ...settings]) kept.assign(kept);
      for (const { force, out, writtenMode } of channels) when(force, () => act(out, writtenMode, lit(1, 0)));
    }).otherwise(() => channels.forEach(({ out, writtenPhase }) => out.assign(writtenPhase)));
  }

  function tick(): void {
    count.assign(next);
    when(wraps, () => {
      period.flag.assign(1);
      act(period.out, period.mode, period.phase);
    });
    for (const { register, shadow, mode, phase, flag, out } of comparators) {
      when(count.eq(register.value), () => flag.assign(1));
      when(wraps.not().and(next.eq(shadow)), () => act(out, mode, phase));
      when(mode.eq(OutputMode.code("pwm")), () => out.assign(phase.xor(next.lt(shadow))));
    }
    for (const { mode, out } of channels) when(mode.eq(OutputMode.code("off")), () => out.assign(0));
    when(next.eq(period.shadow), () => shadowed.forEach(({ register, shadow }) => shadow.assign(register.value)));
  }

  clocked({ clock: io.clk, reset: io.rst }, () => {
    applyBus();
    const ticks = ctrl.en.and(prescaler.ge(prescale.shadow));
    when(ctrl.en, () => prescaler.assign(mux(ticks, 0, prescaler.add(1))));
    when(ticks, tick);

    when(io.bus.write, () => {
      when(ctrl.isWritten, writeControl);
      when(prsc.isWritten, () => prescaler.assign(0));
      for (const { register, shadow, preload } of shadowed)
        when(register.isWritten.and(ctrl.en.and(preload).not()), () => shadow.assign(writeData.slice(15, 0)));
    });
    when(ticks.and(wraps, ctrl.os), () => ctrl.en.assign(0));
  });

  io.readData.assign(readData);
  io.interrupt.assign(anyOf(channels.map(({ flag, interruptEnable }) => flag.and(interruptEnable))));
  io.armed.assign(ctrl.en.and(anyOf(channels.map(({ interruptEnable }) => interruptEnable))));
});
