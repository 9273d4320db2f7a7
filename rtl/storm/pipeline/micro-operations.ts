import { cat, lit, mux, when, type Bits, type FieldValues, type StructSignal } from "../../../sim/index.ts";
import { priorityEncode } from "../../lib/pickers.ts";
import { registers } from "./modes.ts";
import { AluOperation, Addressing, Size, Update, type MicroOperation } from "./stages.ts";

const { none, scratch, lr, pc } = registers;

/** Does nothing, and ends its instruction. */
export const idle: FieldValues<typeof MicroOperation> = {
  last: 1,
  action: "compute",
  alu: "mov",
  update: "none",
  addressing: "none",
  steps: 0,
  size: "word",
  ra: none,
  rb: none,
  rc: none,
  rd: none,
  immediate: 0,
  shift: "lsl",
  amount: 0,
  shiftsByRegister: 0,
  userBank: 0,
};

const countOnes = (bits: Bits<16>): Bits<5> => bits.split(1).reduce((sum, bit) => sum.add(bit.zext(5)), lit(5, 0));

/**
 * For each kind of instruction, what its micro-operation number `step` changes in an `idle` one. `unsent` is the
 * registers of an LDM or STM that are still to go.
 */
export function microOperations(
  word: Bits<32>,
  step: Bits<2>,
  unsent: Bits<16>,
  op: StructSignal<typeof MicroOperation>,
) {
  const register = (low: number): Bits<5> => word.slice(low + 3, low).zext(5);
  const [rn, rd, rs, rm] = [16, 12, 8, 0].map(register);
  const [pre, up, bit22, writeBack, loads] = [24, 23, 22, 21, 20].map((place) => word.bit(place));
  const first = step.eq(0);
  const offsetting = mux(up, AluOperation.lit("add"), AluOperation.lit("sub"));
  const sumIf = (condition: Bits<1>) => mux(condition, Addressing.lit("sum"), Addressing.lit("base"));
  const byteOrWord = mux(bit22, Size.lit("byte"), Size.lit("word"));
  const updatedBase = (updates: Bits<1>): Bits<5> => mux(updates.and(rn.ne(pc)), rn, none);

  function shiftedRegister(): void {
    const [kind, amount] = [word.slice(6, 5), word.slice(11, 7)];
    op.assign({ rb: rm, shift: kind.zext(3), amount: amount.zext(6) });
    when(word.bit(4), () => op.assign({ rc: rs, shiftsByRegister: 1 })).elseWhen(amount.eq(0), () => {
      when(kind.eq(3), () => op.assign({ shift: "rrx", amount: 1 })).elseWhen(kind.ne(0), () => op.amount.assign(32));
    });
  }

  function rotatedImmediate(): void {
    const rotation = word.slice(11, 8);
    op.immediate.assign(word.slice(7, 0).zext(32));
    when(rotation.any(), () => op.assign({ shift: "ror", amount: cat(rotation, lit(1, 0)).zext(6) }));
  }

  /** The register file has one write port, so a load that also updates its base does that first. */
  function singleTransfer(offset: () => void): void {
    const updates = pre.not().or(writeBack);
    when(first.or(loads.not()), () => {
      op.assign({ ra: rn, alu: offsetting });
      offset();
    });
    when(loads.not(), () => {
      when(first, () => op.assign({ action: "store", rc: rd, addressing: sumIf(pre), last: pre }));
      when(pre.or(first.not()), () => op.rd.assign(updatedBase(updates)));
    })
      .elseWhen(updates.not(), () => op.assign({ action: "load", rd, addressing: "sum" }))
      .elseWhen(first, () => op.assign({ rd: updatedBase(updates), addressing: sumIf(pre), last: 0 }))
      .elseWhen(pre.and(step.eq(1)), () => op.last.assign(0))
      .otherwise(() => op.assign({ action: "load", rd, addressing: "cursor" }));
  }

  /** The first step finds the lowest address. LDM updates its base before the loads, and STM after the stores. */
  function block(): void {
    const listed = priorityEncode(unsent).index.zext(5);
    const last = unsent.and(unsent.sub(1)).eq(0);
    const returns = loads.and(word.bit(pc));
    const offsetBase = (): void =>
      op.assign({ ra: rn, alu: offsetting, immediate: cat(countOnes(word.slice(15, 0)), lit(2, 0)).zext(32) });
    when(first, () => {
      offsetBase();
      op.assign({ rd: updatedBase(writeBack.and(loads)), addressing: sumIf(up.not()), steps: pre.eq(up), last: 0 });
    }).otherwise(() => {
      op.assign({ addressing: "cursor", steps: 1, size: "listed", userBank: bit22.and(returns.not()), last });
      when(loads, () => {
        op.assign({ action: "load", rd: listed });
        when(last.and(returns, bit22), () => op.update.assign("restore"));
      }).otherwise(() => {
        op.assign({ action: "store", rc: listed });
        when(last.and(writeBack), () => {
          offsetBase();
          op.rd.assign(updatedBase(writeBack));
        });
      });
    });
  }

  const secondOperand = (): void => void when(word.bit(25), rotatedImmediate).otherwise(shiftedRegister);

  return {
    data() {
      const opcode = word.slice(24, 21);
      const compares = opcode.matches("10??");
      op.assign({ alu: opcode, ra: mux(opcode.matches("11?1"), none, rn), rd: mux(compares, none, rd) });
      secondOperand();
      when(word.bit(20), () =>
        op.update.assign(mux(rd.eq(pc).and(compares.not()), Update.lit("restore"), Update.lit("flags"))),
      );
    },
    multiply() {
      op.assign({ shift: "multiply", rb: rm, rc: rs, rd: rn });
      when(word.bit(21), () => op.assign({ alu: "add", ra: rd }));
      when(word.bit(20), () => op.update.assign("sign"));
    },
    swap() {
      op.assign({ ra: rn, addressing: "base", size: byteOrWord });
      when(first, () => op.assign({ action: "load", rd: scratch, last: 0 })).otherwise(() =>
        op.assign({ action: "store", rc: rm, rb: scratch, rd }),
      );
    },
    transfer() {
      op.size.assign(byteOrWord);
      singleTransfer(() =>
        when(word.bit(25), shiftedRegister).otherwise(() => op.immediate.assign(word.slice(11, 0).zext(32))),
      );
    },
    narrowTransfer() {
      const immediate = cat(word.slice(11, 8), word.slice(3, 0)).zext(32);
      op.size.assign(word.slice(6, 5).zext(3));
      singleTransfer(() => when(bit22, () => op.assign({ immediate })).otherwise(() => op.rb.assign(rm)));
    },
    block,
    branch() {
      const immediate = cat(word.slice(23, 0), lit(2, 0)).sext(32);
      op.assign({ action: "branch", alu: "add", ra: pc, immediate, rd: mux(word.bit(24), lit(5, lr), none) });
    },
    mrs: () => op.assign({ action: "readStatus", rd }),
    // Two idle steps keep the next instruction out of OF until the mode, and so the bank, has changed.
    msr() {
      op.last.assign(step.eq(2));
      when(first, () => {
        op.action.assign("writeStatus");
        when(word.bit(25), rotatedImmediate).otherwise(() => op.rb.assign(rm));
      });
    },
    // To the program counter, MRC sets the flags instead.
    mrc() {
      when(first, () =>
        op.assign({ action: "readCoprocessor", rd: mux(rd.eq(pc), scratch, rd), last: rd.ne(pc) }),
      ).otherwise(() => op.assign({ action: "writeStatus", rb: scratch }));
    },
    mcr: () => op.assign({ action: "writeCoprocessor", rc: rd }),
    swi: () => op.action.assign("swi"),
    undefined: () => op.action.assign("undefined"),
  };
}
