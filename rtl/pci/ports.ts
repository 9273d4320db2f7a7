import { inout, input, output } from "../../sim/index.ts";

const driven = <W extends number>(width: W) => ({ out: output(width), en_out: output(width) });
const pad = <W extends number>(width: W) => ({ in: input(width), ...driven(width) });

/** The ports of the bare core, named as in its design document. */
export const corePorts = () => ({
  clk_i: input(1),
  /** Host: resets the bridge and PCI. Asynchronous. */
  rst_i: input(1, { default: 0 }),
  /** Guest: RST# or the software reset. */
  rst_o: output(1),
  /** Guest: goes to INTA#. */
  int_i: input(1, { default: 0 }),
  /** Host: INTA#, and the bridge's own interrupts. */
  int_o: output(1),

  adr_i: input(32),
  sdat_i: input(32),
  sdat_o: output(32),
  sel_i: input(4),
  cyc_i: input(1),
  stb_i: input(1),
  we_i: input(1),
  /** A burst is marked by this, or by `cti_i` and `bte_i`. */
  cab_i: input(1, { default: 0 }),
  cti_i: input(3, { default: 0 }),
  bte_i: input(2, { default: 0 }),
  ack_o: output(1),
  rty_o: output(1),
  err_o: output(1),

  adr_o: output(32),
  mdat_i: input(32),
  mdat_o: output(32),
  sel_o: output(4),
  cyc_o: output(1),
  stb_o: output(1),
  we_o: output(1),
  cab_o: output(1),
  cti_o: output(3),
  ack_i: input(1),
  rty_i: input(1, { default: 0 }),
  err_i: input(1, { default: 0 }),

  pci: {
    clk_in: input(1),
    gntn_in: input(1),
    idsel_in: input(1),
    rstn: pad(1),
    intan: pad(1),
    reqn: driven(1),
    serrn: driven(1),
    ad: pad(32),
    cben: pad(4),
    par: pad(1),
    framen: pad(1),
    irdyn: pad(1),
    trdyn: pad(1),
    stopn: pad(1),
    devseln: pad(1),
    perrn: pad(1),
  },
});

const pulledUp = () => inout(1, { pull: "up" });

/** The lines that all agents of a PCI bus share. An `n` ends the name of one that is active low. */
export const pciBusPorts = () => ({
  rstn: pulledUp(),
  ad: inout(32),
  cben: inout(4),
  par: inout(1),
  framen: pulledUp(),
  irdyn: pulledUp(),
  trdyn: pulledUp(),
  stopn: pulledUp(),
  devseln: pulledUp(),
  perrn: pulledUp(),
  serrn: pulledUp(),
  intan: pulledUp(),
});
