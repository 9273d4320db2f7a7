import { Command } from "commander";
import { sourcesOf, testFilesIn } from "./core-files.ts";
import { noTogglesHelp, withReportOptions } from "./options.ts";
import { record, vitestCommand } from "./record.ts";
import { report, type ReportOptions } from "./report.ts";
import { runScript } from "./script.ts";

await runScript(
  withReportOptions(new Command("npm run coverage --"))
    .description("Runs the tests in tb/CORE, and reports what they cover of rtl/CORE.")
    .argument("<core>")
    .option("--no-toggles", noTogglesHelp)
    .action(async (core: string, options: Omit<ReportOptions, "lcov"> & { toggles: boolean }) => {
      const tests = testFilesIn(`tb/${core}`);
      const include = options.include ?? (await sourcesOf(core));
      const raw = `coverage/${core}/raw`;
      const passed = record(vitestCommand(["--project=unit", ...tests]), raw, options.toggles);
      const met = report([raw], { ...options, include, lcov: `coverage/${core}/lcov.info` });
      if (!passed || !met) process.exitCode = 1;
    }),
);
