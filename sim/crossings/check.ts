import { flatten } from "../checks/flatten.ts";
import type { Module } from "../dsl/module.ts";
import { allScopes } from "../netlist/design.ts";
import type { SourceLocation } from "../netlist/location.ts";
import type { Crossing } from "../netlist/module.ts";
import { analyse, type Transfer } from "./analyse.ts";
import type { Circuit } from "./circuit.ts";
import type { DomainOptions } from "./domains.ts";
import { faultsOf, pathOf, type Fault, type FaultKind } from "./faults.ts";
import { isDeclared } from "./reads.ts";

/** A signal or a memory at one end of a crossing. */
export interface CrossingEnd {
  readonly path: string;
  /** The name of its clock input, or `"async"`. */
  readonly domain: string;
  /** `file:line` of its assignment, or of an input's declaration. */
  readonly at: string;
}

/** One unsafe crossing. A bus is one finding, and so is a signal with many readers. */
export interface CrossingFinding {
  readonly kind: FaultKind;
  readonly from: readonly CrossingEnd[];
  readonly to: readonly CrossingEnd[];
  /** For people: the fault, the source lines of both ends, and the cure. */
  readonly message: string;
}

/** What `checkCrossings` found. The design is clean if `findings` is empty. */
export interface CrossingReport {
  readonly findings: readonly CrossingFinding[];
  readonly domains: readonly string[];
  /** Every `crossing()` in the design, for review. */
  readonly declarations: readonly { path: string; kind: Crossing["kind"]; reason: string; at: string }[];
}

/** Looks for unsafe paths between clock domains. A design that fails the netlist checks throws a `DesignError`. */
export function checkCrossings(module: Module, options: DomainOptions = {}): CrossingReport {
  const design = flatten(module.netlist());
  const analysis = analyse(design, options);
  const declarations = allScopes(design.top).flatMap(({ signals }) =>
    signals.flatMap(({ path, crossing }) =>
      crossing === undefined
        ? []
        : [{ path, kind: crossing.kind, reason: crossing.reason, at: crossing.at.toString() }],
    ),
  );
  const findings = faultsOf(analysis).map((fault) => findingOf(analysis.circuit, fault));
  return { findings, domains: analysis.domains.all, declarations };
}

function placeOf({ flipFlops, design }: Circuit, { source }: Transfer): SourceLocation {
  return (flipFlops.get(source) ?? design.writes.find(({ memory }) => memory === source) ?? source).at;
}

const endsShown = 4;

function findingOf(circuit: Circuit, fault: Fault): CrossingFinding {
  const ends = (endOf: (transfer: Transfer) => { path: string; domain: string; at: SourceLocation }): CrossingEnd[] => {
    const byPath = new Map(fault.transfers.map(endOf).map((end) => [end.path, end]));
    return [...byPath.values()].map(({ path, domain, at }) => ({ path, domain, at: at.toString() }));
  };
  const from = ends((each) => ({ path: pathOf(circuit, each.source), domain: each.from, at: placeOf(circuit, each) }));
  const to = ends(({ sink }) => sink);
  const list = (word: string, all: readonly CrossingEnd[]): string[] => [
    ...all.slice(0, endsShown).map(({ path, domain, at }) => `  ${word} ${path} (${domain}), ${at}`),
    ...(all.length > endsShown ? [`  ${word} ${all.length - endsShown} more`] : []),
  ];
  const [first] = fault.transfers;
  const [problem, cure] = explain(circuit, fault, from[0].path);
  const lines = [`${to[0].at}: ${problem}`, ...list("from", from), ...list("to  ", to)];
  if (first.claimant !== undefined) {
    const { path, at } = first.claimant;
    lines.push(`  The input counts as ${first.from}'s, since ${path} relies on that, ${at.toString()}.`);
  }
  return { kind: fault.kind, from, to, message: [...lines, `  ${cure}`].join("\n") };
}

function explain(circuit: Circuit, { kind, transfers }: Fault, name: string): [problem: string, cure: string] {
  const [first] = transfers;
  const { sink, source, from } = first;
  const crosses = `${name} crosses from ${from} to ${sink.domain}`;
  if (kind === "multi-bit") {
    return [
      `several bits cross from ${from} to ${sink.domain} one by one, and may arrive in different cycles.`,
      'Use handshakeSynchroniser, grayCounter or asyncFifo, or declare crossing(x, "gray" or "waived", reason).',
    ];
  }
  if (kind === "logic") {
    return [
      `${crosses} through logic in front of a synchroniser, which may catch a glitch.`,
      "Put the result of the logic in a register of the domain that it leaves.",
    ];
  }
  if (kind === "reset") {
    return [
      `${crosses} as an asynchronous reset or load, which may end at a clock edge.`,
      "Pass a reset through resetSynchroniser.",
    ];
  }
  if (isDeclared(first, "held")) {
    return [
      `${crosses} as "held", but no synchronised signal goes the same way to say when.`,
      'Add the handshake, or declare a value that never changes in use "waived".',
    ];
  }
  if (sink.pin === "clock")
    return [`${crosses} into a clock gate, which may cut a pulse short.`, "Synchronise it to the clock that it gates."];
  if (!circuit.flipFlops.has(source) && !circuit.ports.has(source)) {
    return [
      `the memory ${name} is written on ${from} and read on ${sink.domain}.`,
      'Use asyncFifo, or declare crossing(x, "held", reason) on what reads it.',
    ];
  }
  return [
    `${crosses} without a synchroniser.`,
    sink.isCopied === true
      ? `Two flip-flops in a row count only if nothing but the second reads ${sink.path}.`
      : 'Use a synchroniser, or declare crossing(x, "held" or "waived", reason) on the register or wire that it enters.',
  ];
}
