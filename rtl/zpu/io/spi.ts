import {
  cat,
  clocked,
  defineModule,
  DesignError,
  input,
  instance,
  lit,
  mux,
  output,
  signal,
} from "../../../sim/index.ts";
import { registerMap, type RegisterMap } from "../../lib/registers/map.ts";
import { spiMaster } from "../../lib/spi-master.ts";
import { bankOf, unitPorts } from "./peripheral.ts";

/** The registers of an SPI master whose longest frame has 8, 16 or 32 bits. */
export function spiRegisters(bits: number) {
  if (![8, 16, 32].includes(bits)) throw new DesignError(`an SPI unit must have 8, 16 or 32 bits, but has ${bits}.`);
  const power = Math.log2(bits);
  return registerMap(
    "spi",
    { width: 32, size: 0x20 },
    {
      control: {
        offset: 0x00,
        fields: {
          pump: { doc: "A write to TX or a read of RX starts a frame" },
          cpol: { at: 1, doc: "The level of sck at rest" },
          cpha: { at: 2, doc: "Bits change on the first edge of sck, and are taken on the second" },
          lsbfirst: { at: 3 },
          nbits: { at: 4, width: power, doc: "The bits in a frame, minus 1" },
          spics: { at: 14, reset: 1, doc: "The cs pin; 0 selects the device" },
          spireset: { at: 15, doc: "Holds the shifter in reset" },
        },
      },
      status: {
        offset: 0x04,
        fields: {
          spibusy: { access: "ro" },
          spiwidth: {
            at: 6,
            width: 2,
            access: "const",
            reset: power - 3,
            doc: "0, 1, 2: TX and RX have 8, 16, 32 bits",
          },
        },
      },
      tx: {
        offset: 0x08,
        width: bits,
        access: "wo",
        doc: "Sent from its highest bit down, or with LSBFIRST from bit 0 up",
      },
      rx: { offset: 0x08, width: bits, access: "ro", doc: "The last frame, in the low bits" },
      clkdiv: {
        offset: 0x0c,
        fields: {
          clkdiv: { width: 8, reset: 3, doc: "A bit lasts 4 times (CLKDIV + 1) clocks" },
          clkdiv_bypass: { at: 15, doc: "A bit lasts 2 clocks" },
        },
      },
    },
  );
}

/** The width of a map's TX register, which sets that of the unit. */
export const spiBits = (map: RegisterMap): number =>
  map.registers.find(({ name }) => name === "tx")?.fields[0].width ?? 8;

export const spiPins = { sck: output(1), mosi: output(1), miso: input(1), cs: output(1) };

/** The SPI master. */
export const spiUnit = (map: RegisterMap) =>
  defineModule("zpu_spi", { ...unitPorts, pins: spiPins }, ({ clk, pins, ...io }) => {
    const { regs, readData, applyBus } = bankOf<ReturnType<typeof spiRegisters>>(map, io.bus);
    const { control, clkdiv, tx, rx } = regs;
    const { cs, ...lines } = pins;
    // A clock late, so that the frame takes the word that was just written.
    const start = signal("start", 1, { init: 0 });
    const engine = instance("engine", spiMaster({ width: tx.value.width, dividerWidth: 9 }), {
      clk,
      rst: io.rst.or(control.spireset),
      divider: mux(clkdiv.clkdiv_bypass, 0, cat(clkdiv.clkdiv, lit(1, 1))),
      last_bit: control.nbits,
      cpol: control.cpol,
      cpha: control.cpha,
      lsb_first: control.lsbfirst,
      start,
      tx_data: mux(control.lsbfirst, tx.value, tx.value.shr(control.nbits.not())),
      rx_data: rx.value,
      ...lines,
    });
    io.read_data.assign(readData);
    cs.assign(control.spics);
    regs.status.spibusy.assign(start.or(engine.busy));

    clocked({ clock: clk, reset: io.rst }, () => {
      applyBus();
      start.assign(control.pump.and(tx.isWritten.or(rx.isRead)));
    });
  });
