import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importHdl, simulate } from "../index.ts";
import { expectAgreement, fixture, ghdlTrace, scratch, stimulus, trace } from "./fixtures/compare.ts";

const folder = scratch();
const files = [fixture("parts.vhd"), fixture("corners.vhd")];
const quiet = { cacheDir: folder, onNote: () => {} };

function saved(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

test.each([
  ["arithmetic", {}, ""],
  ["MACHINE", { step: 77, inverted: true }, "generic map (step => 77, inverted => true)"],
])("%s behaves as under GHDL, with its files in the wrong order", async (top, parameters, generics) => {
  const module = await importHdl({ ...quiet, files: files.toReversed(), top, parameters });
  const steps = stimulus(module, 900);
  const known = expectAgreement(
    module,
    steps,
    await trace(module, steps),
    ghdlTrace(files, module, steps, folder, generics),
  );
  expect(Math.min(...known)).toBeGreaterThan(0.25);
});

test("an entity reads what the outside drives on an inout that is passed down to it", async () => {
  await simulate(await importHdl({ ...quiet, files, top: "machine" }), (_, dut) => {
    const seen = [1, 0].map((level) => (dut.line.set(level), dut.seen.get()));
    expect(seen).toEqual([0, 1]);
  });
});

const entity = (name, body, declarations = "") => `library ieee; use ieee.std_logic_1164.all; -- größe
entity ${name} is port (a : in std_logic; y : out std_logic); end;
architecture rtl of ${name} is ${declarations} begin
${body}
end;`;
const component = "component inner is port (a : in std_logic; y : out std_logic); end component;";

test("the two languages mix, from files as Windows saves them", async () => {
  const text = entity("middle", "u : inner port map (a, y);", component).replaceAll("\n", "\r\n");
  const module = await importHdl({
    ...quiet,
    top: "outer",
    files: [
      saved('it\'s a "middle".VHDL', Buffer.from(`\ufeff${text}`, "utf16le")),
      saved(
        "both.v",
        "module outer(input a, output y); middle m(a, y); endmodule\nmodule inner(input a, output y); assign y = !a; endmodule",
      ),
    ],
  });
  await simulate(module, (sim, dut) => {
    expect(dut.y.get()).toBe(1);
    dut.a.set(1);
    expect(sim.probe("m.u.y").get()).toBe(0);
  });
});

test.each([
  ["a syntax error", entity("bad", "y <= a and;"), /bad\.vhd:4: GHDL cannot synthesize this: /],
  [
    "an unbound component",
    entity("bad", "u : inner port map (a, y);", component),
    /bad\.vhd:4: the module inner is in none of the files/,
  ],
  [
    "a clock edge that GHDL would lose",
    entity(
      "bad",
      "process (a, r) begin if r.f = '1' then r.v <= '0'; elsif rising_edge(a) then case r.v is when '0' => r.v <= '1'; when others => r.f <= '1'; r.v <= '0'; end case; end if; end process; y <= r.v;",
      "type pair is record v, f : std_logic; end record; signal r : pair;",
    ),
    /bad\.vhd:4: GHDL loses this clock edge/,
  ],
  [
    "a testbench",
    entity("bad", "process begin y <= '0'; wait for 5 ns; y <= '1'; wait; end process;"),
    /bad\.vhd:4: GHDL cannot/,
  ],
])("%s is refused with its line", async (_, source, message) => {
  await expect(importHdl({ ...quiet, files: [saved("bad.vhd", source)], top: "bad" })).rejects.toThrow(message);
});
