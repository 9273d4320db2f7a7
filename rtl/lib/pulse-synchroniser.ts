import { clocked, defineModule, input, output, signals, when } from "../../sim/index.ts";
import { checkStages, synchronise, type SynchroniserOptions } from "./bit-synchroniser.ts";
import { resetTogether, sidePorts } from "./reset-synchroniser.ts";

/** Carries single events to another clock domain, at any ratio. For events in quick succession, use `grayCounter`. */
export function pulseSynchroniser({ stages = 2 }: SynchroniserOptions = {}) {
  checkStages(stages);
  const ports = {
    source: {
      ...sidePorts(),
      /** An edge that finds it high sends one event. Ignored while `busy`. */
      pulse: input(1),
      /** High in reset, and until the target is known to have the last event. */
      busy: output(1),
    },
    target: {
      ...sidePorts(),
      /** High for one cycle for each event. */
      pulse: output(1),
    },
  };
  return defineModule("pulse_synchroniser", ports, (io) => {
    const [source, target] = resetTogether({ source: io.source, target: io.target }, stages);
    const { request, acknowledge } = signals({ request: 1, acknowledge: 1 }, { init: 0 });
    const requested = synchronise("request_sync", request, target, { stages });
    const acknowledged = synchronise("acknowledge_sync", acknowledge, source, { stages });

    io.source.busy.assign(request.ne(acknowledged).or(source.asyncReset));
    clocked(source, () => when(io.source.pulse.and(io.source.busy.not()), () => request.assign(request.not())));

    io.target.pulse.assign(requested.ne(acknowledge));
    clocked(target, () => acknowledge.assign(requested));
  });
}
