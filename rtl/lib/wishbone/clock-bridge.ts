import { clocked, crossing, defineModule, flip, signal, signals, when, type Bits } from "../../../sim/index.ts";
import { checkStages, synchronise, type SynchroniserOptions } from "../bit-synchroniser.ts";
import { resetTogether, sidePorts } from "../reset-synchroniser.ts";
import { driveRequest, driveResponse, isAnswered, wishbone, type WishboneOptions } from "./bundle.ts";

/**
 * Joins a classic master to a classic slave on an unrelated clock. Each transfer, also of a burst, becomes a cycle of
 * its own, and nothing is posted. If the master gives up, the slave's cycle is ended too.
 */
export function wishboneClockBridge<A extends number = 32, D extends number = 32>(
  options: WishboneOptions<A, D> & SynchroniserOptions = {},
) {
  const { stages = 2 } = options;
  checkStages(stages);
  const bus = wishbone<A, D>(options);
  const ports = { master: { ...sidePorts(), wb: flip(bus) }, slave: { ...sidePorts(), wb: bus } };
  return defineModule("wishbone_clock_bridge", ports, (io) => {
    const [near, far] = resetTogether({ master: io.master, slave: io.slave }, stages);
    const [master, slave] = [io.master.wb, io.slave.wb];
    // `request` toggles once a transfer, and `reply` follows it.
    const { request, reply, busy, abandoned, active } = signals(
      { request: 1, reply: 1, busy: 1, abandoned: 1, active: 1 },
      { init: 0 },
    );
    const question = { we: 1, adr: master.adr.width, sel: master.sel.width, dat_w: master.dat_w.width };
    const answer = { ack: 1, err: 1, rty: 1, dat_r: master.dat_w.width };
    const [asked, issued] = ["asked", "issued"].map((name) => signal(name, question, { init: 0 }));
    const [answered, returned] = ["answered", "returned"].map((name) => signal(name, answer, { init: 0 }));
    const held: Bits[] = [
      issued.we,
      issued.adr,
      issued.sel,
      issued.dat_w,
      returned.ack,
      returned.err,
      returned.rty,
      returned.dat_r,
    ];
    for (const field of held) crossing(field, "held", "it stands still until the other side's toggle has come back");

    const strobe = master.cyc.and(master.stb);
    const replied = synchronise("reply_sync", reply, near, { stages }).eq(request);
    driveResponse(master, {
      dat_r: returned.dat_r,
      ack: returned.ack.and(strobe),
      err: returned.err.and(strobe),
      rty: returned.rty.and(strobe),
    });
    clocked(near, () => {
      returned.assign({ ack: 0, err: 0, rty: 0 });
      when(busy.and(replied), () => {
        busy.assign(0);
        abandoned.assign(0);
        when(strobe.and(abandoned.not()), () => returned.assign(answered.pack()));
      })
        .elseWhen(busy, () => when(strobe.not(), () => abandoned.assign(1)))
        .elseWhen(strobe.and(isAnswered(returned).not()), () => {
          asked.assign({ we: master.we, adr: master.adr, sel: master.sel, dat_w: master.dat_w });
          request.assign(request.not());
          busy.assign(1);
        });
    });

    const requested = synchronise("request_sync", request, far, { stages }).ne(reply);
    // Should a late `abandoned` end the next transfer too, the reply holds no answer, and the near side asks again.
    const giveUp = synchronise("abandoned_sync", abandoned, far, { stages });
    driveRequest(slave, {
      cyc: active,
      stb: active,
      we: issued.we,
      adr: issued.adr,
      sel: issued.sel,
      dat_w: issued.dat_w,
    });
    clocked(far, () => {
      when(active.and(isAnswered(slave).or(giveUp)), () => {
        answered.assign({ ack: slave.ack, err: slave.err, rty: slave.rty, dat_r: slave.dat_r });
        reply.assign(reply.not());
        active.assign(0);
      }).elseWhen(active.not().and(requested), () => {
        issued.assign(asked.pack());
        active.assign(1);
      });
    });
  });
}
