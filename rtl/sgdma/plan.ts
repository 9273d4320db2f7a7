import { anyOf, lit, mux, wire, type Bits, type Struct, type StructSignal } from "../../sim/index.ts";
import type { Descriptor, DescriptorEnd } from "./descriptor.ts";
import { advance } from "./lanes.ts";
import { Bus, type End, type Leg } from "./links.ts";
import { sizeCode, type Config } from "./options.ts";

type Given = Struct<typeof DescriptorEnd>;

/** Where a channel stands in its descriptor. */
export interface Place {
  /** The bytes of its finished bursts. */
  readonly done: Bits<16>;
  /** A split burst is in the packet buffer. */
  readonly draining: Bits<1>;
  readonly packetOffset: Bits<32>;
}

/** What a descriptor asks of the next turn. */
export interface Plan {
  /** The leg only brings a burst to the packet buffer. */
  readonly filling: Bits<1>;
  readonly burstLength: Bits<16>;
  /** It needs a bus, a width or a part of the packet buffer that this controller does not have. */
  readonly impossible: Bits<1>;
  /** Assigns the leg. */
  route(leg: StructSignal<typeof Leg>): void;
  /** The address at one end, `bytes` into the burst. */
  addressAt(end: Given, bytes: Bits<16>): Bits<32>;
}

export function planOf(config: Config, descriptor: Struct<typeof Descriptor>, place: Place): Plan {
  const { widthA, widthB, lanes, packetBuffer } = config;
  const { source, destination, length, burst } = descriptor;
  const { done, draining } = place;
  const packetStart = place.packetOffset.and(lit(32, lanes - 1).not());
  const direct = wire("direct", source.bus.is("pb").or(destination.bus.is("pb")));
  const sameBus = source.bus.eq(destination.bus);
  const split = wire("split", descriptor.split.or(sameBus).and(direct.not()));
  const filling = wire("filling", split.and(draining.not()));
  const left = mux(done.lt(length), length.sub(done), 0);
  const burstLength = wire("burst_length", mux(burst.any().and(burst.lt(left)), burst, left));

  const isConstant = (end: Given): Bits<1> => end.mode.is("constant").and(end.bus.is("pb").not());
  const burstStart = (end: Given): Bits<32> =>
    mux(end.bus.is("pb"), advance(packetStart, done), advance(end.address, mux(end.mode.is("linear"), done, 0)));

  function routeEnd(target: StructSignal<typeof End>, end: Given, staged: Bits<1>): void {
    target.assign({
      bus: mux(staged, Bus.lit("pb"), end.bus),
      size: mux(staged.or(end.bus.is("pb")), Math.log2(lanes), end.size),
      constant: isConstant(end).and(staged.not()),
      address: mux(staged, packetStart, burstStart(end)),
    });
  }

  const exists = (end: Given): Bits<1> =>
    anyOf([
      end.bus.is("a").and(end.size.le(sizeCode(widthA))),
      widthB === 0 ? lit(1, 0) : end.bus.is("b").and(end.size.le(sizeCode(widthB))),
      end.bus.is("pb"),
    ]).and(end.bus.is("pb").or(end.mode.is("constant", "linear", "loop")));
  const packetEnd = packetStart.zext(33).add(mux(direct, length, burstLength).zext(33));
  const overflows = direct.or(split).and(packetBuffer === 0 ? 1 : packetEnd.gt(packetBuffer));

  return {
    filling,
    burstLength,
    impossible: exists(source).and(exists(destination)).not().or(direct.and(sameBus), overflows),
    route(leg) {
      routeEnd(leg.from, source, draining);
      routeEnd(leg.to, destination, filling);
      leg.lock.assign(descriptor.lock.or(direct.or(split).not()));
    },
    addressAt: (end, bytes) => advance(burstStart(end), mux(isConstant(end), 0, bytes)),
  };
}
