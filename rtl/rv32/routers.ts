import { clocked, defineModule, flip, input, mux, signal, when } from "../../sim/index.ts";
import { dataBus, dataPort, instructionBus, readPort } from "./buses.ts";
import { Region } from "./memory-map.ts";

const instructionPorts = { clk: input(1), cpu: flip(instructionBus), rom: flip(readPort), boot: flip(readPort) };

/** Fetches from the ROM or the boot ROM. No other region holds code. */
export const instructionRouter = (hasBootRom: boolean) =>
  defineModule("rv32_instruction_router", instructionPorts, ({ clk, cpu, rom, boot }) => {
    const answering = signal("answering", Region, { init: "rom" });
    clocked({ clock: clk }, () => when(cpu.enable, () => answering.assign(cpu.address.slice(31, 28))));

    for (const source of [rom, boot]) {
      source.read.assign(cpu.enable);
      source.address.assign(cpu.address);
    }
    cpu.instruction.assign(hasBootRom ? mux(answering.is("boot"), boot.readData, rom.readData) : rom.readData);
    cpu.unmapped.assign((hasBootRom ? answering.is("rom", "boot") : answering.is("rom")).not());
  });

const dataPorts = {
  clk: input(1),
  cpu: flip(dataBus),
  rom: flip(dataPort),
  boot: flip(dataPort),
  ram: flip(dataPort),
  io: flip(dataPort),
};

/** Hands a load or a store to the region that it addresses, and brings the answer back. */
export const addressDecoder = (hasBootRom: boolean) =>
  defineModule("rv32_address_decoder", dataPorts, ({ clk, cpu, ...targets }) => {
    const region = signal("region", Region);
    region.assign(cpu.address.slice(31, 28));
    cpu.unmapped.assign(region.is(...Region.names.filter((name) => hasBootRom || name !== "boot")).not());
    cpu.wordsOnly.assign(region.is("io").or(region.is("rom").and(cpu.write)));

    for (const name of Region.names) {
      const selected = cpu.enable.and(region.is(name));
      const target = targets[name];
      target.read.assign(selected.and(cpu.write.not()));
      target.write.assign(selected.and(cpu.write));
      target.address.assign(cpu.address);
      target.lanes.assign(cpu.lanes);
      target.writeData.assign(cpu.writeData);
    }

    const answering = signal("answering", Region, { init: "rom" });
    clocked({ clock: clk }, () => when(cpu.enable, () => answering.assign(region)));
    const { rom, boot, ram, io } = targets;
    cpu.readData.assign(
      answering.select({ ram: ram.readData, io: io.readData, rom: rom.readData, boot: boot.readData }),
    );
  });
