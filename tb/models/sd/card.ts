import { InputError, SimulationError, type InoutPort, type Probe, type Simulation } from "../../../sim/index.ts";
import { formatTime } from "../../../sim/kernel/time.ts";
import { onBusyEdges } from "../edges.ts";
import { commands, type Response } from "./commands.ts";
import { DataLines, released, type LineActivity } from "./data-lines.ts";
import { bitsOf, sealed, valueOf } from "./frames.ts";
import { cardSettings, Faults, type SdCardOptions, type SdFault } from "./options.ts";
import { CardState, cardStates, status, type SdCardState } from "./state.ts";
import type { SdStorage } from "./storage.ts";

/** A card's socket. `cmd` and the four bits of `dat` need pull-ups. */
export interface SdCardPins {
  readonly clk: Probe<1>;
  readonly cmd: InoutPort;
  readonly dat: InoutPort;
}

/** A running card model. */
export interface SdCard {
  readonly state: SdCardState;
  /** The back door. */
  readonly storage: SdStorage;
  inject(fault: SdFault): void;
}

const [powerUpClocks, commandGap] = [74, 8];

/** An SD memory card at default speed: it samples as its clock rises, and drives as it falls. */
export function sdCard(sim: Simulation, pins: SdCardPins, options: SdCardOptions = {}): SdCard {
  if (pins.cmd.width !== 1) throw new InputError(`${pins.cmd.path} has ${pins.cmd.width} bits, but CMD has 1.`);
  if (pins.dat.width !== 4) throw new InputError(`${pins.dat.path} has ${pins.dat.width} bits, but DAT has 4.`);
  const fail = (cause: string): never => {
    throw new SimulationError(`At ${formatTime(sim.now)}, the SD card on ${pins.cmd.path} reports: ${cause}.`);
  };
  const settings = cardSettings(options);
  const faults = new Faults();
  let card = new CardState();
  const data = new DataLines(() => card, settings, faults, fail);
  let needsRest = true;

  function frameOf(index: number, response: Response, cardStatus: number): number[] | undefined {
    const ones = (count: number): number[] => bitsOf(2 ** count - 1, count);
    const short = (value: number): number[] => {
      const isWrong = faults.take("response-index") !== undefined;
      return sealed([0, 0, ...bitsOf(isWrong ? index ^ 1 : index, 6), ...bitsOf(value, 32)]);
    };
    if (response.kind === "R1") return short(cardStatus);
    if (response.kind === "R2") return [0, 0, ...ones(6), ...sealed(response.register)];
    if (response.kind === "R3") return [0, 0, ...ones(6), ...bitsOf(response.value, 32), ...ones(8)];
    if (response.kind === "R6") return short(response.value + ((cardStatus >>> 8) & 0xc000) + (cardStatus & 0x1fff));
    return response.kind === "R7" ? short(response.value) : undefined;
  }

  /** Carries out a command, and returns the bits of its response. */
  function execute(bits: readonly number[]): number[] | undefined {
    if (card.state === "inactive" || bits[1] === 0 || faults.take("no-response") !== undefined) return undefined;
    if (sealed(bits.slice(0, 40)).some((bit, place) => bit !== bits[place])) {
      card.errors |= status.commandCrcError;
      return undefined;
    }
    const [index, argument] = [valueOf(bits.slice(2, 8)), valueOf(bits.slice(8, 40))];
    const isApp = card.expectsAppCommand && `ACMD${index}` in commands;
    const name = `${isApp ? "A" : ""}CMD${index}`;
    settings.onCommand?.({ name, argument });
    card.expectsAppCommand = false;
    if (index === 0) {
      data.abort();
      card = new CardState();
      return undefined;
    }
    const command = commands[name];
    if (command?.addressed === true && argument >>> 16 !== card.address) return undefined;
    const found = cardStates.indexOf(card.state) * 2 ** 9 + (data.isBusy ? 0 : status.readyForData);
    const isLegal = command?.from.includes(card.state) === true;
    const response: Response = isLegal ? command.run({ card, data, settings, argument }) : { kind: "illegal" };
    if (response.kind === "illegal") card.errors |= status.illegalCommand;
    const appBit = isApp || card.expectsAppCommand ? status.appCommand : 0;
    const frame = frameOf(index, response, (card.errors | found | appBit) >>> 0);
    if (frame === undefined) return undefined;
    card.errors = 0;
    if (faults.take("response-crc") !== undefined) frame[frame.length - 2] ^= 1;
    return frame;
  }

  function* commandLine(): LineActivity {
    for (let rest = powerUpClocks; ; rest = commandGap) {
      let idle = 0;
      while ((yield undefined) === 1) needsRest = ++idle < rest;
      if (idle < rest) fail(`a command begins after ${idle} idle clocks, and needs ${rest}`);
      needsRest = true;
      const bits = [0];
      while (bits.length < 48) bits.push(yield undefined);
      const frame = execute(bits);
      if (frame === undefined) continue;
      yield* released(settings.responseDelay);
      for (const bit of frame) yield bit;
    }
  }

  const cmd = lineOutput(sim, pins.clk, pins.cmd);
  const dat = lineOutput(sim, pins.clk, pins.dat);
  const commandActivity = commandLine();
  commandActivity.next();
  onBusyEdges(sim, pins.clk, [pins.cmd], () => {
    cmd(commandActivity.next(pins.cmd.get()).value ?? undefined);
    const step = data.activity?.next(pins.dat.get());
    if (step?.done === true) data.activity = undefined;
    dat(step?.value ?? undefined);
    return needsRest || data.activity !== undefined;
  });
  return {
    get state() {
      return card.state;
    },
    storage: settings.storage,
    inject: (fault) => faults.add(fault),
  };
}

/** Returns a function that sets what the line carries from the next falling edge on. */
function lineOutput(sim: Simulation, clock: Probe<1>, line: InoutPort): (value: number | undefined) => void {
  let next: number | undefined;
  let stop: (() => void) | undefined;
  function drive(): void {
    if (next !== undefined) return line.set(next);
    line.release();
    stop?.();
    stop = undefined;
  }
  return (value) => {
    next = value;
    if (value !== undefined) stop ??= sim.onEdge(clock, drive, { edge: "falling" });
  };
}
