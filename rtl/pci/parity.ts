import { cat, clocked, defineModule, input, output, signals, struct, when } from "../../sim/index.ts";
import { clockingOf, Control, domainPorts, Lines, Sampled } from "./structs.ts";

/** The output registers, active high. */
export const ParityDrive = struct({ par: 1, par_en: 1, perr: 1, perr_en: 1, serr: 1 });

const ports = {
  ...domainPorts(),
  bus: input(Lines),
  idsel: input(1),
  control: input(Control),
  /** What the bridge puts on AD. */
  ad: input(32),
  ad_en: input(1),
  /** A word moves at this edge. */
  master_sends: input(1),
  master_receives: input(1),
  target_receives: input(1),
  sampled: output(Sampled, { init: 0 }),
  drive: output(ParityDrive, { init: 0 }),
  parity_error: output(1, { init: 0 }),
  master_parity_error: output(1, { init: 0 }),
};

/** The input registers, and parity: PAR comes one clock after AD, and PERR# or SERR# one after that. */
export const parityUnit = defineModule("pci_parity", ports, (io) => {
  const { bus, control, sampled, drive } = io;
  const { was_frame, second_address, received, as_master, sent } = signals(
    { was_frame: 1, second_address: 1, received: 1, as_master: 1, sent: 2 },
    { init: 0 },
  );
  const wrong = cat(sampled.ad, sampled.cbe, bus.par).parity();
  const badAddress = sampled.is_address.or(second_address).and(wrong);
  const badData = received.and(wrong);
  const complains = badData.and(control.parity_response);

  clocked(clockingOf(io), () => {
    const isAddress = bus.frame.and(was_frame.not());
    const receives = io.master_receives.or(io.target_receives);
    const isDual = sampled.is_address.and(sampled.cbe.is("dual_address"));
    was_frame.assign(bus.frame);
    sampled.is_address.assign(isAddress);
    second_address.assign(isDual);
    received.assign(receives);
    as_master.assign(io.master_receives);
    sent.assign(cat(sent.bit(0), io.master_sends));
    when(isAddress.or(isDual, receives), () => sampled.assign({ ad: bus.ad, cbe: bus.cbe, idsel: io.idsel }));

    drive.par_en.assign(io.ad_en);
    when(io.ad_en, () => drive.par.assign(cat(io.ad, bus.cbe).parity()));
    // PERR# is driven high for a clock before it is let go.
    drive.assign({ perr: complains, perr_en: complains.or(drive.perr) });
    drive.serr.assign(badAddress.and(control.parity_response, control.serr_enable));
    io.parity_error.assign(badAddress.or(badData));
    io.master_parity_error.assign(complains.and(as_master).or(sent.bit(1).and(bus.perr, control.parity_response)));
  });
});
