import { slice } from "../netlist/build.ts";
import type { Expr } from "../netlist/expression.ts";
import type { TracedValue } from "../kernel/engine.ts";
import { maxRegions, regionsOf } from "./capture-regions.ts";
import { emitStores } from "./emit.ts";
import { emitFormatters, slotRecord, type FormatAddresses } from "./emit-vcd.ts";
import type { Store } from "./plan.ts";
import type { Program } from "./program.ts";
import { ModuleEncoder } from "./wasm/encoder.ts";
import { i32, i64 } from "./wasm/opcodes.ts";

/** The clock loop returns once this much text is waiting. */
const fullBytes = 256 * 1024;
const slotsInGroup = 32;

/**
 * Writes VCD text inside Wasm. `sample` leaves every traced value in a row of 32-bit slots. `capture` samples, compares
 * the row with the last one, and formats what differs.
 */
export interface CaptureProgram extends FormatAddresses {
  readonly module: WebAssembly.Module;
  /** False for the slots that only pad the row. */
  readonly usedSlots: readonly boolean[];
  /** To be copied to `records`. */
  readonly recordBytes: Uint8Array;
  readonly buffer: number;
  /** The address of the time of the last `#` line. */
  readonly lastTime: number;
}

const chunksOf = (node: Expr): Expr[] =>
  Array.from({ length: Math.ceil(node.width / 32) }, (_, index) =>
    slice(node, 32 * index, Math.min(32, node.width - 32 * index)),
  );
const chunksOfValue = ({ value, floating }: TracedValue): Expr[] =>
  (floating === undefined ? [value] : [value, floating]).flatMap(chunksOf);
const padded = (slots: number): number => Math.ceil(slots / slotsInGroup) * slotsInGroup;
const textBytes = (values: readonly TracedValue[]): number =>
  values.reduce((sum, { value }) => sum + value.width + 10, 128);

/** An upper bound on the memory that `compileCapture` takes. */
export const captureBytes = (values: readonly TracedValue[]): number =>
  fullBytes +
  textBytes(values) +
  (values.flatMap(chunksOfValue).length + maxRegions * slotsInGroup) * (16 + slotRecord.size);

export function compileCapture(program: Program, values: readonly TracedValue[]): CaptureProgram {
  const { layout, sprintArguments } = program;
  const regions = regionsOf(program, values, (traced) => chunksOfValue(traced).map((chunk) => program.words(chunk)[0]));
  const starts = [0];
  for (const { members } of regions)
    starts.push(starts[starts.length - 1] + padded(members.flatMap(chunksOfValue).length));
  const slotCount = starts[regions.length];
  const [current, previous] = [0, 1].map(() => layout.allocate(4 * slotCount));
  const [records, end, lastTime, buffer] = [slotCount * slotRecord.size, 4, 8, fullBytes + textBytes(values)].map(
    (bytes) => layout.allocate(bytes),
  );
  const addresses = { current, previous, records, end };

  const module = new ModuleEncoder();
  const recordBytes = Buffer.alloc(slotCount * slotRecord.size);
  const usedSlots = new Array<boolean>(slotCount).fill(false);
  const samplers = regions.map(({ members }, index) => {
    const stores: Store[] = [];
    for (const traced of members) {
      const first = starts[index] + stores.length;
      for (const chunk of chunksOfValue(traced)) {
        const slot = starts[index] + stores.length;
        usedSlots[slot] = true;
        describeSlot(recordBytes.subarray(slot * slotRecord.size), traced, first);
        stores.push({ target: layout.slotAt(current + 4 * slot, chunk.width), value: program.words(chunk)[0] });
      }
    }
    const sampler = module.newFunction("sample traced values");
    emitStores(module, sampler, stores, program.backend);
    return sampler;
  });
  const sampleAll = module.newExport("sample");
  for (const sampler of samplers) sampleAll.call(sampler);

  const format = emitFormatters(module, addresses);
  const code = module.newExport("capture", { result: i32 });
  const [start, afterTime] = [code.newLocal(i32), code.newLocal(i32)];
  code.load(i32, end).set(start);
  code.load(i64, sprintArguments.now).call(format.time).load(i32, end).set(afterTime);
  regions.forEach(({ causes }, index) =>
    code
      .load(i32, sprintArguments.stepped)
      .with(i32, i32.and, causes)
      .if(() =>
        code
          .call(samplers[index])
          .constant(i32, 4 * starts[index])
          .constant(i32, 4 * starts[index + 1])
          .call(format.changes),
      ),
  );
  code
    .load(i32, end)
    .get(afterTime)
    .op(i32.eq)
    .if(
      () => code.store(i32, end, () => code.get(start)),
      () => code.store(i64, lastTime, () => code.load(i64, sprintArguments.now)),
    );
  code.load(i32, end).with(i32, i32.ge, buffer + fullBytes);
  return { ...addresses, module: module.compile(), usedSlots, recordBytes, buffer, lastTime };
}

function describeSlot(record: Buffer, { value, floating, code }: TracedValue, firstSlot: number): void {
  const isVector = value.width > 1;
  record[slotRecord.endingLength] = record.write(isVector ? ` ${code}\n` : `${code}\n`, slotRecord.ending, 8, "latin1");
  record[slotRecord.isVector] = Number(isVector);
  record[slotRecord.isGeneral] = Number(value.width > 32 || floating !== undefined);
  record[slotRecord.canFloat] = Number(floating !== undefined);
  record.writeUInt32LE(value.width, slotRecord.width);
  record.writeUInt32LE(4 * firstSlot, slotRecord.first);
}
