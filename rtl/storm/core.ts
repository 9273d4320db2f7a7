import { defineModule, input, instance, output, signal, signals, type Module } from "../../sim/index.ts";
import { systemCoprocessor } from "./coprocessor.ts";
import { busUnit, wishbonePins } from "./memory/bus-unit.ts";
import { instructionCache } from "./memory/cache.ts";
import { dataCache } from "./memory/data-cache.ts";
import { BusProgress } from "./memory/ports.ts";
import { configure, type StormOptions } from "./options.ts";
import { pipeline } from "./pipeline/pipeline.ts";

const ports = {
  core_clk_i: input(1),
  rst_i: input(1),
  io_port_o: output(16),
  io_port_i: input(16, { default: 0 }),
  irq_i: input(1, { default: 0 }),
  fiq_i: input(1, { default: 0 }),
  ...wishbonePins,
};

/** The ports of `stormCore`. */
export type StormPorts = typeof ports;

/** The STORM processor: ARMv4 in eight stages, with two caches, coprocessor 15 and a pipelined Wishbone master. */
export function stormCore(options: StormOptions = {}): Module<StormPorts> {
  const config = configure(options);
  return defineModule(
    "storm_top",
    ports,
    ({ core_clk_i: clk, rst_i: rst, io_port_o, io_port_i, irq_i, fiq_i, ...pins }) => {
      const { run, writeBackFailed } = signals({ run: 1, writeBackFailed: 1 });
      const progress = signal("progress", BusProgress);

      const cpu = instance("cpu", pipeline(config), { clk, rst, run, irq: irq_i, fiq: fiq_i, writeBackFailed });
      const coprocessor = instance("coprocessor", systemCoprocessor, {
        clk,
        rst,
        cpu: cpu.coprocessor,
        busAddress: pins.wb_adr_o,
        portIn: io_port_i,
        portOut: io_port_o,
      });
      const { control } = coprocessor;
      const code = instance("icache", instructionCache(config.instructionCache), {
        clk,
        rst,
        cpu: cpu.code,
        readThrough: control.ic_autopr,
        clear: control.ic_clear,
        bus: progress,
      });
      const data = instance("dcache", dataCache(config.dataCache), {
        clk,
        rst,
        cpu: cpu.cache,
        store: cpu.store,
        readThrough: control.dc_autopr,
        writeThrough: control.dc_wthru,
        clear: control.dc_clear,
        flush: control.dc_flush,
        bus: progress,
        writeBackFailed,
      });
      const bus = instance("bus", busUnit(config), {
        clk,
        rst,
        run,
        code: code.fill,
        data: data.fill,
        writeBack: data.writeBack,
        writeBackData: data.writeBackData,
        sweeping: data.sweeping,
        device: cpu.device,
        deviceAddress: cpu.cache.address,
        store: cpu.store,
        mode: cpu.mode,
        accessMode: cpu.accessMode,
        timeOut: control.mbc,
        progress,
        ...pins,
      });

      run.assign(code.busy.or(data.busy, bus.busy).not());
      cpu.cachesIo.assign(control.cached_io);
      cpu.protectsIo.assign(control.prtc_io);
      coprocessor.synchronised.assign(data.synchronised);
      coprocessor.instructionHits.assign(code.hits);
      coprocessor.dataHits.assign(data.hits);
    },
  );
}
