import {
  cat,
  clocked,
  defineModule,
  flip,
  input,
  lit,
  mux,
  output,
  priority,
  signal,
  stateMachine,
  struct,
  when,
  wire,
} from "../../sim/index.ts";
import { cycleType, driveResponse, wishbone } from "../lib/wishbone/bundle.ts";
import { Command, firstByte, isMemoryRead, lengthWidth, readLengths, type PciCommand } from "./commands.ts";
import { requestingPorts } from "./delayed-transaction.ts";
import { decodeImages, imagePorts } from "./images.ts";
import type { Build } from "./options.ts";
import { postingPorts } from "./posted-writes.ts";
import { cycleOffsets } from "./register-map.ts";
import { clockingOf, Control, domainPorts, Ordering, RegisterAccess } from "./structs.ts";

/** The access that was decoded, as PCI will see it. `by_cab`: its burst is marked by CAB, not by CTI. */
const Decoded = struct({ address: 32, command: Command, words: lengthWidth, write: 1, burst: 1, by_cab: 1 });

const slavePorts = (images: number) => ({
  ...domainPorts(),
  wb: flip(wishbone()),
  cab: input(1),
  control: input(Control),
  images: imagePorts(images),
  /** What AD carries in a configuration cycle. */
  cnf_addr: input(32),
  access: output(RegisterAccess),
  read_data: input(32),
  posting: flip(postingPorts()),
  requesting: flip(requestingPorts()),
  opposite: input(Ordering),
});

/** The Wishbone slave. It decodes at one edge and decides at the next; a burst then moves a word at every edge. */
export const wishboneSlaveMachine = (build: Build) =>
  defineModule("pci_wishbone_slave", slavePorts(build.wbImages), (io) => {
    const { wb, control, posting, requesting, opposite } = io;
    const state = stateMachine("state", [
      "idle",
      "register",
      "post",
      "delay",
      "write",
      "read",
      "ack",
      "retry",
      "error",
    ]);
    const decoded = signal("decoded", Decoded, { init: 0 });
    const registerData = signal("register_data", 32, { init: 0 });
    const strobe = wb.cyc.and(wb.stb);
    const burst = wire("burst", io.cab.or(wb.cti.eq(cycleType.incrementing).and(wb.bte.eq(0))));

    const image = decodeImages(io.images, wb.adr);
    const forRegisters = wb.adr
      .slice(31, 12)
      .eq(build.configurationBase / 4096)
      .and(build.wbSeesRegisters ? 1 : 0);
    const forIo = image.io.and(forRegisters.not());
    const isAt = (offset: number) => forRegisters.and(wb.adr.slice(11, 2).eq(offset / 4), build.isHost ? 1 : 0);
    const forConfiguration = isAt(cycleOffsets.cnf_data);
    const forAcknowledge = isAt(cycleOffsets.int_ack).and(wb.we.not());
    const low = mux(forIo, firstByte(wb.sel.resize(4)), 0);
    const badAddress = build.lowAddressBits === "checked" ? wb.adr.slice(1, 0).ne(low) : lit(1, 0);
    const malformed = badAddress.or(forIo.and(wb.sel.eq(0)), burst.and(forIo.or(forRegisters)));

    const { canBurst, line, full } = readLengths(control.cache_line, build.depths.wbRead);
    const prefetches = burst.and(canBurst, image.prefetch);
    const readsLine = burst.and(canBurst, image.read_line);
    const either = (write: PciCommand, read: PciCommand) => mux(wb.we, Command.lit(write), Command.lit(read));
    const command = priority(
      [
        [forConfiguration, either("config_write", "config_read")],
        [forAcknowledge, Command.lit("interrupt_acknowledge")],
        [forIo, either("io_write", "io_read")],
        [wb.we, Command.lit("memory_write")],
        [readsLine, mux(prefetches, Command.lit("memory_read_multiple"), Command.lit("memory_read_line"))],
      ],
      Command.lit("memory_read"),
    );
    const words = mux(prefetches.and(readsLine), full, mux(prefetches.or(readsLine), line, 1));
    const address = mux(forRegisters, mux(forConfiguration, io.cnf_addr, 0), cat(image.address.slice(31, 2), low));

    const mayPost = control.bus_master.and(posting.fits_two, requesting.pending.not(), opposite.holding.not());
    const { stored, head } = requesting;
    const sameKind = stored.command
      .eq(decoded.command)
      .or(isMemoryRead(stored.command).and(isMemoryRead(decoded.command)));
    const isRepeat = sameKind.and(stored.address.eq(decoded.address), stored.enables.eq(wb.sel.resize(4)));
    const data = mux(wb.we, wb.dat_w, 0);
    const mayCollect = control.bus_master.and(requesting.complete, isRepeat, stored.data.eq(data), opposite.drained);

    // CAB marks a whole burst, but CTI is valid only with a strobe.
    const tagged = wb.stb.not().or(wb.we.eq(decoded.write).and(burst.or(wb.cti.eq(cycleType.end))));
    const stays = wb.cyc.and(decoded.burst.not().or(tagged.and(io.cab.eq(decoded.by_cab))));
    const beat = wire("beat", stays.and(wb.stb));
    const [writes, reads] = [state.is("write").and(beat), state.is("read").and(beat)];

    const open = state.is("write");
    posting.open.assign(open);
    posting.put.assign(writes.or(state.is("post").and(strobe, mayPost)));
    posting.entry.data.assign(mux(open, wb.dat_w, decoded.address));
    posting.entry.enables.assign(mux(open, wb.sel, decoded.command).resize(4));
    requesting.ask.assign(state.is("delay").and(strobe, control.bus_master));
    requesting.request.assign({ ...decoded, enables: wb.sel.resize(4), data });
    requesting.collecting.assign(state.is("read"));
    requesting.take.assign(reads);
    io.access.assign({ offset: wb.adr.slice(11, 0), data: wb.dat_w, enables: wb.sel.resize(4) });
    io.access.write.assign(state.is("register").and(strobe, wb.we));

    driveResponse(wb, {
      ack: writes.or(reads.and(head.error.not()), state.is("ack").and(strobe)),
      err: reads.and(head.error).or(state.is("error").and(strobe)),
      rty: state.is("retry").and(strobe),
      dat_r: mux(state.is("read"), head.data, registerData),
    });

    function decode(): void {
      decoded.assign({ address, command, words, write: wb.we, burst, by_cab: io.cab });
      when(malformed, () => state.assign("error"))
        .elseWhen(forConfiguration.or(forAcknowledge), () => state.assign("delay"))
        .elseWhen(forRegisters, () => state.assign("register"))
        .elseWhen(wb.we, () => state.assign("post"))
        .otherwise(() => state.assign("delay"));
    }
    const leave = (): void => state.assign("idle");

    clocked(clockingOf(io), () => {
      state.match(
        {
          idle: () => when(strobe, () => when(forRegisters.or(image.hit), decode)),
          register: () => {
            registerData.assign(io.read_data);
            state.assign("ack");
          },
          post: () => when(mayPost, () => state.assign("write")).otherwise(() => state.assign("retry")),
          delay: () => when(mayCollect, () => state.assign("read")).otherwise(() => state.assign("retry")),
          write: () => when(stays.not().or(beat.and(burst.and(posting.fits_two).not())), leave),
          read: () => when(stays.not().or(beat.and(burst.not().or(requesting.head_is_last))), leave),
        },
        leave,
      );
      // A master may give up while it waits.
      when(strobe.not().and(state.is("register", "post", "delay")), leave);
    });
  });
