import type { Plugin } from "../kernel/plugin.ts";
import type { Design } from "../netlist/design.ts";
import { cached } from "../netlist/walk.ts";
import { Collector } from "./collector.ts";
import { instrument } from "./instrument.ts";
import { defaultRawFolder } from "./raw-format.ts";
import { Recorder } from "./recorder.ts";

const recordings = new Map<string, { recorder: Recorder; collectors: WeakMap<Design, Collector> }>();

/** `DELTAWIRE_COVERAGE` is 1 or the folder for raw files. `DELTAWIRE_COVERAGE_TOGGLES=0` leaves toggles out. */
export function coveragePlugins(): Plugin[] {
  const setting = process.env.DELTAWIRE_COVERAGE;
  if (setting === undefined || ["", "0", "false"].includes(setting)) return [];
  const folder = ["1", "true"].includes(setting) ? defaultRawFolder : setting;
  const { recorder, collectors } = cached(recordings, folder, () => ({
    recorder: new Recorder(folder),
    collectors: new WeakMap<Design, Collector>(),
  }));
  let collector: Collector | undefined;
  return [
    {
      transform(design) {
        const withToggles = process.env.DELTAWIRE_COVERAGE_TOGGLES !== "0";
        collector = cached(collectors, design, () => new Collector(instrument(design, withToggles), recorder));
        return collector.instrumented.design;
      },
      attach: ({ engine }) => collector?.attach(engine),
    },
  ];
}
