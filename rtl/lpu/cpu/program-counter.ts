import { cat, clocked, defineModule, input, mux, output, signals, when, wire } from "../../../sim/index.ts";
import { Jump } from "./control.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  retire: input(1),
  jump: input(Jump),
  selectsPage: input(1),
  page: input(3),
  top: input(8),
  second: input(8),
  address: output(11),
  nextAddress: output(11),
};

/** The counter wraps within its page. A page that is selected takes over at the end of the following instruction. */
export const programCounter = defineModule("lpu_program_counter", ports, (io) => {
  const { pc, currentPage, selectedPage } = signals({ pc: 8, currentPage: 3, selectedPage: 3 }, { init: 0 });
  const [following, relative] = [pc.add(1), pc.add(io.top)];
  const nextPc = wire(
    "nextPc",
    io.jump.select({
      none: following,
      absolute: io.top,
      relative,
      ifZero: mux(io.second.any(), following, relative),
      ifNotZero: mux(io.second.any(), relative, following),
    }),
  );
  io.address.assign(cat(currentPage, pc));
  io.nextAddress.assign(cat(selectedPage, nextPc));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.retire, () => {
      pc.assign(nextPc);
      currentPage.assign(selectedPage);
      when(io.selectsPage, () => selectedPage.assign(io.page));
    });
  });
});
