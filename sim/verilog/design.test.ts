import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  clocked,
  comb,
  defineModule,
  input,
  instance,
  match,
  mux,
  output,
  signal,
  stateMachine,
  toVerilog,
  when,
  wire,
} from "../index.ts";
import { SourceLocation } from "../netlist/location.ts";
import { placeNamer, quoted } from "./names.ts";

const withoutPlaces = (module) => toVerilog(module).replaceAll(/ *\/\/ at .*/g, "");
const moduleNames = (module) => toVerilog(module).match(/(?<=^module )\w+/gm);

const blinker = () =>
  defineModule("blinker", { clk: input(1), rst: input(1), go: input(1), led: output(1) }, (io) => {
    const state = stateMachine("state", ["dark", "lit"]);
    const count = signal("count", 4, { init: 0 });
    io.led.assign(state.is("lit").and(count.ne(3)));
    clocked({ clock: io.clk, reset: io.rst }, () =>
      state.match({
        dark: () => when(io.go, () => state.assign("lit")),
        lit: () => {
          count.assign(count.add(1));
          when(count.ge(9), () => state.assign("dark"));
        },
      }),
    );
  });

test("a state machine reads as it was written", () => {
  expect(withoutPlaces(blinker())).toContain(`module blinker (
  input wire clk,
  input wire rst,
  input wire go,
  output wire led
);
  localparam STATE_DARK = 1'b0;
  localparam STATE_LIT = 1'b1;

  reg state = STATE_DARK;
  reg [3:0] count = 4'd0;

  assign led = (state == STATE_LIT) && (count != 4'd3);

  always @(posedge clk) begin
    if (rst) begin
      state <= STATE_DARK;
      count <= 4'd0;
    end else begin
      case (state)
        STATE_DARK: if (go) state <= STATE_LIT;
        default /* for STATE_LIT */: begin
          count <= count + 4'd1;
          if (count >= 4'd9) state <= STATE_DARK;
        end
      endcase
    end
  end
endmodule`);
});

test("patterns become casez, and a comb block stays whole", () => {
  const decoder = defineModule("decoder", { word: input(3), a: output(1), b: output(2) }, (io) =>
    comb(() => {
      io.a.assign(0);
      match(io.word)
        .case("1?0", () => void [io.a.assign(1), io.b.assign(1)])
        .case([1, 3], () => io.b.assign(2))
        .otherwise(() => io.b.assign(0));
    }),
  );
  expect(withoutPlaces(decoder)).toContain(`    a = 1'b0;
    casez (word)
      3'b1?0: begin
        a = 1'b1;
        b = 2'd1;
      end
      3'd1, 3'd3: b = 2'd2;
      default: b = 2'd0;
    endcase`);
});

test("each distinct module is written once, by content, and the top keeps its name", () => {
  const step = (by) => defineModule("step", { a: input(4), y: output(4) }, (io) => io.y.assign(io.a.add(by)));
  const top = defineModule("step", { a: input(4), y: output(4) }, (io) =>
    io.y.assign([1, 2, 1, 2, 1].reduce((a, by) => instance("stage", step(by), { a }).y, io.a)),
  );
  expect(moduleNames(top)).toEqual(["step_1", "step_2", "step"]);
  expect(toVerilog(top).match(/step_\d(?= stage)/g)).toEqual(["step_1", "step_2", "step_1", "step_2", "step_1"]);
});

test("ports keep their names first, and legal names before mended ones", () => {
  const empty = defineModule("empty", {}, () => {});
  const clash = defineModule("clash", { "a b": input(1), a_b: input(1), reg: input(1), fifo: output(1) }, (io) => {
    instance("fifo", empty);
    io.fifo.assign(wire("reg_", io["a b"].and(io.a_b.not(), io.reg)));
  });
  const text = withoutPlaces(clash);
  expect(text).toContain("assign reg__1 = a_b_1 && !a_b && reg_;\n  assign fifo = reg__1;");
  expect(text).toContain("empty fifo_1 (");
  expect(moduleNames(defineModule("odd", { odd: input(1) }, () => {}))).toEqual(["odd_top"]);
});

test("the same design gives the same bytes, with places relative to its package", () => {
  expect(toVerilog(blinker())).toBe(toVerilog(blinker()));
  expect(toVerilog(blinker())).toMatch(/always @\(posedge clk\) begin {2}\/\/ at sim\/verilog\/design\.test\.ts:\d+\n/);
  const root = mkdtempSync(join(tmpdir(), "places-"));
  try {
    mkdirSync(join(root, "rtl"));
    writeFileSync(join(root, "package.json"), "{}");
    const at = new SourceLocation({ file: join(root, "rtl", "a*/ b\n`c\\.ts"), line: 7 });
    expect(placeNamer()(at)).toMatch(/^rtl\/a_\/_b__c[_/]\.ts:7$/);
  } finally {
    rmSync(root, { recursive: true });
  }
});

test("a message cannot leave its string", () => {
  expect(quoted('a"\\\n`ö')).toBe(String.raw`"a\042\134\012\140\303\266"`);
});

test("a design that fails the checks is not exported", () => {
  const loop = defineModule("loop", { a: output(1) }, (io) => io.a.assign(io.a.not()));
  expect(() => toVerilog(loop)).toThrow(/combinational loop:\n {2}loop\.a/);
});

test("shared values and long chains give text of linear size, in short lines", () => {
  const sized = (steps, next) => {
    const module = defineModule("chain", { a: input(32), y: output(32) }, ({ a, y }) =>
      y.assign(Array.from({ length: steps }).reduce((x, _, index) => next(x, a, index), a)),
    );
    const text = toVerilog(module);
    expect(text.length).toBeLessThan(1000 + 100 * steps);
    expect(text).not.toMatch(/^.{160}/m);
  };
  sized(100, (x) => mux(x.bit(0), x.add(x), x.sub(x)));
  sized(20_000, (x, a, index) => (index < 10_000 ? x.add(a) : mux(a.eq(index), a, x)));
});
