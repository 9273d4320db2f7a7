// Arithmetic on widths at the level of types. `number` is a width that only elaboration knows.

type Digits = {
  "0": [];
  "1": [0];
  "2": [0, 0];
  "3": [0, 0, 0];
  "4": [0, 0, 0, 0];
  "5": [0, 0, 0, 0, 0];
  "6": [0, 0, 0, 0, 0, 0];
  "7": [0, 0, 0, 0, 0, 0, 0];
  "8": [0, 0, 0, 0, 0, 0, 0, 0];
  "9": [0, 0, 0, 0, 0, 0, 0, 0, 0];
};
type Digit = keyof Digits;
type TenTimes<T extends 0[]> = [...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T];
type FromDigits<Text extends string, T extends 0[] = []> = Text extends `${infer First extends Digit}${infer Rest}`
  ? FromDigits<Rest, [...TenTimes<T>, ...Digits[First]]>
  : T;

/** Tuples end at 10,000 elements, so operands from 5,000 up count as unknown. */
type IsCountable<N extends number> = number extends N
  ? false
  : `${N}` extends `${string}${"-" | "." | "e"}${string}`
    ? false
    : `${N}` extends `${infer First}${infer _Second}${infer _Third}${infer _Fourth}${infer Rest}`
      ? [First, Rest] extends ["1" | "2" | "3" | "4", ""]
        ? true
        : false
      : true;

type Tally<N extends number> = FromDigits<`${N}`>;
type Count<T extends unknown[]> = Extract<T["length"], number>;

export type Plus<A extends number, B extends number> = [IsCountable<A>, IsCountable<B>] extends [true, true]
  ? Count<[...Tally<A>, ...Tally<B>]>
  : number;

export type Sum<Widths extends readonly number[], SoFar extends number = 0> = Widths extends readonly []
  ? SoFar
  : Widths extends readonly [infer First extends number, ...infer Rest extends readonly number[]]
    ? Sum<Rest, Plus<SoFar, First>>
    : number;

export type SliceWidth<Hi extends number, Lo extends number> = [IsCountable<Hi>, IsCountable<Lo>] extends [true, true]
  ? [...Tally<Hi>, 0] extends [...Tally<Lo>, ...infer Rest]
    ? Count<Rest>
    : number
  : number;
