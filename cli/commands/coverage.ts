import type { Command } from "commander";
import { defaultRawFolder } from "../../sim/coverage/raw-format.ts";
import { noTogglesHelp, withReportOptions } from "../../tb/coverage/options.ts";
import type { ReportOptions } from "../../tb/coverage/report.ts";

export function register(program: Command): void {
  const coverage = program.command("coverage").description("measure what tests cover of a design");
  const reporting = (command: Command): Command =>
    withReportOptions(command).option("--lcov <file>", "the lcov file to write", "coverage/lcov.info");

  reporting(coverage.command("run", { isDefault: true }))
    .description("run the tests with coverage on, and report")
    .argument("[command...]", "what to run, after --, in place of vitest")
    .option("--raw <folder>", "where the raw files go, in place of those of the last run", defaultRawFolder)
    .option("--no-toggles", noTogglesHelp)
    .action(async (command: string[], options: ReportOptions & { raw: string; toggles: boolean }) => {
      const { record, vitestCommand } = await import("../../tb/coverage/record.ts");
      const { report } = await import("../../tb/coverage/report.ts");
      const passed = record(command.length > 0 ? command : vitestCommand([]), options.raw, options.toggles);
      if (!report([options.raw], options) || !passed) process.exitCode = 1;
    });

  reporting(coverage.command("report"))
    .description("merge raw files, such as those of several machines, and report")
    .argument("[paths...]", "raw files, or folders of them", [defaultRawFolder])
    .action(async (paths: string[], options: ReportOptions) => {
      const { report } = await import("../../tb/coverage/report.ts");
      if (!report(paths, options)) process.exitCode = 1;
    });
}
