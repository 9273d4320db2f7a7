import type { Command } from "commander";
import { extname } from "node:path";
import { checkOutputs, replaceFile } from "../../sim/files/write.ts";
import { InputError } from "../../sim/index.ts";
import type { Processor } from "../../tb/core.ts";
import type { Image } from "../../tb/software/images/image.ts";
import { toBinary, toHexWords, toSrecords } from "../../tb/software/images/write.ts";
import type { Host } from "../host.ts";

type Writer = (image: Image, processor: Processor) => string | Uint8Array;

const hexWords: Writer = (image, { target }) => toHexWords(image, target.wordBytes);
const writers: Readonly<Record<string, Writer | undefined>> = {
  ".hex": hexWords,
  ".mem": hexWords,
  ".bin": (image, processor) => processor.binary?.(image) ?? toBinary(image),
  ".srec": toSrecords,
  ".s19": toSrecords,
};

export function register(program: Command, host: Host): void {
  program
    .command("asm")
    .description("assemble a program")
    .argument("<core>", "atlas, zpu or lpu")
    .argument("<source>", "the assembly file")
    .requiredOption("-o, --output <file>", ".hex (one word a line), .bin or .srec; - prints hex words")
    .addHelpText("after", "\nExample:\n  deltawire asm atlas blink.asm -o blink.hex")
    .action(async (name: string, source: string, { output }: { readonly output: string }) => {
      const { processor } = await host.loadCore(name);
      if (processor?.assemble === undefined) throw new InputError(`${name} has no assembler; atlas, zpu and lpu have.`);
      const write = output === "-" ? hexWords : writers[extname(output).toLowerCase()];
      if (write === undefined)
        throw new InputError(`${output}: the name must end in one of ${Object.keys(writers).join(", ")}.`);
      checkOutputs([output], [source]);
      const contents = write(processor.assemble(source), processor);
      if (output === "-") host.stdout.write(contents);
      else replaceFile(output, contents);
    });
}
