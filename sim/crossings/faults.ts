import { cached } from "../netlist/walk.ts";
import { hasSeveralBits, type Analysis, type Transfer } from "./analyse.ts";
import type { Circuit, Source } from "./circuit.ts";
import { isDeclared } from "./reads.ts";

export type FaultKind = "unsynchronised" | "reset" | "logic" | "multi-bit";

/** Transfers that are unsafe for one reason, and that one change would mend. */
export interface Fault {
  readonly kind: FaultKind;
  readonly transfers: readonly Transfer[];
}

/** The signal that a source is, or is some bits of. */
export function pathOf({ flipFlops, ports, design }: Circuit, source: Source): string {
  const port = ports.get(source);
  return port === undefined ? (flipFlops.get(source)?.path ?? source.name) : `${design.top.path}.${port.name}`;
}

function groupBy(transfers: readonly Transfer[], keyOf: (transfer: Transfer) => unknown[]): Transfer[][] {
  const groups = new Map<string, Transfer[]>();
  for (const transfer of transfers) cached(groups, JSON.stringify(keyOf(transfer)), () => []).push(transfer);
  return [...groups.values()];
}

export function faultsOf({ circuit, transfers }: Analysis): Fault[] {
  const route = ({ from, sink }: Transfer): string => `${from}\n${sink.domain}`;
  const handshakes = new Set(
    transfers
      .filter(({ way, sink }) => way !== "bare" && sink.pin === "data")
      .filter((each) => !isDeclared(each, "held"))
      .map(route),
  );
  // What is held must have something that tells the reader when; an input may get that from outside.
  const isHeld = (transfer: Transfer): boolean =>
    isDeclared(transfer, "held") && (handshakes.has(route(transfer)) || circuit.ports.has(transfer.source));
  const open = transfers.filter((transfer) => !isDeclared(transfer, "waived") && !isHeld(transfer));
  const wayOf = (transfer: Transfer): Transfer["way"] => (isDeclared(transfer, "held") ? "bare" : transfer.way);
  const going = (way: Transfer["way"]): Transfer[] => open.filter((transfer) => wayOf(transfer) === way);
  const wholeOf = ({ source }: Transfer): string => circuit.flipFlops.get(source)?.whole ?? pathOf(circuit, source);

  const bare = groupBy(going("bare"), (each) => [wholeOf(each), each.sink.domain, each.sink.pin]);
  const logic = groupBy(going("logic"), ({ sink }) => [sink.path]);

  const plain = going("synchroniser").filter(
    (transfer) =>
      transfer.sink.pin === "data" && !isDeclared(transfer, "gray") && !isGraySource(circuit, transfer.source),
  );
  // A value is bits that leave one signal together, or else that arrive in one.
  const fromOne = groupBy(plain, (each) => [wholeOf(each), each.sink.domain]).filter(isBus);
  const reported = new Set(fromOne.flat());
  const rest = plain.filter((transfer) => !reported.has(transfer));
  const intoOne = groupBy(rest, ({ from, stage }) => [from, stage?.flipFlop.whole]).filter(isBus);

  return [
    ...bare.map((group): Fault => ({
      kind: group[0].sink.pin === "reset" ? "reset" : "unsynchronised",
      transfers: group,
    })),
    ...logic.map((group): Fault => ({ kind: "logic", transfers: group })),
    ...[...fromOne, ...intoOne].map((group): Fault => ({ kind: "multi-bit", transfers: group })),
  ];
}

function isGraySource({ flipFlops, declared }: Circuit, source: Source): boolean {
  const state = flipFlops.get(source)?.state;
  return state !== undefined && declared.get(state)?.kind === "gray";
}

function isBus(group: readonly Transfer[]): boolean {
  const [first] = group;
  const isOneSource = group.every(({ source }) => source === first.source);
  const stages = new Set(group.map(({ stage }) => stage));
  return stages.size > 1 && (!isOneSource || hasSeveralBits(group.reduce((all, { bits }) => all | bits, 0n)));
}
