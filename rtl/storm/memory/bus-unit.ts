import {
  assert,
  cat,
  clocked,
  defineModule,
  flip,
  input,
  lit,
  mux,
  output,
  signal,
  signals,
  stateMachine,
  when,
  type Bits,
} from "../../../sim/index.ts";
import { cycleType } from "../../lib/wishbone/bundle.ts";
import type { StormConfig } from "../options.ts";
import { BusProgress, BusRequest, Client, devicePort, indexBits, Store } from "./ports.ts";

/** The pipelined Wishbone master, by the datasheet's names. */
export const wishbonePins = {
  wb_adr_o: output(32, { init: 0 }),
  wb_cti_o: output(3),
  /** Bit 6: an uncached access. Bit 5: instructions. Bits 4 to 0: the mode. */
  wb_tgd_o: output(7, { init: 0 }),
  wb_sel_o: output(4),
  wb_we_o: output(1, { init: 0 }),
  wb_data_o: output(32),
  wb_data_i: input(32),
  wb_stb_o: output(1, { init: 0 }),
  wb_cyc_o: output(1),
  wb_ack_i: input(1),
  wb_err_i: input(1, { default: 0 }),
  /** Wishbone's `stall`. */
  wb_halt_i: input(1, { default: 0 }),
};

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  code: input(BusRequest),
  data: input(BusRequest),
  writeBack: input(BusRequest),
  writeBackData: input(32),
  sweeping: input(1),
  device: flip(devicePort),
  deviceAddress: input(32),
  store: input(Store),
  mode: input(5),
  accessMode: input(5),
  timeOut: input(16),
  progress: output(BusProgress),
  /** The pipeline must wait for a device. */
  busy: output(1),
  ...wishbonePins,
};

/** Serves one client at a time: a burst for a page, or a single transfer for a device. */
export const busUnit = ({ instructionCache, dataCache }: StormConfig) =>
  defineModule("storm_bus_unit", ports, (io) => {
    const { device, wb_adr_o: address, wb_stb_o: strobe } = io;
    const state = stateMachine("state", ["idle", "grant", "prepare", "transfer", "finish"]);
    const client = signal("client", Client, { init: 0 });
    const { sent, answered, elapsed, failed } = signals(
      { sent: indexBits, answered: indexBits, elapsed: 16, failed: 1 },
      { init: 0 },
    );
    const { deviceDone, deviceData } = signals({ deviceDone: 1, deviceData: 32 }, { init: 0 });
    const { deviceFailed } = signals({ deviceFailed: 1 }, { init: 0 });
    const lastWord = client.select(
      { code: instructionCache.pageWords - 1, device: 0 },
      lit(indexBits, dataCache.pageWords - 1),
    );
    const transferring = state.is("transfer");
    const taken = strobe.and(io.wb_halt_i.not());

    io.wb_cyc_o.assign(transferring);
    io.wb_sel_o.assign(0b1111);
    io.wb_cti_o.assign(
      client.select(
        { device: cycleType.classic },
        mux(sent.eq(lastWord), lit(3, cycleType.end), cycleType.incrementing),
      ),
    );
    io.wb_data_o.assign(client.select({ device: io.store.data }, io.writeBackData));
    io.busy.assign(device.request.and(deviceDone.not()));
    device.data.assign(deviceData);
    device.failed.assign(deviceFailed);
    io.progress.assign({
      client,
      arrives: transferring.and(io.wb_ack_i),
      arrived: answered,
      word: io.wb_data_i,
      wants: client.is("writeBack").and(state.is("prepare").or(taken)),
      wanted: mux(transferring, sent.add(1), 0),
      done: state.is("finish"),
      failed,
    });

    const grant = (name: "code" | "data" | "device" | "writeBack") => (): void => {
      client.assign(name);
      state.assign("grant");
    };
    const aim = (at: Bits<32>, kind: number, mode: Bits<5>, writes: Bits<1> | 0 | 1): void => {
      address.assign(at);
      io.wb_tgd_o.assign(cat(lit(2, kind), mode));
      io.wb_we_o.assign(writes);
    };
    const start = (): void => {
      strobe.assign(1);
      state.assign("transfer");
    };
    const end = (fails: 0 | 1) => (): void => {
      strobe.assign(0);
      failed.assign(fails);
      state.assign("finish");
    };

    clocked({ clock: io.clk, reset: io.rst }, () => {
      state.match({
        idle: () => {
          when(io.run, () => [deviceDone, deviceFailed].forEach((flag) => flag.assign(0)))
            .elseWhen(io.sweeping, () => when(io.writeBack.valid, grant("writeBack")))
            .elseWhen(io.code.valid, grant("code"))
            .elseWhen(io.data.valid, grant("data"))
            .elseWhen(io.busy, grant("device"))
            .otherwise(grant("writeBack"));
        },
        grant: () => {
          for (const counter of [sent, answered, elapsed]) counter.assign(0);
          state.assign("prepare");
          client.match({
            code: () => aim(io.code.address, 0b01, io.mode, 0),
            data: () => aim(io.data.address, 0b00, io.accessMode, 0),
            writeBack: () => aim(io.writeBack.address, 0b00, io.mode, 1),
            device: () => {
              aim(io.deviceAddress, 0b10, io.accessMode, io.store.enable);
              start();
            },
          });
        },
        // The cache reads the first word of a page that is to be written.
        prepare: start,
        transfer: () => {
          elapsed.assign(elapsed.add(1));
          when(taken, () => {
            when(sent.eq(lastWord), () => strobe.assign(0)).otherwise(() => {
              sent.assign(sent.add(1));
              address.assign(address.add(4));
            });
          });
          when(io.wb_ack_i, () => {
            answered.assign(answered.add(1));
            when(client.is("device"), () => deviceData.assign(io.wb_data_i));
          });
          when(io.wb_ack_i.and(answered.eq(lastWord)), end(0)).elseWhen(io.wb_err_i.or(elapsed.eq(io.timeOut)), end(1));
        },
        finish: () => {
          state.assign("idle");
          when(client.is("device"), () => {
            deviceDone.assign(1);
            deviceFailed.assign(failed);
          });
        },
      });
      assert(io.run.not().or(state.is("idle")), "the pipeline runs while the bus is in use");
    });
  });
