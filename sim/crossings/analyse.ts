import type { Design } from "../netlist/design.ts";
import { cached } from "../netlist/walk.ts";
import { circuitOf, type Circuit, type Source } from "./circuit.ts";
import { Domains, type DomainOptions } from "./domains.ts";
import { findReads, isDeclared, type Read, type Sink } from "./reads.ts";

/** A read across domains. */
export interface Transfer extends Read {
  readonly from: string;
  /** For an input of unknown domain: the reader that it took its domain from. */
  readonly claimant?: Sink;
}

export interface Analysis {
  readonly circuit: Circuit;
  readonly domains: Domains;
  readonly transfers: readonly Transfer[];
}

/** Everything that passes from one clock domain to another, safely or not. */
export function analyse(design: Design, options: DomainOptions): Analysis {
  const circuit = circuitOf(design);
  const domains = new Domains(circuit, options);
  if (domains.all.length < 2 && options.inputs === undefined) return { circuit, domains, transfers: [] };

  const transfers: Transfer[] = [];
  const readsOfInputs = new Map<Source, Read[]>();
  for (const read of findReads(circuit, domains)) {
    const from = domains.ofSource(read.source).find((domain) => domain !== read.sink.domain);
    if (from === undefined) cached(readsOfInputs, read.source, () => []).push(read);
    else transfers.push({ ...read, from });
  }
  for (const reads of readsOfInputs.values()) {
    let owned = 0n;
    for (const { sink, bits: claimed } of claimsOn(reads)) {
      for (const read of reads) {
        const bits = read.bits & claimed & ~owned;
        if (bits !== 0n && read.sink.domain !== sink.domain)
          transfers.push({ ...read, bits, from: sink.domain, claimant: sink });
      }
      owned |= claimed;
    }
  }
  return { circuit, domains, transfers };
}

export const hasSeveralBits = (bits: bigint): boolean => (bits & (bits - 1n)) !== 0n;

/** The domains whose reads of an input are safe only if it is theirs, the one with the most such reads first. */
function claimsOn(reads: readonly Read[]): { sink: Sink; bits: bigint }[] {
  const byDomain = new Map<string, Read[]>();
  for (const read of reads)
    if (!isDeclared(read, "held", "waived")) cached(byDomain, read.sink.domain, () => []).push(read);
  const bitsOf = (some: readonly Read[]): bigint => some.reduce((all, { bits }) => all | bits, 0n);
  const claims = [...byDomain.values()].flatMap((own) => {
    const unsafe = own.filter(({ way }) => way !== "synchroniser");
    const bus = own.filter((read) => read.way === "synchroniser" && !isDeclared(read, "gray"));
    const claiming = hasSeveralBits(bitsOf(bus)) ? [...unsafe, ...bus] : unsafe;
    return claiming.length === 0 ? [] : [{ sink: claiming[0].sink, bits: bitsOf(claiming), weight: unsafe.length }];
  });
  return claims.sort((a, b) => b.weight - a.weight);
}
