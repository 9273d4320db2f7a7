import { defaultStatusBase } from "../../rtl/plb2wb/options.ts";
import { plb2wbRegisters } from "../../rtl/plb2wb/register-map.ts";
import { hex } from "../../rtl/lib/options.ts";
import { InputError, SimulationError } from "../../sim/index.ts";
import { registerAccess, type RegisterHandles, type WordBus } from "../models/registers/access.ts";

/** What the driver must know of one bridge. */
export interface Plb2wbDevice {
  /** The address of the status registers: 0xf8000000. */
  readonly statusBase?: number;
  /** The number of interrupt lines: 32. */
  readonly interrupts?: number;
  /** Called last by `handleInterrupt`, for the system's interrupt controller. */
  readonly acknowledge?: () => unknown;
}

/** A write that is held. `address` is that of the word on the PLB. */
export interface Plb2wbWriteError {
  readonly address: number;
  readonly data: number;
  readonly master: number;
}

/** The functions of the bridge's C driver. Handlers may be asynchronous. */
export interface Plb2wbDriver {
  readonly regs: RegisterHandles<typeof plb2wbRegisters.table>;
  /** Interrupts that found no handler. */
  readonly unhandledInterrupts: number;
  /** Id 0 is the highest line of `wb_pic_int_i`. */
  connect(id: number, handler: () => unknown): void;
  disconnect(id: number): void;
  /** Without these two handlers, `handleInterrupt` rejects on their events. */
  connectWriteErrorHandler(handler: (error: Plb2wbWriteError) => unknown): void;
  connectResetHandler(handler: () => unknown): void;
  /** Tries a held write again. */
  wbContinue(): Promise<void>;
  /** Drops the rest of a held write's transfer. */
  wbAbort(): Promise<void>;
  softReset(): Promise<void>;
  /** Serves one event: a write error, then the interrupts by rising id, then a reset. */
  handleInterrupt(): Promise<void>;
}

/** Makes the driver of one bridge. It touches no register. */
export function plb2wbDriver(bus: WordBus, device: Plb2wbDevice = {}): Plb2wbDriver {
  const { statusBase = defaultStatusBase, interrupts = 32, acknowledge } = device;
  const regs = registerAccess(plb2wbRegisters, bus, statusBase);
  const handlers = new Map<number, () => unknown>();
  let [unhandled, softResets] = [0, 0];
  let onWriteError = ({ address }: Plb2wbWriteError): unknown => {
    throw new SimulationError(`The bridge's write at ${hex(address)} failed, and no write-error handler is connected.`);
  };
  let onReset = (): unknown => {
    throw new SimulationError("The bridge's Wishbone bus was reset, and no reset handler is connected.");
  };

  function checked(id: number): number {
    if (Number.isInteger(id) && id >= 0 && id < interrupts) return id;
    throw new InputError(`An interrupt id must be a whole number below ${interrupts}, but is ${id}.`);
  }

  async function handleInterrupt(): Promise<void> {
    const resetsBefore = softResets;
    const { write_error, interrupt, reset, master } = await regs.wb_stat.fields();
    const sources = interrupt === 1 ? await regs.wb_irq.read() : 0;
    if (write_error === 1)
      await onWriteError({ address: await regs.wb_adr.read(), data: await regs.wb_dat.read(), master });
    for (let id = 0; id < 32; id++) if (sources << id < 0) await (handlers.get(id) ?? (() => unhandled++))();
    if (reset === 1) await onReset();
    // With no event, or after a soft reset has cleared it, this write could only clear one that nobody has seen.
    if (write_error + interrupt + reset > 0 && softResets === resetsBefore) await regs.wb_stat.write(0);
    await acknowledge?.();
  }

  return {
    regs,
    get unhandledInterrupts() {
      return unhandled;
    },
    connect: (id, handler) => void handlers.set(checked(id), handler),
    disconnect: (id) => void handlers.delete(checked(id)),
    connectWriteErrorHandler: (handler) => void (onWriteError = handler),
    connectResetHandler: (handler) => void (onReset = handler),
    wbContinue: () => regs.wb_dat.write(0),
    wbAbort: () => regs.wb_adr.write(0),
    softReset() {
      softResets++;
      return regs.wb_irq.write(0);
    },
    handleInterrupt,
  };
}
