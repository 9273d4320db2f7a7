import type { DataLines } from "./data-lines.ts";
import { cid, csd, scr } from "./identity.ts";
import type { CardSettings } from "./options.ts";
import { status, type CardState, type SdCardState } from "./state.ts";

/** R1 is the card status, which the caller adds. */
export type Response =
  | { readonly kind: "none" | "illegal" | "R1" }
  | { readonly kind: "R2"; readonly register: readonly number[] }
  | { readonly kind: "R3" | "R6" | "R7"; readonly value: number };

interface Context {
  readonly card: CardState;
  readonly data: DataLines;
  readonly settings: CardSettings;
  readonly argument: number;
}

interface Command {
  readonly from: readonly SdCardState[];
  /** The top half of the argument picks a card. */
  readonly addressed?: boolean;
  run(context: Context): Response;
}

const [none, illegal, r1] = [{ kind: "none" }, { kind: "illegal" }, { kind: "R1" }] as const;
const identified = ["stby", "tran", "data", "rcv", "prg", "dis"] as const;
/** 2.7 to 3.6 V. */
const voltages = 0x00ff_8000;

function powerUp({ card, settings, argument }: Context): Response {
  const isInquiry = (argument & 0xff_ffff) === 0;
  if (!isInquiry && (argument & voltages) === 0) {
    card.state = "inactive";
    return none;
  }
  const suitsHost = !settings.highCapacity || (card.hasSeenCmd8 && (argument & (2 ** 30)) !== 0);
  if (isInquiry || !suitsHost || card.polls++ < settings.powerUpPolls) return { kind: "R3", value: voltages };
  card.state = "ready";
  return { kind: "R3", value: 2 ** 31 + (settings.highCapacity ? 2 ** 30 : 0) + voltages };
}

function select({ card, data, argument }: Context): Response {
  if (argument >>> 16 === card.address) {
    if (card.state !== "stby" && card.state !== "dis") return illegal;
    data.settle();
    return r1;
  }
  if (card.state === "data") data.abort();
  card.state = card.state === "prg" || card.state === "dis" ? "dis" : "stby";
  return none;
}

const blockCommand = (direction: "read" | "write", multiple: boolean): Command => ({
  from: ["tran"],
  run({ card, data, settings, argument }) {
    const address = settings.highCapacity ? argument * 512 : argument;
    if (address + card.blockLength > settings.storage.size) card.errors |= status.outOfRange;
    else if (direction === "read") data.send(data.blocksFrom(address, multiple), multiple);
    else data.receive(address, multiple);
    return r1;
  },
});

/** A command that does its work and answers with the card status. */
const plain = (from: Command["from"], act: (context: Context) => unknown, addressed = false): Command => ({
  from,
  addressed,
  run(context) {
    act(context);
    return r1;
  },
});

/** All commands but CMD0, with the states that allow them. */
export const commands: Readonly<Record<string, Command | undefined>> = {
  CMD2: {
    from: ["ready"],
    run({ card }) {
      card.state = "ident";
      return { kind: "R2", register: cid };
    },
  },
  CMD3: {
    from: ["ident", "stby"],
    run({ card }) {
      card.state = "stby";
      card.address = (card.address + 0x1234) % 0xffff || 1;
      return { kind: "R6", value: card.address * 2 ** 16 };
    },
  },
  CMD7: { from: ["stby", "tran", "data", "prg", "dis"], run: select },
  CMD8: {
    from: ["idle"],
    run({ card, settings, argument }) {
      if (settings.version === 1) return illegal;
      if ((argument & 0xf00) !== 0x100) return none;
      card.hasSeenCmd8 = true;
      return { kind: "R7", value: argument & 0xfff };
    },
  },
  CMD9: {
    from: ["stby"],
    addressed: true,
    run: ({ settings }) => ({ kind: "R2", register: csd(settings.storage.size, settings.highCapacity) }),
  },
  CMD10: { from: ["stby"], addressed: true, run: () => ({ kind: "R2", register: cid }) },
  CMD12: plain(["data", "rcv"], ({ data }) => data.settle()),
  CMD13: { from: identified, addressed: true, run: () => r1 },
  CMD15: {
    from: identified,
    addressed: true,
    run({ card, data }) {
      data.abort();
      card.state = "inactive";
      return none;
    },
  },
  CMD16: plain(["tran"], ({ card, settings, argument }) => {
    if (argument === 0 || argument > (settings.highCapacity ? 512 : 4096)) card.errors |= status.blockLengthError;
    else if (!settings.highCapacity) card.blockLength = argument;
  }),
  CMD17: blockCommand("read", false),
  CMD18: blockCommand("read", true),
  CMD24: blockCommand("write", false),
  CMD25: blockCommand("write", true),
  CMD55: plain(["idle", ...identified], ({ card }) => (card.expectsAppCommand = true), true),
  ACMD6: plain(["tran"], ({ card, argument }) => (card.lines = (argument & 3) === 2 ? 4 : 1)),
  ACMD13: plain(["tran"], ({ card, data }) =>
    data.send([Uint8Array.from({ length: 64 }, (_, place) => (place === 0 && card.lines === 4 ? 0x80 : 0))]),
  ),
  ACMD22: plain(["tran"], ({ card, data }) =>
    data.send([Uint8Array.from([24, 16, 8, 0], (shift) => card.blocksWritten >>> shift)]),
  ),
  // Erasing ahead, and the pull-up on DAT3, change nothing that a host can see here.
  ACMD23: { from: ["tran"], run: () => r1 },
  ACMD42: { from: ["tran"], run: () => r1 },
  ACMD41: { from: ["idle"], run: powerUp },
  ACMD51: plain(["tran"], ({ data, settings }) => data.send([scr(settings.version)])),
};
