import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { atlas, atlasCore } from "../../rtl/atlas/index.ts";
import { simulate } from "../../sim/index.ts";
import { seededRandom } from "../models/index.ts";
import { fixturePath, period, program, wordsFrom } from "./fixtures/bench.ts";

const bare = atlasCore();

/** Runs the bare processor on a RAM of the testbench's, for so many enabled clocks. */
function runBare(words, cycles, enabledShare, onEdge) {
  return simulate(bare, async (sim, dut) => {
    const ram = new Uint16Array(4 * 2048);
    ram.set(words);
    const indexOf = (page, address) => (page.get() % 4) * 2048 + ((address.get() >> 1) % 2048);
    const random = seededRandom(1);
    const clk = sim.clock(dut.clk_i, { period });
    dut.rst_i.set(1);
    await clk.tick(2);
    expect([dut.wb_rst_o.get(), dut.wb_clk_o.get(), dut.wb_sel_o.get()]).toEqual([1, 1, 3]);
    dut.rst_i.set(0);
    let enabled = 0;
    sim.onEdge(clk, () => {
      if (dut.mem_i_en_o.get()) dut.mem_i_dat_i.set(ram[indexOf(dut.mem_i_page_o, dut.mem_i_adr_o)]);
      const index = indexOf(dut.mem_d_page_o, dut.mem_d_adr_o);
      if (dut.mem_d_en_o.get()) {
        if (dut.mem_d_rw_o.get()) ram[index] = dut.mem_d_dat_o.get();
        else dut.mem_d_dat_i.set(ram[index]);
      }
      expect(dut.cp_ice_o.get()).toBe(dut.ce_i.get());
      onEdge(sim, dut, enabled);
      enabled += dut.ce_i.get();
      dut.ce_i.set(random.chance(enabledShare));
    });
    await clk.until(() => enabled >= cycles);
  });
}

test.each([
  ["memory", 827],
  ["system", 501],
])("%s runs the same under a random clock enable", async (name, cycles) => {
  const read = (extension) => readFileSync(fixturePath(`${name}.${extension}`), "utf8");
  const [values, times] = [[], []];
  let probes;
  await runBare(wordsFrom(read("asm")), cycles + 50, 0.6, (sim, _dut, enabled) => {
    probes ??= ["written", "bus_writeData"].map((signal) => sim.probe(`system.parallel.${signal}`));
    if (probes[0].get() === 0) return;
    values.push(probes[1].get().toString(16).padStart(4, "0"));
    times.push(enabled);
  });
  expect(values).toEqual(read("pio").trim().split("\n"));
  expect(times.at(-1) - times[0]).toBe(cycles);
});

test("the coprocessor port shows each of its instructions for one clock", async () => {
  const source =
    "li r1, 0x1234 | cdp #0, c5, c2, #6 | mrc #0, r3, c4, #1 | mcr #0, c7, r3, #2 | mcr #1, c0, r1, #2 | b #+2 | cdp #0, c0, c0, #0 | mcr #0, c0, r1, #7";
  const seen = [];
  await runBare(program(source), 30, 0.7, (_sim, dut) => {
    if (dut.cp_en_o.get() === 0) return;
    seen.push([
      dut.cp_op_o.get(),
      dut.cp_rw_o.get(),
      dut.cp_cmd_o.get(),
      ...(dut.cp_rw_o.get() ? [dut.cp_dat_o.get()] : []),
    ]);
    dut.cp_dat_i.set(0xc0de + seen.length);
  });
  expect(seen).toEqual([
    [0, 0, 0o526],
    [1, 0, 0o341],
    [1, 1, 0o732, 0xc0df],
    [1, 1, 0o017, 0x1234],
  ]);
});

test.each([
  [{ pages: 3 }, "pages of atlas must be a power of two from 1 to 4096, but is 3"],
  [{ pageBytes: 131_072 }, "pageBytes of atlas must be a power of two from 16 to 65536, but is 131072"],
  [{ clockHz: 0.5 }, "clockHz of atlas must be a whole number from 1 to 4294967295, but is 0.5"],
  [{ program: { length: 8193 } }, "program of atlas has 8193 words, but only 8192 fit"],
  [{ bootRom: { length: 1025 } }, "bootRom of atlas has 1025 words, but only 1024 fit"],
  [{ pageSize: 64 }, "atlas has no option pageSize. It has pages, pageBytes"],
])("the options %j are refused", (options, message) => expect(() => atlas(options)).toThrow(message));

test.each([0x5554, 0x2aa8])("the memory ports show all of page %i and of the address", async (page) => {
  const source = `li r1, ${page} | li r2, ${0xffff - page} | mcr #1, c1, r1, #2 | mcr #1, c1, r1, #1 | ldr r0, r2, +#0, pre | gt r2`;
  const [fetches, accesses] = [[], []];
  await runBare(program(source), 14, 1, (_sim, dut) => {
    if (dut.mem_i_en_o.get()) fetches.push([dut.mem_i_page_o.get(), dut.mem_i_adr_o.get()]);
    if (dut.mem_d_en_o.get()) accesses.push([dut.mem_d_page_o.get(), dut.mem_d_adr_o.get()]);
  });
  expect(accesses).toEqual([[page, 0xffff - page]]);
  expect(fetches).toContainEqual([page, 0xfffe - page]);
});
