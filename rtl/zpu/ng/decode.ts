import { clocked, defineModule, input, mux, output, when } from "../../../sim/index.ts";
import { Decoded, decodeInstruction } from "../cpu/instructions.ts";
import { Fetched, Flow } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  flow: input(Flow),
  fetched: input(Fetched),
  word: input(32),
  /** The slot to read from the stack memory as the instruction moves on. */
  operand_slot: output(5),
  decoded: output(Decoded, { init: 0 }),
};

/** Stage 2: decodes, and names the one cell below the top that the instruction needs. */
export const decodeStage = defineModule("zpung_decode", ports, (io) => {
  const { flow, fetched } = io;
  const instruction = decodeInstruction(io.word, fetched.pc, true);
  // STORESP writes its slot, and reads the cell that comes to the top.
  io.operand_slot.assign(mux(instruction.action.is("storesp"), 1, instruction.slot));
  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(flow.advance, () => io.decoded.assign({ ...instruction, pc: fetched.pc, valid: flow.jump.not() })),
  );
});
