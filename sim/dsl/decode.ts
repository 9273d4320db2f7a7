import type { Bits } from "./bits.ts";
import { currentBuilder } from "./builder.ts";
import type { Pattern } from "./literals.ts";
import { comb, match } from "./processes.ts";

/**
 * A decode table. `target` takes `defaults`, overridden by the first row that `subject` matches: by its fields, if
 * the target is a struct. Outside a process it is combinational.
 */
export function decode<Values>(
  subject: Bits,
  target: { assign(values: Values | Bits | number | bigint): void },
  defaults: NoInfer<Values> | 0,
  rows: readonly (readonly [Pattern, NoInfer<Values>])[],
): void {
  const body = (): void => {
    target.assign(defaults);
    const chain = match(subject);
    for (const [pattern, values] of rows) chain.case(pattern, () => target.assign(values));
  };
  if (currentBuilder("decode()").process === undefined) comb(body);
  else body();
}
