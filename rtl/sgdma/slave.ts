import { clocked, defineModule, input, lit, output, signal, when, wire } from "../../sim/index.ts";
import { descriptorOffset, type Config } from "./options.ts";
import { slavePorts, unitPorts } from "./ports.ts";

/** An access to the registers, which takes one clock. */
export const registerLink = () => ({
  address: output(10),
  read: output(1),
  write: output(1),
  writeData: output(32),
  byteEnable: output(4),
  readData: input(32),
  hit: input(1),
});

/** An access to a word of a descriptor, which is held until `done`. */
export const descriptorLink = ({ descriptorAddressBits }: Config) => ({
  address: output(descriptorAddressBits),
  read: output(1),
  write: output(1),
  writeData: output(32),
  readData: input(32),
  done: input(1),
});

/** The Wishbone slave: it decodes the window, and answers `serr` where nothing can take the access. */
export function slave(config: Config) {
  const { addressWidth, decodeBits, decodeMatch, windowBits } = config;
  const ports = { ...unitPorts(), ...slavePorts(config), registers: registerLink(), table: descriptorLink(config) };
  return defineModule("sgdma_slave", ports, (io) => {
    const { registers, table } = io;
    const ack = signal("ack", 1, { init: 0 });
    const err = signal("err", 1, { init: 0 });
    const matched = decodeBits === 0 ? lit(1, 1) : io.saddr.shr(addressWidth - decodeBits).eq(decodeMatch);
    const selected = wire("selected", io.scyc.and(io.sstb, matched));
    const access = selected.and(ack.or(err).not());
    const offset = io.saddr.resize(windowBits);
    const word = offset.sub(descriptorOffset).shr(2);
    const toRegisters = wire("to_registers", access.and(offset.lt(descriptorOffset)));
    // The descriptor memory has no byte enables.
    const wholeWord = io.swe.not().or(io.ssel.all());
    const toTable = wire("to_table", access.and(toRegisters.not(), word.lt(4 * config.descriptors), wholeWord));

    for (const [link, chosen] of [
      [registers, toRegisters],
      [table, toTable],
    ] as const) {
      link.read.assign(chosen.and(io.swe.not()));
      link.write.assign(chosen.and(io.swe));
      link.writeData.assign(io.swdat);
    }
    registers.address.assign(offset.resize(10));
    registers.byteEnable.assign(io.ssel);
    table.address.assign(word.resize(table.address.width));

    clocked({ clock: io.clk, asyncReset: io.rst }, () => {
      ack.assign(0);
      err.assign(0);
      when(toRegisters, () => {
        ack.assign(registers.hit);
        err.assign(registers.hit.not());
        io.srdat.assign(registers.readData);
      })
        .elseWhen(toTable, () => {
          ack.assign(table.done);
          when(table.read.and(table.done), () => io.srdat.assign(table.readData));
        })
        .otherwise(() => err.assign(access));
    });
    io.sack.assign(ack.and(selected));
    io.serr.assign(err.and(selected));
    io.sretry.assign(0);
  });
}
