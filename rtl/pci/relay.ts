import { clocked, instance, mux, signal, when, type Bits } from "../../sim/index.ts";
import { handshakeSynchroniser } from "../lib/handshake-synchroniser.ts";
import { clockingOf, type Domain } from "./structs.ts";

/** Two clock domains, and the reset behind both. Within one domain nothing needs a handshake. */
export interface Route {
  readonly from: Domain;
  readonly to: Domain;
  readonly reset: Bits<1>;
}

function handshake(name: string, valid: Bits<1>, data: Bits, { from, to, reset }: Route) {
  const source = { clk: from.clk, rst: reset, valid, data };
  return instance(name, handshakeSynchroniser(data.width), { source, target: { clk: to.clk } });
}

/** Carries one-clock events across. None is lost, though repeats in quick succession arrive as one. */
export function relayEvents(name: string, events: Bits, route: Route): Bits {
  if (route.from === route.to) return events;
  const pending = signal(`${name}_pending`, events.width, { init: 0 });
  const { source, target } = handshake(name, pending.any(), pending, route);
  clocked(clockingOf(route.from), () => pending.assign(mux(source.ready, events, pending.or(events))));
  return mux(target.valid, target.data, 0);
}

/** Keeps a copy of a register in the other domain. `changes` is high at the edge that loads the register. */
export function relayValue(name: string, value: Bits, changes: Bits<1>, route: Route) {
  if (route.from === route.to) return { value, arrives: changes };
  const stale = signal(`${name}_stale`, 1, { init: 0 });
  const { source, target } = handshake(name, stale, value, route);
  clocked(clockingOf(route.from), () => {
    when(changes, () => stale.assign(1)).elseWhen(source.ready, () => stale.assign(0));
  });
  return { value: target.data, arrives: target.valid };
}
