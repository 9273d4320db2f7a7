import { sdRegisters } from "../../rtl/sd/registers.ts";
import { SimulationError, type Clock, type Probe, type Simulation } from "../../sim/index.ts";
import { registerAccess, type WordBus } from "../models/registers/access.ts";

/** The low byte of the command register for each kind of response. */
const formats = { none: 0x00, R1: 0x19, R1b: 0x1d, R2: 0x0a, R3: 0x01, R6: 0x19, R7: 0x19, read: 0x39, write: 0x59 };
const errorEvent = 2;
/** The bits of the card status that refuse a command's argument. */
const refusals = 0xe000_0000;

/** Blocks to move. `from` is the command's argument: a byte address, or a block number on a high-capacity card. */
export interface SdBlocks {
  readonly from: number;
  /** The address in memory. */
  readonly buffer: number;
  /** 1 by default. */
  readonly count?: number;
}

/** What firmware would do: initialises a card and moves blocks, waiting on the controller's interrupts. */
export function sdDriver(
  sim: Simulation,
  clock: Clock,
  bus: WordBus,
  pins: Readonly<Record<"int_cmd" | "int_data" | "sd_clk_o_pad", Probe<1>>>,
  { base = 0, limit = 10_000_000 } = {},
) {
  const regs = registerAccess(sdRegisters, bus, base);
  let cardAddress = 0;

  /** Returns the command events, and the first word of the response. */
  async function command(index: number, argument: number, format: keyof typeof formats) {
    await regs.command.write((index << 8) | formats[format]);
    await regs.argument.write(argument);
    await clock.until(pins.int_cmd, { limit });
    return { events: await regs.cmd_event_status.read(), response: await regs.response[0].read() };
  }

  async function must(...[index, argument, format]: Parameters<typeof command>): Promise<number> {
    const { events, response } = await command(index, argument, format);
    if (events !== 1) throw new SimulationError(`CMD${index} ended with the command events 0x${events.toString(16)}.`);
    return response;
  }

  async function longResponse(index: number, argument: number): Promise<bigint> {
    await must(index, argument, "R2");
    let register = 0n;
    for (const word of regs.response) register = (register << 32n) | BigInt(await word.read());
    return register;
  }

  async function setBlockSize(size: number): Promise<void> {
    if (((await must(16, size, "R1")) & refusals) !== 0)
      throw new SimulationError(`The card refuses blocks of ${size} bytes.`);
    await regs.block_size.write(size % 4096);
  }

  async function setWide(wide: boolean): Promise<void> {
    await must(55, cardAddress, "R1");
    await must(6, wide ? 2 : 0, "R1");
    await regs.control.write(Number(wide));
  }

  /** Resets the engines, which ends any transfer. */
  async function reset(divider?: number): Promise<void> {
    await regs.reset.write(1);
    if (divider !== undefined) await regs.clock_divider.write(divider);
    await regs.reset.write(0);
  }

  /** Takes a card from power-up to its transfer state. The dividers are for identification, and for what follows. */
  async function initialise({ wide = true, slowDivider = 0, divider = 0 } = {}) {
    await reset(slowDivider);
    await regs.control.write(0);
    await regs.cmd_event_enable.write(0x1f);
    await regs.data_event_enable.write(0x7);
    await regs.timeout.write(256);
    await waitForCardClocks(80);
    await must(0, 0, "none");
    const echo = await command(8, 0x1aa, "R7");
    const isVersion2 = echo.events === 1 && echo.response === 0x1aa;
    let ocr = 0;
    for (let polls = 0; ocr < 2 ** 31; polls++) {
      if (polls === 2000) throw new SimulationError(`The card is still powering up after ${polls} ACMD41.`);
      await must(55, 0, "R1");
      ocr = await must(41, isVersion2 ? 0x40ff_8000 : 0x00ff_8000, "R3");
    }
    const cid = await longResponse(2, 0);
    cardAddress = ((await must(3, 0, "R6")) & 0xffff_0000) >>> 0;
    await regs.clock_divider.write(divider);
    const csd = await longResponse(9, cardAddress);
    await must(7, cardAddress, "R1b");
    await setWide(wide);
    await setBlockSize(512);
    return { cid, csd, address: cardAddress >>> 16, highCapacity: (ocr & (2 ** 30)) !== 0 };
  }

  /** Brings the card back to its transfer state, whatever it was doing. */
  async function recover(): Promise<void> {
    for (let polls = 0; polls < 10_000; polls++) {
      const state = ((await must(13, cardAddress, "R1")) >> 9) & 15;
      if (state === 4) return;
      // It may end by itself first, and then does not answer.
      if (state === 5 || state === 6) await command(12, 0, "R1b");
    }
    throw new SimulationError("The card does not return to its transfer state.");
  }

  /** Returns both sets of events; each is 1 after success. The card is then ready for the next transfer. */
  async function transfer(direction: "read" | "write", { from, buffer, count = 1 }: SdBlocks) {
    await regs.block_count.write(count - 1);
    await regs.dst_src_address.write(buffer);
    const index = (direction === "read" ? 17 : 24) + Number(count > 1);
    const { events, response } = await command(index, from, direction);
    const hasStarted = (events & errorEvent) === 0;
    if (hasStarted && (response & refusals) !== 0) {
      await reset();
      throw new SimulationError(`The card refuses CMD${index} at ${from}, with the status 0x${response.toString(16)}.`);
    }
    if (hasStarted) await clock.until(pins.int_data, { limit });
    const data = await regs.data_event_status.read();
    if (data !== 1) await recover();
    else if (count > 1) await must(12, 0, "R1b");
    return { command: events, data };
  }

  async function waitForCardClocks(count: number): Promise<void> {
    for (let edge = 0; edge < count; edge++) await sim.rising(pins.sd_clk_o_pad);
  }

  return {
    regs,
    command,
    initialise,
    setBlockSize,
    setWide,
    reset,
    recover,
    read: (blocks: SdBlocks) => transfer("read", blocks),
    write: (blocks: SdBlocks) => transfer("write", blocks),
  };
}
