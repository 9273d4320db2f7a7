import { clocked, defineModule, input, output, signal, when, wire } from "../../sim/index.ts";

export const cardOutputs = {
  sd_clk_o_pad: output(1, { init: 0 }),
  sd_cmd_out_o: output(1, { init: 1 }),
  sd_cmd_oe_o: output(1, { init: 0 }),
  sd_dat_out_o: output(4, { init: 15 }),
  sd_dat_oe_o: output(1, { init: 0 }),
};

const ports = {
  clk: input(1),
  rst: input(1),
  divider: input(8),
  /** The next edge raises the card's clock. */
  rise: output(1),
  cmd: input(1),
  drives_cmd: input(1),
  dat: input(4),
  drives_dat: input(1),
  ...cardOutputs,
};

/** Divides the card's clock, and changes the lines as it falls, half a period before the card samples them. */
export const lineDriver = defineModule("sd_line_driver", ports, (io) => {
  const left = signal("left", 8, { init: 0 });
  const toggles = wire("toggles", left.eq(0));
  io.rise.assign(toggles.and(io.sd_clk_o_pad.not()));
  clocked({ clock: io.clk, asyncReset: io.rst }, () =>
    when(toggles, () => {
      left.assign(io.divider);
      io.sd_clk_o_pad.assign(io.sd_clk_o_pad.not());
      when(io.sd_clk_o_pad, () => {
        io.sd_cmd_out_o.assign(io.cmd);
        io.sd_cmd_oe_o.assign(io.drives_cmd);
        io.sd_dat_out_o.assign(io.dat);
        io.sd_dat_oe_o.assign(io.drives_dat);
      });
    }).otherwise(() => left.assign(left.sub(1))),
  );
});
