import { expect, test } from "vitest";
import { bitsFor, defineModule, input, output, simulate } from "../../sim/index.ts";
import { crcStep, lfsrStep, priorityEncode, roundRobin } from "./buses.ts";

const asFunction = (widths, width, logic, body) =>
  simulate(
    defineModule("logic", { x: widths.map((one) => input(one)), y: output(width) }, (io) =>
      io.y.assign(logic(...io.x)),
    ),
    (_, dut) =>
      body((...values) => {
        values.forEach((value, place) => dut.x[place].set(value));
        return dut.y.get();
      }),
  );

// The published check values of these CRCs, over the text "123456789".
test.each([
  ["CRC-7/MMC", 7, { polynomial: 0x09 }, 0, 0x75],
  ["CRC-16/XMODEM", 16, { polynomial: 0x1021 }, 0, 0x31c3],
  ["CRC-32 before its inversion", 32, { polynomial: 0x04c11db7, reflected: true }, 0xffffffff, ~0xcbf43926],
])("%s, by 1, 8 and 72 bits", async (_, width, options, start, expected) => {
  const text = Buffer.from(options.reflected ? "987654321" : "123456789");
  for (const step of [1, 8, 72]) {
    const words = Array.from({ length: 72 / step }, (_, place) =>
      BigInt.asUintN(step, BigInt(`0x${text.toString("hex")}`) >> BigInt(place * step)),
    );
    const crc = await asFunction(
      [width, step],
      width,
      (state, data) => crcStep(state, data, options),
      (next) => (options.reflected ? words : words.reverse()).reduce((state, word) => next(state, word), start),
    );
    expect(crc).toBe(expected);
  }
});

test("the LFSR x^8 + x^6 + x^5 + x^4 + 1 visits all 255 states", () =>
  asFunction(
    [8],
    8,
    (state) => lfsrStep(state, 0xb8),
    (next) => {
      const seen = new Set();
      for (let state = 1; !seen.has(state); state = next(state)) seen.add(state);
      expect([seen.size, next(0x80), next(0x01)]).toEqual([255, 1, 2]);
    },
  ));

test.each([1, 2, 5])("the pickers agree with a search, for all values of %i requests", async (count) => {
  const width = bitsFor(count - 1);
  const places = [...Array(count).keys()];
  const agrees = (picker, order) =>
    asFunction(
      [count, width],
      width,
      (requests, last) => picker(requests, last).index,
      (pick) => {
        for (let requests = 0; requests < 2 ** count; requests++)
          for (const last of places)
            expect(pick(requests, last)).toBe(order(last).find((place) => ((requests >> place) & 1) === 1) ?? 0);
      },
    );
  await agrees(roundRobin, (last) => places.map((place) => (last + 1 + place) % count));
  await agrees(
    (requests) => priorityEncode(requests),
    () => places,
  );
  await agrees(
    (requests) => priorityEncode(requests, "highest"),
    () => places.toReversed(),
  );
});
