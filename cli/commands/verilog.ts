import type { Command } from "commander";
import { checkOutputs, replaceFile } from "../../sim/files/write.ts";
import { toVerilog } from "../../sim/index.ts";
import { designFile, designHelp, loadDesign } from "../design.ts";

export function register(program: Command): void {
  program
    .command("verilog")
    .description("write a design as Verilog-2005")
    .argument("<design>", designHelp)
    .option("-o, --output <file>", "the file to write, in place of stdout")
    .option("--image <file>", "a program for a processor's memory")
    .action(async (design: string, { output, image }: { output?: string; image?: string }) => {
      checkOutputs([output], [designFile(design), image]);
      const text = toVerilog(await loadDesign(design, { image }));
      if (output === undefined) process.stdout.write(text);
      else replaceFile(output, text);
    });
}
