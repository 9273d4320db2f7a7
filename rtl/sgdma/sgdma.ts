import { connect, defineModule, input, instance, output, wire, type Module } from "../../sim/index.ts";
import { arbiter } from "./arbiter.ts";
import { control } from "./control.ts";
import { descriptorPort } from "./descriptor-port.ts";
import { engine } from "./engine.ts";
import { master } from "./master.ts";
import { mover } from "./mover.ts";
import { configure, type Config, type SgdmaOptions } from "./options.ts";
import { packetPort } from "./packet-port.ts";
import { channelPins, descriptorPorts, masterPorts, packetPorts, slavePorts, tagPins } from "./ports.ts";
import { slave } from "./slave.ts";

const sgdmaPorts = (config: Config) => ({
  clk: input(1),
  /** Asynchronous, active low. */
  rstn: input(1),
  a: masterPorts(config.addressWidth, config.widthA),
  b: masterPorts(config.addressWidth, config.widthB),
  ...slavePorts(config),
  bd: descriptorPorts(config),
  /** High for a clock when a descriptor's buffer is found unavailable. */
  bd_err: output(1),
  pb: packetPorts(config),
  ...channelPins(config),
  ...tagPins(config),
});

/** The ports of `sgdma`. Those that its options leave out have no bits. */
export type SgdmaPorts = ReturnType<typeof sgdmaPorts>;

/** A scatter-gather DMA controller for Wishbone. Its descriptor memory and packet buffer are outside it. */
export function sgdma(options: SgdmaOptions = {}): Module<SgdmaPorts> {
  const config = configure(options);
  return defineModule("sgdma", sgdmaPorts(config), (io) => {
    const { clk, rstn, a, b, bd, bd_err, pb, actchan, subchan, ...pins } = io;
    const { dma_req, dma_ack, event, error, auxctrl, auxstat, ...slavePins } = pins;
    const unit = { clk, rst: wire("rst", rstn.not()) };

    const host = instance("slave", slave(config), { ...unit, ...slavePins });
    const handshakes = { dma_req, dma_ack, event, error, auxctrl, auxstat };
    const registers = instance("control", control(config), { ...unit, ...handshakes, bus: host.registers });
    const { enable_a, enable_b, contest } = registers;
    const { choice } = instance("arbiter", arbiter(config), { ...unit, contest });
    const turns = instance("engine", engine(config), { ...unit, actchan, subchan, bd_err, enable_a, enable_b, choice });
    connect(turns.channels, registers.engine);
    instance("descriptor_port", descriptorPort(config), { ...unit, bd, engine: turns.table, host: host.table });

    const [toA, toB, toPacket] = instance("mover", mover(config), { ...unit, engine: turns.mover }).ports;
    instance("master_a", master(config, config.widthA), { ...unit, ...toA, enable: enable_a, bus: a });
    if (config.widthB === 0) toB.answer.assign(0);
    else instance("master_b", master(config, config.widthB), { ...unit, ...toB, enable: enable_b, bus: b });
    if (config.packetBuffer === 0) toPacket.answer.assign(0);
    else instance("packet_port", packetPort(config), { ...unit, ...toPacket, pb });
  });
}
