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
  type Bits,
} from "../../sim/index.ts";
import { Command, firstByte, isConfiguration, isIo, isMemory, isWrite, lengthWidth, readLengths } from "./commands.ts";
import { requestingPorts } from "./delayed-transaction.ts";
import { covers, decodeImages, imagePorts } from "./images.ts";
import type { Build } from "./options.ts";
import { postingPorts } from "./posted-writes.ts";
import { clockingOf, Control, domainPorts, Lines, Ordering, RegisterAccess, Sampled } from "./structs.ts";

/** The target's output registers, active high. `control_en` enables DEVSEL#, TRDY# and STOP#. */
export const TargetDrive = struct({ ad: 32, ad_en: 1, devsel: 1, trdy: 1, stop: 1, control_en: 1 });

/** The transaction that was claimed. `linear`: it may move more than one word. */
const Claim = struct({ address: 32, command: Command, enables: 4, registers: 1, prefetch: 1, linear: 1 });

const ports = {
  ...domainPorts(),
  bus: input(Lines),
  sampled: input(Sampled),
  drive: output(TargetDrive, { init: 0 }),
  control: input(Control),
  images: imagePorts(6),
  access: output(RegisterAccess, { init: 0 }),
  read_data: input(32),
  posting: flip(postingPorts()),
  requesting: flip(requestingPorts()),
  opposite: input(Ordering),
  /** A word is written to it at this edge. */
  receives: output(1),
  signalled_abort: output(1, { init: 0 }),
};

/**
 * The PCI target.
 *
 *     edge    1        2        3         4
 *     bus     FRAME#            DEVSEL#   TRDY# or STOP#
 *     state   idle     idle     respond   write, read, register or stopping
 */
export const pciTargetMachine = ({ pciImages, pciSeesRegisters, depths }: Build) =>
  defineModule("pci_target", ports, (io) => {
    const { bus, sampled, drive, control, posting, requesting, opposite } = io;
    const state = stateMachine("state", ["idle", "respond", "write", "read", "register", "stopping"]);
    const claim = signal("claim", Claim, { init: 0 });

    const forMemory = isMemory(sampled.cbe).and(control.memory_space);
    const forIo = isIo(sampled.cbe).and(control.io_space);
    const built = io.images.filter((_, number) => pciImages.at(number) !== undefined);
    const image = decodeImages(built, sampled.ad, ({ io: inIoSpace }) => mux(inIoSpace, forIo, forMemory));
    const aligned = sampled.ad.slice(1, 0).eq(0);
    const forHeader = isConfiguration(sampled.cbe).and(sampled.idsel, aligned);
    const forRegisters = pciSeesRegisters ? forHeader.or(forMemory.and(covers(io.images[0], sampled.ad))) : lit(1, 0);

    const writing = isWrite(claim.command);
    const badEnables = isIo(claim.command).and(
      claim.enables.any(),
      firstByte(claim.enables).ne(claim.address.slice(1, 0)),
    );
    const forWishbone = state.is("respond").and(claim.registers.not(), badEnables.not());
    const mayPost = posting.fits_two.and(requesting.pending.not(), opposite.holding.not());
    const startsWrite = wire("starts_write", forWishbone.and(writing, mayPost));
    const { stored, head } = requesting;
    const isRepeat = stored.address
      .eq(claim.address)
      .and(stored.command.eq(claim.command), stored.enables.eq(claim.enables));
    const startsRead = wire("starts_read", forWishbone.and(requesting.complete, isRepeat, opposite.drained));
    const goesOn = bus.irdy.and(bus.frame, drive.stop.not());

    const open = state.is("write");
    posting.open.assign(open);
    posting.put.assign(startsWrite.or(open.and(bus.irdy)));
    posting.entry.data.assign(mux(open, bus.ad, claim.address));
    posting.entry.enables.assign(mux(open, bus.cbe.not(), claim.command.resize(4)));

    const { canBurst, line, full } = readLengths(control.cache_line, depths.pciRead);
    const words = priority(
      [
        [claim.linear.and(canBurst).not(), 1],
        [claim.command.is("memory_read_multiple"), full],
        [claim.command.is("memory_read_line").or(claim.prefetch), line],
      ],
      lit(lengthWidth, 1),
    );
    requesting.ask.assign(forWishbone.and(writing.not()));
    requesting.request.assign({ ...claim, words, data: 0 });
    requesting.collecting.assign(state.is("read"));
    requesting.take.assign(startsRead.or(state.is("read").and(goesOn)));

    io.receives.assign(drive.trdy.and(bus.irdy, writing));
    io.access.assign({ offset: claim.address.slice(11, 0), data: sampled.ad, enables: sampled.cbe.resize(4).not() });

    function decode(): void {
      const low = mux(forIo, sampled.ad.slice(1, 0), 0);
      // A configuration command reaches the first 256 bytes, whatever its function number.
      const offset = mux(forHeader, sampled.ad.slice(7, 0).zext(32), sampled.ad);
      claim.address.assign(mux(forRegisters, offset, cat(image.address.slice(31, 2), low)));
      claim.assign({ command: sampled.cbe, enables: bus.cbe.not(), registers: forRegisters });
      claim.assign({ prefetch: image.prefetch, linear: forMemory.and(aligned) });
      drive.assign({ devsel: 1, control_en: 1, ad_en: isWrite(sampled.cbe).not() });
      state.assign("respond");
    }
    /** Signals TRDY#, with STOP# if the master wants more and this word is the last. */
    const accept = (isLast: Bits<1> | 1): void => drive.assign({ trdy: 1, stop: bus.frame.and(isLast) });
    function stop(): void {
      drive.assign({ trdy: 0, stop: 1 });
      state.assign("stopping");
    }
    function abort(): void {
      stop();
      drive.devsel.assign(0);
      io.signalled_abort.assign(1);
    }
    function offerFetched(): void {
      when(head.error, abort).otherwise(() => {
        drive.ad.assign(head.data);
        accept(requesting.head_is_last.or(claim.linear.not()));
        state.assign("read");
      });
    }
    /** FRAME# rises only with IRDY# low, so an edge that finds it high completes the last phase. */
    function dataPhase(next?: () => void): void {
      when(bus.frame.not(), () => {
        drive.assign({ devsel: 0, trdy: 0, stop: 0, ad_en: 0 });
        state.assign("idle");
      }).elseWhen(bus.irdy, () => (next === undefined ? stop() : when(drive.stop, stop).otherwise(next)));
    }

    clocked(clockingOf(io), () => {
      io.signalled_abort.assign(0);
      io.access.write.assign(state.is("register").and(io.receives));
      state.match({
        idle: () => {
          drive.control_en.assign(0);
          when(sampled.is_address, () => when(forRegisters.or(image.hit), decode));
        },
        respond: () =>
          when(claim.registers, () => {
            drive.ad.assign(io.read_data);
            accept(1);
            state.assign("register");
          })
            .elseWhen(badEnables, abort)
            .elseWhen(startsWrite, () => {
              accept(posting.fits_three.and(claim.linear).not());
              state.assign("write");
            })
            .elseWhen(startsRead, offerFetched)
            .otherwise(stop),
        write: () => dataPhase(() => accept(posting.fits_three.not())),
        read: () => dataPhase(offerFetched),
        register: () => dataPhase(),
        stopping: () => dataPhase(),
      });
    });
  });
