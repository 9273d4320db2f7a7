import {
  cat,
  clocked,
  defineModule,
  DesignError,
  input,
  output,
  signal,
  when,
  wire,
  type Bits,
  type Clocking,
} from "../../sim/index.ts";
import { checkStages, synchronise, type SynchroniserOptions } from "./bit-synchroniser.ts";
import { resetTogether, sidePorts } from "./reset-synchroniser.ts";

const toGray = (binary: Bits): Bits => binary.xor(binary.shr(1));

function fromGray(gray: Bits): Bits {
  const fromTop = Array.from({ length: gray.width }, (_, index) => gray.slice(gray.width - 1, gray.width - 1 - index));
  return cat(...fromTop.map((bits) => bits.parity()));
}

export interface GrayCount {
  readonly width: number;
  readonly stages: number;
  readonly increment: Bits<1>;
  readonly source: Clocking;
  readonly target: Clocking;
}

/** Builds a counter in the present module. `count` is its value in the source domain, `seen` in the target domain. */
export function countAcross(
  name: string,
  { width, stages, increment, source, target }: GrayCount,
): { readonly count: Bits; readonly seen: Bits } {
  const count = signal(`${name}_count`, width, { init: 0 });
  // A register of its own: the gates that make the code could glitch.
  const gray = signal(`${name}_gray`, width, { init: 0 });
  const next = count.add(1);
  clocked(source, () => {
    when(increment, () => {
      count.assign(next);
      gray.assign(toGray(next));
    });
  });
  const crossed = synchronise(`${name}_sync`, gray, target, { stages, gray: "a gray count changes one bit a step" });
  return { count, seen: wire(`${name}_seen`, fromGray(crossed)) };
}

/** Counts events in one clock domain, at up to one an edge, and shows the count in another. It wraps. */
export function grayCounter<W extends number>(width: W, { stages = 2 }: SynchroniserOptions = {}) {
  checkStages(stages);
  if (!Number.isInteger(width) || width < 1)
    throw new DesignError(`the width of a gray counter must be a whole number from 1 up, but is ${width}.`);
  const ports = {
    source: {
      ...sidePorts(),
      /** Adds 1 at this edge. Ignored while the side is in reset. */
      increment: input(1),
      /** In binary. */
      count: output(width),
    },
    target: {
      ...sidePorts(),
      /** In binary: what `source.count` was about `stages` edges ago. It may skip values, and is never ahead. */
      count: output(width),
    },
  };
  return defineModule("gray_counter", ports, (io) => {
    const [source, target] = resetTogether({ source: io.source, target: io.target }, stages);
    const { count, seen } = countAcross("event", { width, stages, increment: io.source.increment, source, target });
    io.source.count.assign(count);
    io.target.count.assign(seen);
  });
}
