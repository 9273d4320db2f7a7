import {
  cat,
  clocked,
  comb,
  defineModule,
  input,
  lit,
  match,
  mux,
  output,
  select,
  signal,
  when,
  type Bits,
  type Struct,
  type StructSignal,
} from "../../../sim/index.ts";
import { forEachEntry } from "./exceptions.ts";
import { Cause, modes, Status } from "./modes.ts";
import { InExecute } from "./stages.ts";

const allMasked = 0xf;

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  now: input(InExecute),
  /** Its condition holds. */
  executes: input(1),
  /** The ALU's. */
  flags: input(4),
  cause: input(Cause),
  current: output(Status, { init: { masks: allMasked, mode: modes.sys } }),
  nextMasks: output(4),
  /** What MRS reads. */
  value: output(32),
};

const wordOf = ({ flags, masks, mode }: Struct<typeof Status>): Bits<32> =>
  cat(flags, lit(18, 0), masks, lit(1, 0), mode);

/** The current status register, and a saved one for each privileged mode. */
export const statusRegisters = defineModule("storm_status", ports, (io) => {
  const { now, current } = io;
  const savedIn = (mode: keyof typeof modes) => ({
    code: modes[mode],
    register: signal(`saved_${mode}`, Status, { init: { masks: allMasked, mode: modes.usr } }),
  });
  const banks = (["fiq", "irq", "svc", "abt", "und", "sys"] as const).map(savedIn);
  // A mode with no saved status reads the current one in its place.
  const saved = signal("saved", Status);
  saved.assign(
    select(
      current.mode,
      banks.map(({ code, register }) => [code, register.pack()]),
      current.pack(),
    ),
  );

  // The second step of an MRC to the program counter writes the flags alone.
  const isMsr = now.word.bit(27).not();
  const namesSaved = isMsr.and(now.word.bit(22));
  const writes = io.executes.and(now.action.is("writeStatus"));
  io.value.assign(mux(namesSaved, wordOf(saved), wordOf(current)));

  function writeFields(target: StructSignal<typeof Status>): void {
    when(now.word.bit(19).or(isMsr.not()), () => target.flags.assign(now.b.slice(31, 28)));
    when(isMsr.and(current.mode.ne(modes.usr)), () => {
      when(now.word.bit(17), () => target.masks.slice(3, 2).assign(now.b.slice(9, 8)));
      when(now.word.bit(16), () => {
        target.masks.slice(1, 0).assign(now.b.slice(7, 6));
        target.mode.assign(now.b.slice(4, 0));
      });
    });
  }

  const written = signal("written", Status);
  comb(() => {
    written.assign(current);
    when(writes.and(namesSaved.not()), () => writeFields(written));
  });
  io.nextMasks.assign(written.masks);

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.run.and(io.executes), () => {
      now.update.match({ restore: () => current.assign(saved), none: () => {} }, () => current.flags.assign(io.flags));
      when(writes, () => {
        current.assign(written);
        when(namesSaved, () => {
          const chain = match(current.mode);
          for (const { code, register } of banks) chain.case(code, () => writeFields(register));
        });
      });
      io.cause.match(
        forEachEntry(({ mode, masks }) => {
          banks.find(({ code }) => code === mode)?.register.assign(current);
          current.assign({ mode, masks: current.masks.or(masks) });
        }),
      );
    }),
  );
});
