import {
  bitsFor,
  cat,
  DesignError,
  lit,
  match,
  mux,
  select,
  signal,
  when,
  wire,
  type Bits,
  type Signal,
} from "../../../sim/index.ts";
import type { RegisterMap } from "./map.ts";
import {
  isReadable,
  isWritable,
  nest,
  type FieldsOf,
  type MappedField,
  type MappedRegister,
  type RegisterTable,
  type Repeated,
} from "./table.ts";

/** What any bus must tell a bank. `read` and `write` are high for one clock per access. */
export interface RegisterBus<W extends number = number> {
  /** In bytes. Bits below a word and above the map's size are ignored. */
  readonly address: Bits;
  readonly read: Bits<1>;
  readonly write: Bits<1>;
  readonly writeData: Bits<W>;
  /** A bit for each byte of `writeData`; by default all are written. */
  readonly byteEnable?: Bits;
}

type FieldSignals<Fields> = {
  readonly [F in keyof Fields]: Signal<
    Fields[F] extends { readonly width: infer W extends number } ? W : "width" extends keyof Fields[F] ? number : 1
  >;
};

/** High during the clock whose closing edge carries out the access. */
export interface RegisterStrobes {
  readonly isRead: Bits<1>;
  readonly isWritten: Bits<1>;
}

/** A signal for each field, in the form of the table. */
export type RegisterSignals<T, W extends number> = {
  readonly [K in keyof T]: Repeated<
    T[K],
    T[K] extends { readonly registers: infer Inner }
      ? RegisterSignals<Inner, W>
      : FieldSignals<FieldsOf<T[K], W>> & RegisterStrobes
  >;
};

/** The logic of a register map, inside the peripheral's module. */
export interface RegisterBank<T extends RegisterTable = RegisterTable, W extends number = number> {
  readonly regs: RegisterSignals<T, W>;
  /** The addressed register, combinationally; 0 where there is none. */
  readonly readData: Bits<W>;
  /** A further read port: the register at another byte address. It has no side effects. */
  readonly readAt: (address: Bits) => Bits<W>;
  /** Whether a register has this address. */
  readonly hit: Bits<1>;
  /** Call it once in `clocked`: it makes the bus's assignments. Yours lose to the bus before it, and win after it. */
  readonly applyBus: () => void;
  /** After `applyBus`: sets these bits of a stored field, while the bus still acts on the others. No event is lost. */
  readonly raise: <F extends number>(field: Signal<F>, bits: Bits<F>) => void;
}

interface LiveField extends MappedField {
  readonly value: Signal;
  /** Its part of the write data, and which bits of that are enabled. */
  readonly data: Bits;
  readonly enabled: Bits;
  readonly strobes: RegisterStrobes;
}

