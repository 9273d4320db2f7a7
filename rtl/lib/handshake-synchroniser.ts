import {
  clocked,
  crossing,
  defineModule,
  input,
  output,
  signal,
  signals,
  when,
  widthOf,
  type Layout,
  type Module,
  type PortSpec,
} from "../../sim/index.ts";
import { checkStages, synchronise, type SynchroniserOptions } from "./bit-synchroniser.ts";
import { checkPayload, packed, payloadInput, payloadOutput, type Payload } from "./payload.ts";
import { resetTogether, sidePorts } from "./reset-synchroniser.ts";

const handshakePorts = <Holds>(dataIn: PortSpec<"input", Holds>, dataOut: PortSpec<"output", Holds>) => ({
  source: {
    ...sidePorts(),
    /** An edge that finds `valid` and `ready` high takes `data`. Ignored while `ready` is low. */
    valid: input(1),
    /** Low in reset, and while a word is on its way. */
    ready: output(1),
    /** Need not be held after the edge that takes it. */
    data: dataIn,
  },
  target: {
    ...sidePorts(),
    /** High from a word's arrival until an edge finds `ready` high. */
    valid: output(1, { init: 0 }),
    /** While it is low, one more word waits behind `data`, and then the source stalls. Left out, it is high. */
    ready: input(1, { default: 1 }),
    /** The last word that arrived, also once `valid` has fallen; 0 after a reset. */
    data: dataOut,
  },
});

/** The ports of a handshake synchroniser. `Holds` is `[width]` or a struct. */
export type HandshakePorts<Holds> = ReturnType<typeof handshakePorts<Holds>>;

/** Carries one word at a time to another clock domain. Only a request and its acknowledgement are synchronised. */
export function handshakeSynchroniser<W extends number>(
  width: W,
  options?: SynchroniserOptions,
): Module<HandshakePorts<[W]>>;
export function handshakeSynchroniser<const L extends Layout>(
  layout: L,
  options?: SynchroniserOptions,
): Module<HandshakePorts<L>>;
export function handshakeSynchroniser(payload: Payload, { stages = 2 }: SynchroniserOptions = {}): Module {
  checkStages(stages);
  checkPayload(payload);
  const ports = handshakePorts(payloadInput(payload), payloadOutput(payload));
  return defineModule("handshake_synchroniser", ports, (io) => {
    const [source, target] = resetTogether({ source: io.source, target: io.target }, stages);
    const { request, acknowledge } = signals({ request: 1, acknowledge: 1 }, { init: 0 });
    const requested = synchronise("request_sync", request, target, { stages });
    const acknowledged = synchronise("acknowledge_sync", acknowledge, source, { stages });

    const held = signal("held", widthOf(payload), { init: 0 });
    io.source.ready.assign(request.eq(acknowledged).and(source.asyncReset.not()));
    clocked(source, () => {
      when(io.source.valid.and(io.source.ready), () => {
        held.assign(packed(io.source.data));
        request.assign(request.not());
      });
    });

    const arrived = signal("arrived", held.width, { init: 0 });
    crossing(arrived, "held", "the word stands still from its request until its acknowledgement");
    io.target.data.assign(arrived);
    clocked(target, () => {
      when(io.target.ready.or(io.target.valid.not()), () => {
        const isWaiting = requested.ne(acknowledge);
        io.target.valid.assign(isWaiting);
        acknowledge.assign(requested);
        when(isWaiting, () => arrived.assign(held));
      });
    });
  });
}
