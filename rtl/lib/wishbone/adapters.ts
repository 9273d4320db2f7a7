import { clocked, defineModule, flip, signal, signals, when } from "../../../sim/index.ts";
import {
  clockPorts,
  driveRequest,
  driveResponse,
  isAnswered,
  wishbone,
  type Wishbone,
  type WishboneOptions,
} from "./bundle.ts";

const adapterPorts = <A extends number, D extends number>(bus: Wishbone<A, D>) => ({
  ...clockPorts(),
  master: flip(bus),
  slave: bus,
});

/** Lets a pipelined master use a classic slave. A request stalls until the slave answers; the answer follows a clock later. */
export const wishbonePipelinedToClassic = <A extends number = 32, D extends number = 32>(
  options: WishboneOptions<A, D> = {},
) =>
  defineModule(
    "wishbone_pipelined_to_classic",
    adapterPorts<A, D>(wishbone(options)),
    ({ clk, rst, master, slave }) => {
      const { ack, err, rty } = signals({ ack: 1, err: 1, rty: 1 }, { init: 0 });
      const data = signal("data", slave.dat_r.width, { init: 0 });
      // After a failure the master may give up, so the request behind it must not start yet.
      const request = master.cyc.and(master.stb, err.or(rty).not());
      driveRequest(slave, { ...master, stb: request });
      const { cyc } = master;
      driveResponse(master, {
        dat_r: data,
        ack: ack.and(cyc),
        err: err.and(cyc),
        rty: rty.and(cyc),
        stall: request.and(isAnswered(slave)).not(),
      });
      clocked({ clock: clk, reset: rst }, () => {
        ack.assign(request.and(slave.ack));
        err.assign(request.and(slave.err));
        rty.assign(request.and(slave.rty));
        when(slave.ack, () => data.assign(slave.dat_r));
      });
    },
  );

/** Lets a classic master use a pipelined slave, which sees each strobe once. */
export const wishboneClassicToPipelined = <A extends number = 32, D extends number = 32>(
  options: WishboneOptions<A, D> = {},
) =>
  defineModule(
    "wishbone_classic_to_pipelined",
    adapterPorts<A, D>(wishbone(options)),
    ({ clk, rst, master, slave }) => {
      const issued = signal("issued", 1, { init: 0 });
      driveRequest(slave, { ...master, stb: master.stb.and(issued.not()) });
      driveResponse(master, { ...slave, stall: 0 });
      clocked({ clock: clk, reset: rst }, () => {
        issued.assign(master.cyc.and(isAnswered(slave).not(), issued.or(slave.stb.and(slave.stall.not()))));
      });
    },
  );
