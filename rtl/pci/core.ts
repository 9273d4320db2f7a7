import { crossing, defineModule, instance, lit, mux, signal, wire, type Bits, type Signal } from "../../sim/index.ts";
import { resetSynchroniser } from "../lib/reset-synchroniser.ts";
import { channel } from "./channel.ts";
import { configSpace } from "./config-space.ts";
import { checkChoice, checkOptions, type PciBridgeOptions } from "./options.ts";
import { parityUnit } from "./parity.ts";
import { pciMasterMachine } from "./pci-master.ts";
import { pciTargetMachine } from "./pci-target.ts";
import { corePorts } from "./ports.ts";
import { Lines } from "./structs.ts";
import { wishboneMasterMachine } from "./wb-master.ts";
import { wishboneSlaveMachine } from "./wb-slave.ts";

/** The options of `pciBridgeCore`. */
export interface PciBridgeCoreOptions extends PciBridgeOptions {
  /** The level of an `en_out` that turns its pad on; `"low"` by default. */
  readonly enables?: "low" | "high";
}

/** The PCI bridge without pads: each PCI pin has an input, an output and an output enable. */
export function pciBridgeCore({ enables = "low", ...options }: PciBridgeCoreOptions = {}) {
  checkChoice("enables", enables, ["low", "high"]);
  const build = checkOptions(options);
  const { isHost, depths } = build;
  return defineModule(`pci_${build.role}_core`, corePorts(), ({ pci: pins, ...io }) => {
    const reset = isHost ? io.rst_i : pins.rstn.in.not();
    const resetFor = (name: string, clk: Bits<1>, rst: Bits<1>): Bits<1> =>
      instance(name, resetSynchroniser(), { clk, rst }).rst_out;
    const pci = { clk: pins.clk_in, rst: resetFor("pci_reset", pins.clk_in, reset) };
    const wb = { clk: io.clk_i, rst: resetFor("wb_reset", io.clk_i, reset) };
    const bus = signal("bus", Lines);
    bus.assign({ ad: pins.ad.in, cbe: pins.cben.in, par: pins.par.in });
    for (const line of ["frame", "irdy", "trdy", "stop", "devsel", "perr"] as const)
      bus[line].assign(pins[`${line}n`].in.not());

    const interrupt_in = isHost ? pins.intan.in.not() : io.int_i;
    const config = instance("config", configSpace(build), { reset, pci, wb, interrupt_in });
    const toPci = instance("to_pci", channel(depths.wbWrite, depths.wbRead), { reset, near: wb, far: pci });
    const toWb = instance("to_wb", channel(depths.pciWrite, depths.pciRead), { reset, near: pci, far: wb });
    const slaveOf = (
      { control, images, access, read_data }: typeof config.pci,
      own: typeof toPci,
      other: typeof toPci,
    ) => {
      const { posting, requesting } = own;
      return { control, images, access, read_data, posting, requesting, opposite: other.ordering };
    };

    const { cyc_i: cyc, stb_i: stb, we_i: we, adr_i: adr, sel_i: sel, sdat_i: dat_w, cti_i: cti, bte_i: bte } = io;
    instance("wb_slave", wishboneSlaveMachine(build), {
      ...wb,
      ...slaveOf(config.wb, toPci, toWb),
      wb: { cyc, stb, we, adr, sel, dat_w, cti, bte, dat_r: io.sdat_o, ack: io.ack_o, err: io.err_o, rty: io.rty_o },
      cab: io.cab_i,
      cnf_addr: config.cnf_addr,
    });
    const { control } = config.pci;
    const master = instance("master", pciMasterMachine, {
      ...pci,
      bus,
      gnt: pins.gntn_in.not(),
      latency: control.latency,
      job: toPci.job,
      progress: toPci.progress,
    });
    const target = instance("target", pciTargetMachine(build), { ...pci, ...slaveOf(config.pci, toWb, toPci), bus });
    const request = { cyc: io.cyc_o, stb: io.stb_o, we: io.we_o, adr: io.adr_o, sel: io.sel_o, cti: io.cti_o };
    const wbMaster = instance("wb_master", wishboneMasterMachine(build.wbRetryLimit), {
      ...wb,
      wb: { ...request, dat_w: io.mdat_o, dat_r: io.mdat_i, ack: io.ack_i, err: io.err_i, rty: io.rty_i },
      cab: io.cab_o,
      job: toWb.job,
      progress: toWb.progress,
    });
    const ad = mux(target.drive.ad_en, target.drive.ad, master.drive.ad);
    const ad_en = target.drive.ad_en.or(master.drive.ad_en);
    const parity = instance("parity", parityUnit, {
      ...pci,
      bus,
      control,
      ad,
      ad_en,
      idsel: pins.idsel_in,
      master_sends: master.sends,
      master_receives: master.receives,
      target_receives: target.receives,
      sampled: target.sampled,
    });

    const report = (
      side: typeof config.pci,
      { job, write_failed }: typeof toPci,
      rty_exp: Bits<1>,
      es: Bits<1>,
    ): void => {
      side.failed.assign(write_failed);
      side.failure.assign({ address: job.address, command: job.command.resize(4), rty_exp, es });
      side.failure.assign({ data: job.word.data, be: job.word.enables.not() });
    };
    report(config.pci, toPci, lit(1, 0), master.master_abort);
    report(config.wb, toWb, wbMaster.expired, wbMaster.by_retries);
    config.events.assign({ master_abort: master.master_abort, target_abort: master.target_abort });
    config.events.assign({ signalled_abort: target.signalled_abort, signalled_serr: parity.drive.serr });
    config.events.assign({ parity_error: parity.parity_error, master_parity_error: parity.master_parity_error });

    const anyReset = reset.or(config.software_reset);
    io.rst_o.assign(isHost ? 0 : resetFor("system_reset", io.clk_i, anyReset));
    io.int_o.assign(isHost ? config.interrupt_out : 0);
    const running = wire("running", (isHost ? anyReset : reset).not());
    crossing(running, "waived", "RST# is asynchronous, and floats every pin at once");

    type Pad = { readonly out: Signal; readonly en_out: Signal };
    const drivePad = ({ out, en_out }: Pad, value: Bits | 0, on: Bits<1>): void => {
      out.assign(value);
      en_out.assign((enables === "high" ? on : on.not()).repeat(out.width));
    };
    const drive = (pad: Pad, value: Bits | 0, on: Bits<1>): void => drivePad(pad, value, on.and(running));
    drivePad(pins.rstn, 0, isHost ? anyReset : lit(1, 0));
    drive(pins.intan, 0, isHost ? lit(1, 0) : config.interrupt_out);
    drive(pins.reqn, master.drive.req.not(), pci.rst.not());
    drive(pins.ad, ad, ad_en);
    drive(pins.cben, master.drive.cbe, master.drive.cbe_en);
    drive(pins.framen, master.drive.frame.not(), master.drive.frame_en);
    drive(pins.irdyn, master.drive.irdy.not(), master.drive.irdy_en);
    for (const line of ["devsel", "trdy", "stop"] as const)
      drive(pins[`${line}n`], target.drive[line].not(), target.drive.control_en);
    drive(pins.par, parity.drive.par, parity.drive.par_en);
    drive(pins.perrn, parity.drive.perr.not(), parity.drive.perr_en);
    drive(pins.serrn, 0, parity.drive.serr);
  });
}
