import { enumeration, lit, priority, select, struct, type Bits } from "../../../sim/index.ts";

export const modes = { usr: 0x10, fiq: 0x11, irq: 0x12, svc: 0x13, abt: 0x17, und: 0x1b, sys: 0x1f } as const;

/** The bits of `masks`, which are bits 9 to 6 of a status word. */
export const masks = { fiq: 1, irq: 2, dataAbort: 4, instructionAbort: 8 } as const;

/** A status register. `flags` is N, Z, C and V from the top. */
export const Status = struct({ flags: 4, masks: 4, mode: 5 });

/** An exception's code is its vector, in words. */
export const Cause = enumeration("cause", {
  none: 0,
  undefined: 1,
  swi: 2,
  instructionAbort: 3,
  dataAbort: 4,
  irq: 6,
  fiq: 7,
});

/** Register numbers. The file's last two entries are `scratch`, for micro-operations, and `none`. */
export const registers = { lr: 14, pc: 15, scratch: 30, none: 31 } as const;

/** How far above its number a mode's own register lies in the file. */
export const bankOffsets = { fiq: 7, svc: 9, abt: 11, irq: 13, und: 15 } as const;
const bankedModes = ["fiq", "svc", "abt", "irq", "und"] as const;

export const Bank = struct({ first: 5, offset: 5 });

/** The first register that a mode has of its own, and its offset. */
export const bankOf = (mode: Bits<5>): Record<keyof typeof Bank, Bits<5>> => ({
  first: select(mode, [[modes.fiq, 8]], lit(5, 13)),
  offset: select(
    mode,
    bankedModes.map((name) => [modes[name], bankOffsets[name]]),
    lit(5, 0),
  ),
});

/** A register's entry in the file. The program counter has none. */
export const entryOf = (register: Bits<5>, first: Bits<5>, offset: Bits<5>): Bits<5> =>
  priority(
    [
      [register.lt(first), register],
      [register.lt(registers.pc), register.add(offset)],
      [register.eq(registers.scratch), register],
    ],
    registers.none,
  );
