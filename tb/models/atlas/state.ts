import { exchanged, field, isSet, type Flags, type Outcome } from "./arithmetic.ts";

/** The options of `AtlasModel`. */
export interface AtlasModelOptions {
  /** The first words of the RAM. */
  readonly program: ArrayLike<number>;
  /** 4 and 4,096 by default. */
  readonly pages?: number;
  readonly pageBytes?: number;
}

export const msrBit = { cp: 10, gx: 11, x0: 12, x1: 13, s: 14, m: 15 } as const;
export const pageRegister = { irqBase: 0, systemCode: 1, systemData: 2, userCode: 3, userData: 4, links: 5 } as const;
const flagOrder = ["z", "c", "o", "n", "t"] as const;

/** What a program can see of the machine, and a record of what the present instruction has changed. */
export class AtlasState {
  pc = 0;
  msr = 0xc000;
  /** The user bank, then the system bank. */
  readonly registers = new Uint16Array(16);
  readonly pages = [0, 0, 0, 0, 0, 0x8000, 0x8000];
  readonly ram: Uint16Array;
  effects: Record<string, number | undefined> = {};
  readonly #pageWords: number;

  constructor({ program, pages = 4, pageBytes = 4096 }: AtlasModelOptions) {
    this.#pageWords = pageBytes / 2;
    this.ram = new Uint16Array(pages * this.#pageWords);
    this.ram.set(program);
  }

  has(name: keyof typeof msrBit): boolean {
    return isSet(this.msr, msrBit[name]);
  }

  setBit(bit: number, value: boolean): void {
    this.msr = (this.msr & ~(1 << bit)) | (Number(value) << bit);
  }

  get flags(): Flags {
    const bits = this.has("m") ? field(this.msr, 9, 5) : this.msr;
    const [z, c, o, n, t] = flagOrder.map((_, place) => isSet(bits, place));
    return { z, c, o, n, t };
  }

  setFlags(flags: Partial<Flags>): void {
    for (const [place, name] of flagOrder.entries()) {
      const value = flags[name];
      if (value !== undefined) this.setBit(place + (this.has("m") ? 5 : 0), value);
    }
  }

  setFlagsFrom({ value, ...flags }: Outcome): void {
    this.setFlags({ z: value === 0, n: isSet(value, 15), ...flags });
  }

  get(register: number, system = this.has("m")): number {
    return this.registers[register + (system ? 8 : 0)];
  }

  set(register: number, value: number, system = this.has("m")): void {
    this.registers[register + (system ? 8 : 0)] = value;
    this.effects[`${system ? "r" : "u"}${register}`] = value & 0xffff;
  }

  get codePage(): number {
    return this.pages[this.has("m") ? pageRegister.systemCode : pageRegister.userCode];
  }

  get dataPage(): number {
    return this.pages[this.has("m") ? pageRegister.systemData : pageRegister.userData];
  }

  #indexOf(page: number, address: number): number {
    return (page * this.#pageWords + ((address >> 1) % this.#pageWords)) % this.ram.length;
  }

  /** The boot ROM's pages are empty. */
  wordAt(page: number, address: number): number {
    return page >= 0x8000 ? 0 : this.ram[this.#indexOf(page, address & 0xffff)];
  }

  load(address: number): number {
    const word = this.wordAt(this.dataPage, address);
    return address % 2 === 0 ? word : exchanged(word);
  }

  store(address: number, value: number): void {
    const [page, stored] = [this.dataPage, address % 2 === 0 ? value : exchanged(value)];
    if (page < 0x8000) this.ram[this.#indexOf(page, address)] = stored;
    Object.assign(this.effects, { page, address: address - (address % 2), stored });
  }
}
