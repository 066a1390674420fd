import { expect, test } from 'vitest';
import { Random } from './random';

const COUNT = 100_000;
const draw = (random, count = COUNT) => Array.from({ length: count }, () => random.normal());
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test('the same keys give the same numbers, and other keys others', () => {
  expect(draw(new Random(7, 1), 5)).toEqual(draw(new Random(7, 1), 5));
  const firsts = [[7, 1], [1, 7], [7, 2], [7 + 2 ** 32, 1], [7]].map((keys) => new Random(...keys).uniform());
  expect(new Set(firsts).size).toBe(5);
});

test('normal numbers have the moments 0, 1, 0 and 3, within four standard errors', () => {
  const values = draw(new Random(1));
  [
    [0, 1],
    [1, 2],
    [0, 15],
    [3, 96],
  ].forEach(([moment, variance], k) => {
    expect(Math.abs(mean(values.map((value) => value ** (k + 1))) - moment)).toBeLessThan(
      4 * Math.sqrt(variance / COUNT),
    );
  });
});

test('neighbouring numbers and neighbouring streams are uncorrelated', () => {
  const values = draw(new Random(1));
  const firsts = Array.from({ length: COUNT }, (_, run) => new Random(1, run, 0).normal());
  for (const list of [values, firsts]) {
    expect(Math.abs(mean(list.slice(1).map((value, k) => value * list[k])))).toBeLessThan(
      4 / Math.sqrt(COUNT),
    );
  }
});
