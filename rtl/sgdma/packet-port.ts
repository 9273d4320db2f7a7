import { clocked, defineModule, flip, when } from "../../sim/index.ts";
import { busOrder } from "./lanes.ts";
import { beatLink } from "./mover.ts";
import type { Config } from "./options.ts";
import { packetPorts, unitPorts } from "./ports.ts";

/** Reads or writes a word of the packet buffer on every clock. Reads overlap, as far as the FIFO has room for them. */
export function packetPort(config: Config) {
  const { bigEndian, packetAddressBits } = config;
  const ports = { ...unitPorts(), pb: packetPorts(config), ...flip(beatLink(config)) };
  return defineModule("sgdma_packet_port", ports, ({ clk, rst, pb, beat, answer }) => {
    const address = beat.address.resize(packetAddressBits);
    const [reads, writes] = [beat.valid.and(beat.write.not()), beat.valid.and(beat.write)];
    answer.assign({
      launched: beat.valid,
      moved: pb.write.or(pb.rval),
      eod: 0,
      fault: "none",
      data: busOrder(pb.rdat, 8, beat.size, bigEndian),
    });
    clocked({ clock: clk, asyncReset: rst }, () => {
      pb.read.assign(reads);
      pb.write.assign(writes);
      when(reads, () => pb.raddr.assign(address));
      when(writes, () => {
        pb.waddr.assign(address);
        pb.wdat.assign(busOrder(beat.data, 8, beat.size, bigEndian));
      });
    });
  });
}
