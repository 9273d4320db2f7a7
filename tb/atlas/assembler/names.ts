/** Numbers names from 0, in the order of their codes. */
export const numbered = (names: readonly string[]): Readonly<Record<string, number>> =>
  Object.fromEntries(names.map((name, code) => [name, code]));

const eight = (prefix: string): string[] => Array.from({ length: 8 }, (_, number) => `${prefix}${number}`);

export const registerNames = eight("r");
export const coprocessorRegisterNames = eight("c");
export const conditionNames = "eq ne cs cc mi pl os oc hi ls ge lt gt le ts al".split(" ");
export const shiftNames = "swp asr rol ror lsl lsr rlc rrc".split(" ");
export const operationNames = "inc dec add adc sub sbc cmp cpx and orr eor nand bic teq tst sft".split(" ");
/** By bits 9:8 of CPX. */
export const chainNames = ["c_andz", "c_orz", "notc_andz", "notc_orz"];
/** By bits 6:5 of LDSR and STSR. The whole MSR has no name. */
export const viewNames = ["", "alu_flags", "sys_flags", "usr_flags"];
