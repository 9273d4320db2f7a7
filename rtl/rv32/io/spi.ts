import {
  cat,
  clocked,
  defineModule,
  inout,
  input,
  instance,
  lit,
  mux,
  output,
  signal,
  stateMachine,
  when,
  type Bits,
  type Struct,
} from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { spiMaster } from "../../lib/spi-master.ts";
import { interruptPorts, peripheralPorts } from "./peripheral.ts";

const frameFields = {
  prescaler: { at: 8, width: 3, doc: "SCK is the clock divided by 2, 4, ... 256" },
  size: { at: 4, width: 2, doc: "8, 16, 24 or 32 bits" },
  cpol: { at: 2, doc: "The idle level of SCK" },
  cpha: { at: 1, doc: "Sample on the trailing edge" },
} as const;
const stat = { offset: 0x4, fields: { tc: { at: 3, doc: "The transfer is complete" } } } as const;
const rx = { width: 32, access: "ro", doc: "The word received. Reading clears TC" } as const;
const tx = { width: 32, doc: "Starts a transfer, highest bit first, and clears TC" } as const;

export const spi1Registers = registerMap(
  "spi1",
  { width: 32, size: 0x10 },
  {
    ctrl: {
      offset: 0x0,
      fields: {
        setup: { at: 20, width: 8, doc: "Extra clocks from the fall of NSS to the first bit" },
        hold: { at: 12, width: 8, doc: "Extra clocks from the last bit to the rise of NSS" },
        tie: { at: 3, doc: "TC interrupts" },
        ...frameFields,
      },
    },
    stat,
    data: { offset: 0x8, fields: { tx: { ...tx, access: "wo" }, rx } },
  },
);

export const spi2Registers = registerMap(
  "spi2",
  { width: 32, size: 0x10 },
  {
    ctrl: { offset: 0x0, fields: frameFields },
    stat,
    data: { offset: 0x8, fields: { tx: { ...tx, access: "strobe" }, rx } },
  },
);

const shifter = spiMaster({ width: 32 });
const halfPeriod = (prescaler: Bits<3>): Bits<8> => lit(8, 1).shl(prescaler);

type Frame = Omit<Struct<{ prescaler: 3; size: 2; cpol: 1; cpha: 1 }>, "pack">;
const settingsOf = ({ prescaler, size, cpol, cpha }: Frame) => ({
  divider: halfPeriod(prescaler).sub(1),
  last_bit: cat(size, lit(3, 0b111)),
  cpol,
  cpha,
});

const spi1Ports = {
  ...peripheralPorts,
  ...interruptPorts,
  sck: output(1),
  /** Floats while `nss` is high. */
  mosi: inout(1),
  miso: input(1),
  nss: output(1, { init: 1 }),
};

/** SPI1: a master that drives its own chip select, with a setup and a hold time around each word. */
export const spi1 = defineModule("rv32_spi1", spi1Ports, (io) => {
  const { clk, rst, sck, miso } = io;
  const { regs, readData, applyBus } = registerBank(spi1Registers, io.bus);
  const { ctrl, stat, data } = regs;
  const state = stateMachine("state", ["idle", "setup", "shift", "hold"]);
  const wait = signal("wait", 9, { init: 0 });

  const start = state.is("setup").and(wait.eq(0));
  const master = instance("master", shifter, { clk, rst, ...settingsOf(ctrl), start, tx_data: data.tx, sck, miso });
  io.mosi.drive(master.mosi, io.nss.not());
  data.rx.assign(mux(state.is("setup"), 0, master.rx_data));

  const afterWait = (proceed: () => void) => (): void =>
    when(wait.any(), () => wait.assign(wait.sub(1))).otherwise(proceed);

  clocked({ clock: clk, reset: rst }, () => {
    applyBus();
    when(data.isRead.or(data.isWritten), () => stat.tc.assign(0));
    state.match({
      idle: () =>
        when(data.isWritten, () => {
          io.nss.assign(0);
          // With CPHA a bit starts with an edge, which must come no sooner than it does without.
          wait.assign(ctrl.setup.zext(9).add(mux(ctrl.cpha, halfPeriod(ctrl.prescaler), 0).zext(9)));
          state.assign("setup");
        }),
      setup: afterWait(() => state.assign("shift")),
      shift: () =>
        when(master.done, () => {
          wait.assign(ctrl.hold.zext(9));
          state.assign("hold");
        }),
      hold: afterWait(() => {
        io.nss.assign(1);
        stat.tc.assign(1);
        state.assign("idle");
      }),
    });
  });

  io.readData.assign(readData);
  io.interrupt.assign(stat.tc.and(ctrl.tie));
  io.armed.assign(io.nss.not().and(ctrl.tie));
});

const spi2Ports = { ...peripheralPorts, sck: output(1), mosi: output(1), miso: input(1) };

/** SPI2: a bare master for an SD card. Software drives the chip select from a pin of GPIOA. */
export const spi2 = defineModule("rv32_spi2", spi2Ports, (io) => {
  const { clk, rst, sck, mosi, miso } = io;
  const { regs, readData, applyBus, raise } = registerBank(spi2Registers, io.bus);
  const { ctrl, stat, data } = regs;

  const word = { start: data.isWritten, tx_data: data.tx, rx_data: data.rx };
  const master = instance("master", shifter, { clk, rst, ...settingsOf(ctrl), ...word, sck, mosi, miso });

  clocked({ clock: clk, reset: rst }, () => {
    applyBus();
    when(data.isRead.or(data.isWritten), () => stat.tc.assign(0));
    raise(stat.tc, master.done);
  });
  io.readData.assign(readData);
});
