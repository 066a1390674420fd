import { expect, test } from 'vitest';
import { relativeError } from '../../../../tests/support/solve';
import { posed, solved } from '../../../../tests/support/templates';
import { maxNorm } from '../../../numerics/dense';
import { corrections, hydrogenCorrections, pairOf, riccatiRate } from './action';

const { PI } = Math;
const distance = (a, b) =>
  Math.max(...a.map((part, side) => maxNorm(part.map((value, k) => value - b[side][k]))));

test('the steady and the periodic solution solve the Riccati equation', async () => {
  expect(
    maxNorm(
      riccatiRate([
        [0, 1],
        [-1, 0],
        [0, 0],
      ]).flat(),
    ),
  ).toBeLessThan(1e-14);
  expect((await solved(posed('orbit-hydrogen'), { paths: 100 })).riccatiError).toBeLessThan(1e-8);
});

test.each([0, 0.5])('after one turn with d = %d the first correction has the published closed form', (d) => {
  const [re, im] = [3 * PI * (d ** 2 / 2 - 1), -4.5 * PI ** 2 * d ** 2];
  const constant = [
    -4.5 * PI * d + 1.5 * PI * d ** 3 * (1 / 3 - 6 * PI ** 2),
    18 * PI ** 2 * d - 4.5 * PI ** 2 * d ** 3,
  ];
  const wanted = pairOf(
    [2, 0, 3 * PI * d],
    [1, 1, 0, 3 * PI * d],
    [0, 2, -3 * PI * d],
    [1, 0, re, im],
    [0, 1, -2 * im, 2 * re],
    [0, 0, ...constant],
  );
  expect(
    distance(corrections({ hbar: 1, d }, [pairOf(), pairOf()], 2 * PI, 400).at(-1)[0], wanted),
  ).toBeLessThan(1e-4);
});

test('the hydrogen state stands still, but for its phase', () => {
  const [found, wanted] = [
    corrections({ hbar: 1, d: 0 }, hydrogenCorrections(1), 1, 64).at(-1),
    hydrogenCorrections(1),
  ];
  wanted[1][0][0] = 0.375;
  found.forEach((term, k) => expect(distance(term, wanted[k])).toBeLessThan(1e-7));
});

test.each([
  [10, [7.77e-2, 7.64e-3, 1.33e-3]],
  [20, [3.81e-2, 2.04e-3, 1.72e-4]],
  [40, [1.89e-2, 5.29e-4, 2.18e-5]],
])('at the radius %d each order has its known error', async (delta, errors) => {
  const found = await solved(posed('orbit-hydrogen', { delta }), { paths: 100 });
  errors.forEach((error, order) => expect(relativeError(found[`error${order}`], error)).toBeLessThan(0.02));
});

test('coefficients, moments and paths agree', async () => {
  const known = await solved(posed('orbit-turn', {}, { time: 1 }), { start: 'zero' });
  Object.entries({ re1: 0.242905, im1: 0.219133, re2: -1.126761, im2: -1.178946 }).forEach(([name, value]) =>
    expect(Math.abs(known[name] - value)).toBeLessThan(1e-5),
  );
  const other = await solved(posed('orbit-turn', { d: 0.4 }, { time: 1.5, hbar: 0.3, point1: -1 }));
  for (const found of [known, other]) {
    expect(found.momentsMiss).toBeLessThan(1e-6);
    expect(found.pathsMiss1).toBeLessThan(4 * found.standardError1);
    expect(found.pathsMiss2).toBeLessThan(4 * found.standardError2);
  }
});
