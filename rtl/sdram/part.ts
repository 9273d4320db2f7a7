import type { Duration } from "../../sim/index.ts";

/** An SDRAM device with four banks, as its datasheet describes it. */
export interface SdramPart {
  /** 8, 16 or 32. */
  readonly dataWidth: number;
  /** Up to 13. */
  readonly rowBits: number;
  /** 8 to 11. */
  readonly columnBits: number;
  /** ACTIVE to READ or WRITE. */
  readonly tRCD: Duration;
  /** PRECHARGE to ACTIVE, AUTO REFRESH or LOAD MODE. */
  readonly tRP: Duration;
  /** ACTIVE to PRECHARGE, at least and at most. */
  readonly tRAS: Duration;
  readonly tRASMax: Duration;
  /** ACTIVE to ACTIVE in one bank, and in two. */
  readonly tRC: Duration;
  readonly tRRD: Duration;
  /** AUTO REFRESH to the next command. */
  readonly tRFC: Duration;
  /** The last word written to PRECHARGE. */
  readonly tWR: Duration;
  /** The average time from one AUTO REFRESH to the next. */
  readonly tREFI: Duration;
  /** From power-up to the first command. */
  readonly powerUp: Duration;
}

/** Micron's MT48LC2M32B2, grade -6: 8 MiB. Spread it to describe another device. */
export const mt48lc2m32b2: SdramPart = {
  dataWidth: 32,
  rowBits: 11,
  columnBits: 8,
  tRCD: "18ns",
  tRP: "18ns",
  tRAS: "42ns",
  tRASMax: "120us",
  tRC: "60ns",
  tRRD: "12ns",
  tRFC: "60ns",
  tWR: "12ns",
  tREFI: "15625ns",
  powerUp: "100us",
};
