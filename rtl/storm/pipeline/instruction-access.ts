import { clocked, defineModule, input, output, signal, when } from "../../../sim/index.ts";
import { InFetch, Redirect, Resume } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  hold: input(1),
  redirect: input(Redirect),
  resume: input(Resume),
  next: output(InFetch, { init: 0 }),
};

const wordAligned = 0xffff_fffc;

/** IA: the program counter. It runs on past a branch until EX redirects it. */
export const instructionAccess = (bootVector: number) =>
  defineModule("storm_instruction_access", ports, ({ clk, rst, run, hold, redirect, resume, next }) => {
    const pc = signal("pc", 32, { init: bootVector });
    const waiting = signal("waiting", 1, { init: 0 });

    clocked({ clock: clk, reset: rst }, () =>
      when(run, () => {
        when(redirect.valid, () => {
          pc.assign(redirect.target.and(wordAligned));
          waiting.assign(redirect.waits);
          next.valid.assign(0);
        })
          .elseWhen(waiting, () => {
            pc.assign(resume.target.and(wordAligned));
            waiting.assign(resume.valid.not());
          })
          .elseWhen(hold.not(), () => {
            next.assign({ valid: 1, pc });
            pc.assign(pc.add(4));
          });
      }),
    );
  });
