import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../sim/index.ts";
import { lzrw1Decode } from "./decode.ts";
import { hashOf, lzrw1Encode } from "./encode.ts";
import { bytesOf, examples, textOf } from "./fixtures/examples.ts";

test.each(examples)("the original's stream for %j", (text, stream) => {
  expect(lzrw1Encode(textOf(text))).toEqual(bytesOf(stream));
  expect(lzrw1Decode(bytesOf(stream))).toEqual(textOf(text));
});

test("the original's hashes", () => {
  expect([hashOf(...textOf("abc")), hashOf(...textOf("the"))]).toEqual([0x2bd, 0x78f]);
});

test.each([
  ["", 0, "it stops before its end marker"],
  ["00 61", 2, "it stops before its end marker"],
  ["02 61 20", 3, "it stops before its end marker"],
  ["06 61 10 00 00 00", 2, "a copy has the reserved length code 1"],
  ["06 61 00 01 00 00", 2, "a copy has the reserved length code 0"],
  ["06 61 20 01 00 00", 2, "a copy has distance 2, but the output so far has length 1"],
  ["01 00 00 00", 3, "data follows the end marker"],
])("%j is refused at offset %i", (stream, offset, cause) => {
  const decode = () => lzrw1Decode(bytesOf(stream));
  expect(decode).toThrow(InputError);
  expect(decode).toThrow(
    expect.objectContaining({ offset, message: `Corrupt LZRW1 stream at offset ${offset}: ${cause}.` }),
  );
});

test("any data comes back, and any stream that is cut short is refused at its end", () => {
  const property = fc.property(fc.uint8Array({ max: 3, maxLength: 600, size: "max" }), fc.nat(), (data, cut) => {
    const stream = lzrw1Encode(data);
    expect(lzrw1Decode(stream)).toEqual(data);
    const offset = cut % stream.length;
    expect(() => lzrw1Decode(stream.subarray(0, offset))).toThrow(expect.objectContaining({ offset }));
  });
  fc.assert(property, { seed: 1 });
});
