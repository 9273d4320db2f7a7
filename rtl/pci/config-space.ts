import {
  cat,
  clocked,
  crossing,
  defineModule,
  input,
  lit,
  mux,
  output,
  select,
  signal,
  when,
  wire,
  type Bits,
} from "../../sim/index.ts";
import { synchronise } from "../lib/bit-synchroniser.ts";
import { registerBank } from "../lib/registers/bank.ts";
import { Image } from "./images.ts";
import type { Build } from "./options.ts";
import { mapOf } from "./register-map.ts";
import { relayEvents, relayValue } from "./relay.ts";
import { clockingOf, Control, domainPorts, Failure, RegisterAccess, StatusEvents } from "./structs.ts";

const sidePorts = (images: number) => ({
  ...domainPorts(),
  access: input(RegisterAccess),
  read_data: output(32),
  control: output(Control),
  images: Array.from({ length: images }, () => output(Image)),
  /** A posted write has failed on this bus. */
  failed: input(1),
  failure: input(Failure),
});

/** The BARs of the header are the base registers of the PCI images. */
const withoutAlias = (offset: Bits<12>): Bits<12> =>
  select(
    offset.slice(11, 2),
    [0, 1, 2, 3, 4, 5].map((number) => [4 + number, 0x104 + 16 * number]),
    offset,
  );

const page = (field: Bits): Bits<20> => cat(field, lit(20 - field.width, 0)).resize(20);

/** The registers. They run on the clock of the bus that can write them: Wishbone in a host, PCI in a guest. */
export function configSpace(build: Build) {
  const map = mapOf(build);
  const ports = {
    reset: input(1),
    pci: sidePorts(6),
    wb: sidePorts(build.wbImages),
    events: input(StatusEvents),
    /** The other bus's interrupt line, active high. */
    interrupt_in: input(1),
    interrupt_out: output(1, { init: 0 }),
    software_reset: output(1),
    cnf_addr: output(32),
  };
  return defineModule("pci_config_space", ports, (io) => {
    const { pci, wb, reset } = io;
    const [owner, other] = build.isHost ? [wb, pci] : [pci, wb];
    const { offset, write, data: writeData, enables: byteEnable } = owner.access;
    const bus = { address: withoutAlias(offset), read: lit(1, 0), write, writeData, byteEnable };
    const { regs, readAt, applyBus, raise } = registerBank(map, bus);
    const { command, timing, icr, isr, cnf_addr } = regs;
    const pciImages = [regs.p0, regs.p1, regs.p2, regs.p3, regs.p4, regs.p5];
    const wbImages = [regs.w1, regs.w2, regs.w3, regs.w4, regs.w5];

    const baseMasks = [...pciImages, ...wbImages].map(({ am }, index) => {
      const place = index < 6 ? 0x104 + 16 * index : 0x188 + 16 * (index - 6);
      return [place / 4, cat(page(am.value), lit(12, 0xfff))] as const;
    });
    const read = (at: Bits<12>): Bits<32> => readAt(at).and(select(at.slice(11, 2), baseMasks, lit(32, 0xffff_ffff)));
    const unsynchronised = <W extends number>(name: string, value: Bits<W>, reason: string): Bits<W> => {
      const named = wire(name, value);
      crossing(named, "waived", reason);
      return named;
    };
    owner.read_data.assign(read(bus.address));
    const seen = read(withoutAlias(other.access.offset));
    other.read_data.assign(unsynchronised("seen", seen, "a register that changes while it is read may read as a mix"));

    for (const [name, side, images] of [["pci", pci, pciImages] as const, ["wb", wb, wbImages] as const]) {
      side.images.forEach((port, index) => {
        const { img_ctrl, ba, am, ta } = images[index];
        const image = signal(`${name}_image${index}`, Image);
        image.assign({ base: page(ba.base), mask: page(am.value), translation: page(ta.value), io: ba.io });
        image.assign({ translate: img_ctrl.at_en, prefetch: img_ctrl.pref_en, read_line: img_ctrl.mrl_en });
        if (side === owner) port.assign(image);
        else port.assign(unsynchronised(`steady${index}`, image.pack(), "an image is set only while it is not in use"));
      });
    }

    owner.control.assign({ ...command, ...timing });
    const changes = command.isWritten.or(timing.isWritten);
    other.control.assign(relayValue("control", owner.control.pack(), changes, { from: owner, to: other, reset }).value);

    const events = signal("events", StatusEvents);
    events.assign(relayEvents("status", io.events.pack(), { from: pci, to: owner, reset }));

    /** Records the failures on one bus, and returns the event that is to be reported. */
    function capture(name: string, side: typeof pci, { cs, addr, data }: typeof regs.p_err): Bits<1> {
      const latest = signal(`${name}_latest`, Failure, { init: 0 });
      clocked(clockingOf(side), () => when(side.failed, () => latest.assign(side.failure)));
      const { value, arrives } = relayValue(name, latest.pack(), side.failed, { from: side, to: owner, reset });
      const shown = signal(`${name}_shown`, Failure);
      shown.assign(value);
      addr.value.assign(shown.address);
      data.value.assign(shown.data);
      for (const field of ["be", "command"] as const) cs[field].assign(shown[field]);
      for (const field of ["es", "rty_exp"] as const) cs[field].assign(shown[field]);
      return arrives.and(cs.err_en);
    }
    const pciWriteFailed = capture("p_err", wb, regs.p_err);
    const wbWriteFailed = capture("w_err", pci, regs.w_err);

    isr.int.assign(synchronise("interrupt_sync", io.interrupt_in, clockingOf(owner)).and(icr.int_prop_en));
    clocked(clockingOf(owner), () => {
      applyBus();
      raise(command.parity_error, events.parity_error);
      raise(command.signalled_serr, events.signalled_serr);
      raise(command.master_abort, events.master_abort);
      raise(command.target_abort, events.target_abort);
      raise(command.signalled_abort, events.signalled_abort);
      raise(command.master_parity_error, events.master_parity_error);
      raise(regs.p_err.cs.err_sig, pciWriteFailed);
      raise(regs.w_err.cs.err_sig, wbWriteFailed);
      raise(isr.pci_eint, pciWriteFailed.and(icr.pci_eint_en));
      raise(isr.wb_eint, wbWriteFailed.and(icr.wb_eint_en));
      raise(isr.perr_int, events.master_parity_error.and(icr.perr_int_en));
      raise(isr.serr_int, events.signalled_serr.and(icr.serr_int_en));
      io.interrupt_out.assign(isr.int.or(isr.wb_eint, isr.pci_eint, isr.perr_int, isr.serr_int));
    });
    io.software_reset.assign(icr.sw_rst);

    // Type 0 names a device by one line of AD[31:11], which the board wires to its IDSEL.
    const selector = mux(cnf_addr.type, cat(cnf_addr.bus, cnf_addr.device).zext(21), lit(21, 1).shl(cnf_addr.device));
    io.cnf_addr.assign(cat(selector, cnf_addr.function, cnf_addr.register, lit(1, 0), cnf_addr.type));
  });
}
