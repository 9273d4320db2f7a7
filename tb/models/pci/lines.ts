import { pciCommands, type PciCommand } from "../../../rtl/pci/commands.ts";
import type { InoutPort, Probe } from "../../../sim/index.ts";

/** The shared lines that agents take turns to drive. */
export const lineNames = [
  "ad",
  "cben",
  "par",
  "framen",
  "irdyn",
  "trdyn",
  "stopn",
  "devseln",
  "perrn",
  "serrn",
] as const;

/** The name of a shared PCI line. */
export type PciLine = (typeof lineNames)[number];

/** A bus: top-level inouts if models are to drive it, or any probes if it is only watched. */
export type PciPins = Readonly<Record<PciLine, Probe | InoutPort>> & { readonly rstn?: Probe };

/** The lines as bits of a set. */
export const line = {
  ad: 1,
  cben: 2,
  par: 4,
  framen: 8,
  irdyn: 16,
  trdyn: 32,
  stopn: 64,
  devseln: 128,
  perrn: 256,
  serrn: 512,
} as const satisfies Record<PciLine, number>;

export const namesOf = (lines: number): string => lineNames.filter((name) => (lines & line[name]) !== 0).join(", ");

/** What one edge found. The controls are true when asserted; a number is below 0 if it has an X. */
export interface Sample {
  readonly reset: boolean;
  readonly ad: number;
  readonly cbe: number;
  readonly par: number;
  readonly frame: boolean;
  readonly irdy: boolean;
  readonly trdy: boolean;
  readonly stop: boolean;
  readonly devsel: boolean;
  readonly perr: boolean;
  readonly serr: boolean;
}

export const isIdle = ({ frame, irdy }: Sample): boolean => !frame && !irdy;
export const completes = ({ irdy, trdy, stop }: Sample): boolean => irdy && (trdy || stop);

/** The PAR that belongs to a sample's AD and C/BE#. */
export function parityOf({ ad, cbe }: Sample): number {
  let folded = ad ^ cbe;
  for (let shift = 16; shift > 0; shift >>= 1) folded ^= folded >>> shift;
  return folded & 1;
}

const commandNames = new Map(Object.entries(pciCommands).map(([name, code]): [number, string] => [code, name]));
const isCommand = (name: string | undefined): name is PciCommand => name !== undefined && name in pciCommands;

export function commandOf(code: number): PciCommand | "reserved" {
  const name = commandNames.get(code);
  return isCommand(name) ? name : "reserved";
}

/** How a transaction ended. A disconnect moved at least one word, and a retry none. */
export type PciEnding = "complete" | "retry" | "disconnect" | "target-abort" | "master-abort";

/** A device on the bus, as the last edge found it. */
export interface PciAgent {
  readonly name: string;
  /** The set of lines that it drove. */
  readonly drives: number;
  readonly requests: boolean;
  readonly granted: boolean;
  /** It breaks a parity rule on purpose. */
  readonly feigns: boolean;
  /** Brings these up to date. */
  sample(): void;
  /** Sets its GNT#. Only a master has one. */
  readonly grant?: (granted: boolean) => void;
  /** Whether it may claim the configuration cycle whose address is on the bus now. */
  isSelected(address: number): boolean;
  latencyTimer(): number;
  respondsToParity(): boolean;
}
