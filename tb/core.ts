import {
  InputError,
  type Bundle,
  type Dut,
  type Frequency,
  type Module,
  type SimulateOptions,
  type Simulation,
  type VcdOptions,
} from "../sim/index.ts";
import type { Disassembler } from "./harness/events.ts";
import type { Taps } from "./harness/taps.ts";
import type { Image, ImageTarget } from "./software/images/image.ts";
import { loadImage } from "./software/images/load.ts";

/** What a demo is given. It passes `options` to its one `simulate`, and throws if a check fails. */
export interface DemoContext {
  readonly options: SimulateOptions;
  /** Prints one line of the story. */
  readonly tell: (line: string) => void;
  /** Hands in how long a run took, for the cycles per second on stderr. */
  readonly measured?: (run: { readonly cycles: number; readonly seconds: number }) => void;
  /** For a demo that has `takesFiles`. */
  readonly input?: string;
  readonly output?: string;
}

/** What the commands know about a core. `tb/<name>/core.ts` exports it as `core`. */
export interface Core {
  /** One line, for `list`. */
  readonly summary: string;
  /** The module that `verilog` exports and `check` checks. `image` is the path of a program for its memory. */
  design(options: { readonly image?: string }): Module;
  demo(context: DemoContext): Promise<void>;
  readonly takesFiles?: boolean;
  /** How `run` and `demo` trace it: above all `show` and `radix`, for what GTKWave shows first. */
  readonly waves?: Omit<VcdOptions, "path">;
  /** Present on the cores that run programs. */
  readonly processor?: Processor;
}

/** A flag of `run` that one core has. With neither `choices` nor `argument` it is a switch. */
export interface CoreFlag {
  readonly help: string;
  readonly choices?: readonly string[];
  /** What the help calls its value. A `"file"` is an input, which no output may overwrite. */
  readonly argument?: string;
}

/** What a processor system is built for. */
export interface ProcessorSetup {
  readonly image?: Image;
  /** Start in the boot ROM. */
  readonly boot?: boolean;
  /** The core's own flags that were given, by name: `true` for a switch, or the text. */
  readonly flags?: Readonly<Record<string, string | true | undefined>>;
}

/** All that `run`, `asm` and `runProgram` need to know about a processor. */
export interface Processor<P extends Bundle = Bundle> {
  readonly target: ImageTarget;
  readonly frequency: Frequency;
  readonly hasBootRom?: boolean;
  /** By name, without the dashes. */
  readonly flags?: Readonly<Record<string, CoreFlag>>;
  /** The system, with the image in its memories: see `fitImage`. */
  system(setup: ProcessorSetup): Module<P>;
  /** Names the signals that a run watches. It is called before reset, so it may also set inputs and start models. */
  tap(sim: Simulation, dut: Dut<P>, setup: ProcessorSetup): Taps;
  readonly disassemble: Disassembler;
  /** The size of an instruction, if not that of a word. */
  readonly instructionBytes?: number;
  /** Assembles a source file. */
  assemble?(path: string): Image;
  /** What `asm` writes to a `.bin` file, if not the bare bytes. */
  binary?(image: Image): Uint8Array;
}

/** Reads an image, or assembles a file named `.asm` or `.s`. */
export function loadProgram(processor: Pick<Processor, "target" | "assemble">, path: string): Image {
  if (!/\.(asm|s)$/i.test(path)) return loadImage(path, processor.target);
  if (processor.assemble !== undefined) return processor.assemble(path);
  throw new InputError(`${path}: ${processor.target.name} has no assembler here. Build an ELF file with gcc first.`);
}

/** The `Core` of a processor. */
export function processorCore<P extends Bundle>(
  processor: Processor<P>,
  rest: Omit<Core, "design" | "processor">,
): Core {
  return {
    ...rest,
    processor,
    design: ({ image }) => processor.system({ image: image === undefined ? undefined : loadProgram(processor, image) }),
  };
}
