import { cat, comb, decode, defineModule, input, match, output, when } from "../../../sim/index.ts";
import { Control, dataProcessing, idle, memoryAccess, otherClasses, secondCycle } from "./instructions.ts";

const ports = { word: input(16), second: input(1), control: output(Control) };

/** Looks a word up in the table of its class. */
export const decoder = defineModule("atlas_decoder", ports, ({ word, second, control }) => {
  const indexing = cat(word.bit(13), word.slice(11, 10));
  const sameRegisters = word.slice(6, 4).eq(word.slice(2, 0));
  comb(() => {
    match(word.slice(15, 14))
      .case(0, () =>
        when(second, () => control.assign(idle)).otherwise(() =>
          decode(cat(sameRegisters, word.slice(13, 0)), control, idle, dataProcessing),
        ),
      )
      .case(1, () =>
        when(second, () => decode(indexing, control, idle, secondCycle)).otherwise(() =>
          decode(cat(indexing, word.bit(3)), control, idle, memoryAccess),
        ),
      )
      .otherwise(() => decode(word.slice(14, 0), control, idle, otherClasses));
  });
});
