import { InvalidArgumentError, Option, type Command } from "commander";
import { checkOutputs, replaceFile } from "../../sim/files/write.ts";
import { InputError } from "../../sim/index.ts";
import { loadProgram, type CoreFlag, type Processor } from "../../tb/core.ts";
import { maxPortWrites, runProgram, type RunOptions, type RunResult } from "../../tb/harness/run-program.ts";
import { hex } from "../../tb/software/images/image.ts";
import { formatCount, formatSpeed } from "../figures.ts";
import type { Host } from "../host.ts";
import { interruptibly, type Interruption } from "../interruption.ts";
import { Keyboard } from "../keyboard.ts";
import { Screen } from "../screen.ts";
import { addSimulationFlags, withSimulateOptions, type SimulationFlags } from "../simulation-flags.ts";

interface RunFlags extends SimulationFlags {
  readonly cycles?: number;
  readonly printPort?: boolean;
  readonly stats?: string;
  readonly boot?: boolean;
  readonly trace?: boolean;
}

const moreHelp = `
The program runs from address 0 until it jumps to itself with nothing left to
interrupt it. Its serial port is stdin and stdout. A core may have flags of its
own: see "deltawire run <core> --help".

Examples:
  deltawire run rv32 hello.elf
  deltawire run atlas count.asm --print-port --cycles 10000 --vcd count.vcd`;

export function register(program: Command, host: Host): void {
  const command = program
    .command("run")
    .description("run a program on a processor")
    .argument("<core>", "rv32, storm, atlas, zpu or lpu")
    .argument("[image]", "ELF, S-records, Intel HEX, $readmemh text, raw binary, or .asm source")
    .option("--cycles <n>", "stop after this many clock cycles", parseCycles);
  addSimulationFlags(command)
    .option("--print-port", "print each write to the parallel output port in hex, instead of the serial output")
    .option(
      "--stats <file>",
      `write JSON: cycles, instructions, seconds, portWrites (up to ${formatCount(maxPortWrites)})`,
    )
    .option("--trace", "list each retired instruction on stderr")
    .option("--boot", "start in the boot ROM; the image may then be left out")
    .addHelpText("after", moreHelp);

  // Only the core that is named is loaded, so its flags are added just before they are parsed.
  const ownOptions = new Map<string, Option>();
  program.hook("preSubcommand", async (_program, chosen) => {
    const name = program.args.find((word) => host.coreNames.includes(word));
    if (chosen !== command || name === undefined) return;
    for (const [flag, about] of Object.entries((await host.loadCore(name)).processor?.flags ?? {}))
      ownOptions.set(flag, optionFor(flag, about).helpGroup(`Options of ${name}:`));
    for (const option of ownOptions.values()) command.addOption(option);
  });

  command.action(async (name: string, path: string | undefined, flags: RunFlags) => {
    const core = await host.loadCore(name);
    const { processor } = core;
    if (processor === undefined) throw new InputError(`${name} runs no programs. Try: deltawire demo ${name}`);
    if (flags.boot && !processor.hasBootRom) throw new InputError(`${name} has no boot ROM, so it takes no --boot.`);
    if (path === undefined && !flags.boot) throw new InputError(`Name a program: deltawire run ${name} <image>`);
    const own = [...ownOptions].map(([flag, option]) => [flag, command.getOptionValue(option.attributeName())]);
    const ownFiles = own.filter(([flag]) => processor.flags?.[flag].argument === "file").map(([, file]) => file);
    checkOutputs([flags.stats, flags.vcd], [path, ...ownFiles]);
    const image = path === undefined ? undefined : loadProgram(processor, path);
    const setup = { image, boot: flags.boot, flags: Object.fromEntries(own) };
    await withSimulateOptions(host, core, flags, (simulation) =>
      interruptibly(host, async (interruption) => {
        report(host, flags, await runOnTerminal(host, processor, { ...setup, simulation }, flags, interruption));
      }),
    );
  });
}

function optionFor(name: string, { help, choices, argument = choices && "value" }: CoreFlag): Option {
  const option = new Option(argument === undefined ? `--${name}` : `--${name} <${argument}>`, help);
  return choices === undefined ? option : option.choices(choices);
}

function parseCycles(text: string): number {
  const isNumber = /^(\d[\d_]*|\d{1,3}(,\d{3})+|\d+(\.\d+)?e\d+|0x[\da-f]+)$/i.test(text);
  const count = Number(text.replaceAll(/[_,]/g, ""));
  if (isNumber && Number.isSafeInteger(count)) return count;
  throw new InvalidArgumentError("Give a whole number, such as 50000 or 1e6.");
}

async function runOnTerminal(
  host: Host,
  processor: Processor,
  setup: RunOptions,
  flags: RunFlags,
  { signal, interrupt }: Interruption,
): Promise<RunResult> {
  const keyboard = new Keyboard(host.stdin, interrupt);
  const screen = new Screen(host);
  try {
    await keyboard.ready();
    return await runProgram(processor, {
      ...setup,
      cycles: flags.cycles,
      input: keyboard,
      stop: signal,
      onSerial: flags.printPort ? undefined : (byte) => screen.byte(byte),
      onPortWrite: flags.printPort ? (value, width) => screen.line(hex(value, Math.ceil(width / 4))) : undefined,
      onTrace: flags.trace ? (line) => screen.trace(line) : undefined,
      onProgress: (cycles) => screen.progress(cycles, flags.cycles),
    });
  } finally {
    keyboard.close();
    screen.close();
  }
}

const endings = { halted: "Halted", cycles: "Reached the cycle limit", stopped: "Interrupted" };

function report(host: Host, flags: RunFlags, result: RunResult): void {
  const { end, cycles, instructions, seconds, portWriteCount } = result;
  host.stderr.write(`${endings[end]} after ${formatCount(instructions)} instructions; ${formatSpeed(result)}\n`);
  if (flags.stats === undefined) return;
  const portWrites = result.portWrites.map(({ cycle }) => cycle);
  const stats = { version: 1, end, cycles, instructions, seconds, portWriteCount, portWrites };
  replaceFile(flags.stats, `${JSON.stringify(stats)}\n`);
}
