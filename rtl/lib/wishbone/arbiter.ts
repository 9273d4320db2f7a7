import { bitsFor, cat, clocked, defineModule, flip, pick, signal, when, type Bits } from "../../../sim/index.ts";
import { checkRange } from "../options.ts";
import { roundRobin } from "../pickers.ts";
import { clockPorts, driveResponse, requestNames, wishbone, type WishboneOptions } from "./bundle.ts";

/**
 * Joins several masters to one slave, classic or pipelined. A master keeps the bus until it lowers `cyc`; then the next
 * in turn gets it. The bus stays with its last user, who starts again without delay; a change takes one clock.
 */
export function wishboneArbiter<A extends number = 32, D extends number = 32>(
  options: WishboneOptions<A, D> & { readonly masters: number },
) {
  const count = checkRange("the masters of a Wishbone arbiter", options.masters, 1, 64);
  const bus = wishbone<A, D>(options);
  const ports = { ...clockPorts(), masters: Array.from({ length: count }, () => flip(bus)), slave: bus };
  return defineModule("wishbone_arbiter", ports, ({ clk, rst, masters, slave }) => {
    const owner = signal("owner", bitsFor(count - 1), { init: 0 });
    for (const name of requestNames)
      slave[name].assign(
        pick(
          owner,
          masters.map((master): Bits => master[name]),
        ),
      );
    masters.forEach((master, index) => {
      const owns = owner.eq(index);
      const { dat_r, ack, err, rty, stall } = slave;
      driveResponse(master, {
        dat_r,
        ack: ack.and(owns),
        err: err.and(owns),
        rty: rty.and(owns),
        stall: stall.or(owns.not()),
      });
    });
    const next = roundRobin(cat(...masters.map(({ cyc }) => cyc).reverse()), owner);
    clocked({ clock: clk, reset: rst }, () => when(slave.cyc.not().and(next.valid), () => owner.assign(next.index)));
  });
}
