import type { Command } from "commander";
import { checkOutputs } from "../../sim/files/write.ts";
import { InputError } from "../../sim/index.ts";
import { formatSpeed } from "../figures.ts";
import type { Host } from "../host.ts";
import { interruptibly } from "../interruption.ts";
import { addSimulationFlags, withSimulateOptions, type SimulationFlags } from "../simulation-flags.ts";

interface DemoFlags extends SimulationFlags {
  readonly input?: string;
  readonly output?: string;
}

export function register(program: Command, host: Host): void {
  const command = program
    .command("demo")
    .description("run a core's short self-checking demo, which tells what it does")
    .argument("<core>", host.coreNames.join(", "));
  addSimulationFlags(command)
    .option("--input <file>", "data for a demo that works on files")
    .option("--output <file>", "where such a demo writes its result")
    .addHelpText("after", "\nExample:\n  deltawire demo rv32 --vcd waves/rv32.vcd")
    .action((name: string, flags: DemoFlags) => demo(host, name, flags));
}

async function demo(host: Host, name: string, flags: DemoFlags): Promise<void> {
  const core = await host.loadCore(name);
  const { input, output } = flags;
  if (!core.takesFiles && (input ?? output) !== undefined)
    throw new InputError(`The demo of ${name} works on no files, so it takes neither --input nor --output.`);
  checkOutputs([output, flags.vcd], [input]);
  await withSimulateOptions(host, core, flags, (options) =>
    interruptibly(host, async ({ signal }) => {
      const figures: string[] = [];
      await core.demo({
        options: { ...options, signal },
        tell: (line) => host.stdout.write(`${line}\n`),
        measured: (run) => figures.push(`${formatSpeed(run)}\n`),
        input,
        output,
      });
      host.stderr.write(figures.join(""));
    }),
  );
}
