import { enumeration } from "../../../sim/index.ts";
import { registerMap } from "../../lib/registers/map.ts";

/** What a match does to an output. `activate` drives the inverse of the output's PHA bit, and `release` that bit. */
export const OutputMode = enumeration("output_mode", ["off", "toggle", "activate", "release", "pwm"]);

const mode = { width: 3, doc: "0: low; on a match 1: toggle, 2: not PHA, 3: PHA; 4: PWM" } as const;
const force = { access: "strobe", doc: "Acts on the output by the written mode; CTRL keeps its value" } as const;
const phase = { doc: "The output's level after a write to CTRL" };
const preload = { doc: "The compare value waits for the end of the period" };

export const timer2Registers = registerMap(
  "timer2",
  { width: 32, size: 0x20 },
  {
    ctrl: {
      offset: 0x00,
      fields: {
        focc: { at: 31, ...force },
        focb: { at: 30, ...force },
        foca: { at: 29, ...force },
        foct: { at: 28, ...force },
        phac: { at: 27, ...phase },
        modec: { at: 24, ...mode },
        phab: { at: 23, ...phase },
        modeb: { at: 20, ...mode },
        phaa: { at: 19, ...phase },
        modea: { at: 16, ...mode },
        phat: { at: 15, ...phase },
        modet: { at: 12, ...mode, doc: "As the other modes, without PWM" },
        prec: { at: 11, ...preload },
        preb: { at: 10, ...preload },
        prea: { at: 9, ...preload },
        pret: { at: 8, ...preload },
        cie: { at: 7, doc: "CCI interrupts" },
        bie: { at: 6, doc: "BCI interrupts" },
        aie: { at: 5, doc: "ACI interrupts" },
        tie: { at: 4, doc: "TCI interrupts" },
        os: { at: 3, doc: "One shot: the wrap clears EN" },
        en: { at: 0, doc: "Count" },
      },
    },
    stat: {
      offset: 0x04,
      fields: {
        cci: { at: 7, doc: "A tick found CNTR equal to CMPC" },
        bci: { at: 6, doc: "A tick found CNTR equal to CMPB" },
        aci: { at: 5, doc: "A tick found CNTR equal to CMPA" },
        tci: { at: 4, doc: "CNTR has wrapped" },
      },
    },
    cntr: { offset: 0x08, width: 16, doc: "Counts ticks" },
    cmpt: { offset: 0x0c, width: 16, doc: "The period is CMPT + 1 ticks" },
    prsc: { offset: 0x10, width: 16, doc: "A tick is PRSC + 1 clocks. Always preloaded" },
    cmpa: { offset: 0x14, width: 16, doc: "Compare value A" },
    cmpb: { offset: 0x18, width: 16, doc: "Compare value B" },
    cmpc: { offset: 0x1c, width: 16, doc: "Compare value C" },
  },
);
