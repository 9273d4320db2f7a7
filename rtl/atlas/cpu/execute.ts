import {
  cat,
  clocked,
  defineModule,
  input,
  instance,
  lit,
  mux,
  output,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import { coprocessorRequest, coprocessorSelect } from "../buses.ts";
import { alu } from "./alu.ts";
import { holds } from "./conditions.ts";
import { Decoded, Executed, Flags, Redirect, timing, Trap, WriteBack } from "./stages.ts";

const ports = {
  ...timing,
  decoded: input(Decoded),
  writeBack: input(WriteBack),
  trap: input(Trap),
  /** There is an instruction, and no trap cancels it. */
  commits: input(1),
  flags: input(Flags),
  /** What LDSR reads, and what STSR writes. */
  msrView: input(16),
  msrSource: output(16),
  nextFlags: output(Flags),
  request: coprocessorRequest,
  userCoprocessor: coprocessorSelect,
  systemCoprocessor: coprocessorSelect,
  redirect: output(Redirect),
  executed: output(Executed, { init: 0 }),
};

const systemLink = 15;

/** EX: forwards operands, computes results and addresses, talks to the coprocessors, and jumps. */
export const executeStage = defineModule("atlas_execute", ports, (io) => {
  const { decoded, executed, writeBack, commits, flags } = io;
  const { operation, word, pc, second } = decoded;

  // A load in MA has no value yet. Only its own second cycle gets this far, and that wants the old value.
  const forwarded = (number: Bits<4>, read: Bits<16>): Bits<16> =>
    mux(
      executed.writes.and(executed.rd.eq(number), executed.loads.not()),
      executed.result,
      mux(writeBack.enable.and(writeBack.rd.eq(number)), writeBack.value, read),
    );
  const a = wire("a", forwarded(decoded.ra, decoded.a));
  const b = wire("b", forwarded(decoded.rb, decoded.b));
  const operand = wire("operand", mux(decoded.usesConstant, word.slice(2, 0).zext(16), b));

  const { result: computed } = instance("alu", alu, { decoded, a, b: operand, flags, next: io.nextFlags });
  io.msrSource.assign(b);

  // A second cycle finds the sum of the first in MA.
  const indexed = wire("indexed", mux(second, executed.result, mux(word.bit(12), a.add(operand), a.sub(operand))));

  const isConditional = operation.is("branch", "branchRegister", "move");
  const condition = mux(operation.is("branch"), word.slice(13, 10), word.slice(6, 3));
  const passes = wire("passes", mux(isConditional, holds(condition, flags), 1));
  const isJump = operation.is("branch", "branchRegister", "jump");
  const traps = io.trap.is("none").not();
  const target = operation.select(
    { branch: pc.add(word.slice(8, 0).sext(16).shl(1)), branchRegister: mux(word.bit(8), b, pc.add(b)) },
    a,
  );
  io.redirect.assign({
    valid: mux(commits, mux(isJump, passes, 0), traps),
    target: mux(traps, io.trap.zext(16).shl(1), target),
  });

  const calls = commits.and(operation.is("coprocessor"), io.ce);
  io.userCoprocessor.enable.assign(calls.and(word.bit(10).not()));
  io.systemCoprocessor.enable.assign(calls.and(word.bit(10)));
  io.request.transfer.assign(word.bit(11));
  io.request.write.assign(word.bit(11).and(word.bit(3)));
  io.request.command.assign(cat(word.slice(9, 4), word.slice(2, 0)));
  io.request.writeData.assign(a);

  const link = pc.add(2);
  const [loads, stores] = [operation.is("load"), operation.is("store")];
  const result = mux(
    operation.is("index", "load", "store"),
    indexed,
    mux(
      isJump,
      link,
      operation.select(
        {
          coprocessor: mux(word.bit(10), io.systemCoprocessor.readData, io.userCoprocessor.readData),
          readMsr: io.msrView,
          readPc: pc,
        },
        computed,
      ),
    ),
  );

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.ce, () => {
      executed.assign({ writes: 0, loads: 0, stores: 0 });
      when(commits, () => {
        executed.assign({ writes: decoded.writes.and(passes), rd: decoded.rd, result, loads, stores });
        when(loads.or(stores), () => executed.address.assign(mux(word.bit(13), a, indexed)));
        when(stores, () =>
          executed.assign({ data: b, storesLoaded: executed.loads.and(executed.rd.eq(decoded.rb), second.not()) }),
        );
      }).elseWhen(traps, () => executed.assign({ writes: 1, rd: lit(4, systemLink), result: link }));
    }),
  );
});
