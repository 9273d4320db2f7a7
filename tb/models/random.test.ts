import { expect, test } from "vitest";
import { seededRandom } from "./random.ts";

test("a seed fixes the values, and its neighbours give others", () => {
  const [a, again, b, high] = [7, 7, 8, 7 + 2 ** 32].map((seed) => seededRandom(seed).bits(128));
  expect(again).toBe(a);
  expect(new Set([a, b, high]).size).toBe(3);
});

test("choices are even, and reach both ends", () => {
  const random = seededRandom();
  const counts = [0, 0, 0, 0];
  for (let draw = 0; draw < 8000; draw++) counts[random.between(3, 6) - 3]++;
  expect(counts.map((count) => Math.round(count / 400))).toEqual([5, 5, 5, 5]);
  expect(
    counts.flatMap((count) => Array.from({ length: count }).filter(() => random.chance(0.25))).length / 8000,
  ).toBeCloseTo(0.25, 1);
  expect(() => random.pick([])).toThrow("from 1 to 2^32 possibilities");
  expect(() => seededRandom(0.5)).toThrow("whole number");
});