/** Declares the fields of a map in the module that is being described. */
export function registerBank<T extends RegisterTable, W extends number>(
  map: RegisterMap<T, W>,
  bus: RegisterBus<NoInfer<W>>,
): RegisterBank<T, W>;
export function registerBank(map: RegisterMap, bus: RegisterBus): Omit<RegisterBank, "regs"> & { regs: object } {
  const bytes = map.width / 8;
  const { byteEnable = lit(bytes, 2 ** bytes - 1) } = bus;
  checkBus(map, bus, byteEnable);
  const addressWidth = bitsFor(map.size - 1);
  const indexOf = (address: Bits): Bits =>
    address
      .resize(addressWidth)
      .shr(Math.log2(bytes))
      .resize(addressWidth - Math.log2(bytes));
  const index = wire(`${map.name}_index`, indexOf(bus.address));
  const enabledBits = cat(
    ...byteEnable
      .split(1)
      .map((lane) => lane.repeat(8))
      .reverse(),
  );
  const atIndex = new Map<number, LiveField[]>();

  function declare(register: MappedRegister): object {
    const place = register.offset / bytes;
    const strobes = { isRead: bus.read.and(index.eq(place)), isWritten: bus.write.and(index.eq(place)) };
    const fields = register.fields.map((field): LiveField => {
      const name = register.plain ? register.name : `${register.name}_${field.name}`;
      const value = signal(`${map.name}_${name}`, field.width, { init: field.reset });
      const [data, enabled] = [bus.writeData, enabledBits].map((word) =>
        word.slice(field.at + field.width - 1, field.at),
      );
      if (field.access === "const") value.assign(field.reset);
      if (field.access === "strobe") value.assign(mux(strobes.isWritten, data.and(enabled), 0));
      return { ...field, value, data, enabled, strobes };
    });
    atIndex.set(place, [...(atIndex.get(place) ?? []), ...fields]);
    return { ...Object.fromEntries(fields.map(({ name, value }) => [name, value])), ...strobes };
  }
  const regs = nest(map.registers, declare);

  const placesWith = (wanted: (field: LiveField) => boolean): (readonly [number, LiveField[]])[] =>
    [...atIndex]
      .map(([place, fields]) => [place, fields.filter(wanted)] as const)
      .filter(([, fields]) => fields.length > 0);

  function onAccess(strobe: Bits<1>, wanted: (field: LiveField) => boolean, act: (field: LiveField) => void): void {
    const places = placesWith(wanted);
    if (places.length === 0) return;
    when(strobe, () => {
      const cases = match(index);
      for (const [place, fields] of places) cases.case(place, () => fields.forEach(act));
    });
  }

  let applied = false;
  const words = placesWith(isReadable).map(([place, fields]) => [place, wordOf(fields, map.width)] as const);
  return {
    regs,
    readData: select(index, words, lit(map.width, 0)),
    readAt: (address) => select(indexOf(address), words, lit(map.width, 0)),
    hit: index.matches([...atIndex.keys()]),
    applyBus() {
      applied = true;
      onAccess(
        bus.write,
        (field) => isWritable(field) && field.access !== "strobe",
        (field) => store(field, bus.byteEnable),
      );
      onAccess(
        bus.read,
        ({ access }) => access === "rc",
        ({ value }) => value.assign(0),
      );
    },
    raise(target, bits) {
      const field = [...atIndex.values()].flat().find(({ value }) => value === target);
      if (field === undefined)
        throw new DesignError(`raise() needs a whole field of ${map.name}, but got ${String(target)}.`);
      if (!applied) throw new DesignError(`raise() belongs after applyBus(), or a write could hide an event.`);
      when(bits.any(), () => field.value.assign(afterBus(field).or(bits)));
    },
  };
}

function checkBus(
  { name, width, registers }: RegisterMap,
  { address, writeData }: RegisterBus,
  byteEnable: Bits,
): void {
  if (writeData.width !== width || byteEnable.width !== width / 8)
    throw new DesignError(
      `${name} needs ${width} data bits and ${width / 8} byte enables, but the bus has ${writeData.width} and ${byteEnable.width}.`,
    );
  const beyond = registers.find(({ offset }) => offset >= 2 ** address.width);
  if (beyond !== undefined)
    throw new DesignError(`a byte address of ${address.width} bits cannot reach ${name}.${beyond.name}.`);
}

function wordOf(fields: readonly LiveField[], width: number): Bits {
  let word: Bits = lit(0, 0);
  for (const { at, value } of fields.toSorted((a, b) => a.at - b.at)) word = cat(value, word.zext(at));
  return word.zext(width);
}

function store({ access, at, width, value, data, enabled }: LiveField, byteEnable: Bits | undefined): void {
  if (access === "w1c" || access === "w1s") {
    const ones = data.and(enabled);
    when(ones.any(), () => value.assign(access === "w1c" ? value.and(ones.not()) : value.or(ones)));
  } else if (byteEnable === undefined) value.assign(data);
  else {
    for (let lane = at >> 3; lane * 8 < at + width; lane++) {
      const [high, low] = [Math.min(lane * 8 + 7 - at, width - 1), Math.max(lane * 8 - at, 0)];
      when(byteEnable.bit(lane), () => value.slice(high, low).assign(data.slice(high, low)));
    }
  }
}

/** The value that a field would take from the bus alone. */
function afterBus({ access, value, data, enabled, strobes }: LiveField): Bits {
  if (access === "ro") return value;
  if (access === "rc") return mux(strobes.isRead, 0, value);
  const ones = data.and(enabled);
  const written =
    access === "w1c" ? value.and(ones.not()) : ones.or(access === "w1s" ? value : value.and(enabled.not()));
  return mux(strobes.isWritten, written, value);
}
