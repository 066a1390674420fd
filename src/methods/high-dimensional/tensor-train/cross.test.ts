import { expect, test } from 'vitest';
import { maxNorm, multiply, fromRows, rowOf, add } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import { Cross } from './cross';
import { maxvol } from './maxvol';

/** Fits `exact`, which gives the value and then the gradient, on [−1, 1]^count. */
function fitted(exact, count, weights, settings, seed = 1) {
  const box = { centre: new Float64Array(count), halfWidth: new Float64Array(count).fill(1) };
  const order = [...box.centre.keys()];
  const cross = new Cross(
    { box, order, enrichment: 0, maxRank: 30, truncation: 1e-8, ...settings },
    new Random(seed),
  );
  function* oracle(nodes) {
    yield;
    return nodes.map((node) =>
      exact(
        Array.from(node, (i) => cross.basis.nodes[i]),
        node,
      ),
    );
  }
  for (const weight of weights) Array.from(cross.sweep(oracle, weight));
  return cross.train();
}

/** Root mean squares at random points: of the value's error, and of the last slope's. */
function errorsOf(train, exact) {
  const random = new Random(7);
  const gradient = train.box.centre.slice();
  const errors = Array.from({ length: 200 }, () => {
    const x = gradient.map(() => 2 * random.uniform() - 1);
    const wanted = exact([...x]);
    return [train.evaluate(x, gradient) - wanted[0], gradient.at(-1) - wanted.at(-1)];
  });
  return [0, 1].map((k) => Math.hypot(...errors.map((pair) => pair[k])) / Math.sqrt(errors.length));
}

const total = (x) => x.reduce((sum, entry) => sum + entry, 0);

/** The closed form of the cubic oscillator's SDRE estimate. */
function oscillator([a, b]) {
  const value = (x) => {
    const s = Math.sqrt(x ** 4 + 1);
    const w = Math.sqrt(2 * s + 2 * x * x + 1);
    return [(s * w * x * x) / 2 + (s + x * x) * x * b + (w * b * b) / 2, (s + x * x) * x + w * b];
  };
  return [value(a)[0], (value(a + 1e-5)[0] - value(a - 1e-5)[0]) / 2e-5, value(a)[1]];
}

test('maxvol finds rows that dominate the others', () => {
  const random = new Random(3);
  const Q = { rows: 40, cols: 7, data: new Float64Array(280).map(() => random.normal()) };
  const { rows, C } = maxvol(Q);
  expect(maxNorm(C.data)).toBeLessThanOrEqual(1.05);
  expect(maxNorm(add(multiply(C, fromRows(rows.map((i) => rowOf(Q, i)))), Q, -1).data)).toBeLessThan(1e-12);
});

test('the paper’s function (a) in 100 dimensions has rank 1', () => {
  const exact = (x) => {
    const value = Math.exp(-total(x) / 200);
    return [value, ...x.map(() => -value / 200)];
  };
  expect(errorsOf(fitted(exact, 100, [0, 1e-2], { size: 33, startRank: 1 }), exact)[0]).toBeLessThan(1e-6);
});

test('ranks adapt: the paper’s function (b), where it is not yet constant', () => {
  const exact = (x) => {
    const product = x.reduce((all, entry) => all * entry, 1);
    return [Math.exp(-product), ...x.map((entry) => (-product / entry) * Math.exp(-product))];
  };
  const train = fitted(exact, 4, [0, 0, 1e-2, 1e-2, 1e-2], { size: 10, startRank: 1, enrichment: 2 });
  expect(Math.max(...errorsOf(train, exact))).toBeLessThan(1e-6);
});

test('rounding finds the rank 2 of sin(Σx)', () => {
  const exact = (x) => [Math.sin(total(x)), ...x.map(() => Math.cos(total(x)))];
  const train = fitted(exact, 6, [0, 0, 1], { size: 10, startRank: 4, enrichment: 4, truncation: 1e-6 });
  expect(train.ranks).toEqual([1, 2, 2, 2, 2, 2, 1]);
  expect(Math.max(...errorsOf(train, exact))).toBeLessThan(1e-6);
});

test.each([0, 1e-4, 1])('the oscillator at rank 3 with λ = %f, from any seed', (weight) => {
  for (const seed of [1, 2, 3]) {
    const train = fitted(oscillator, 2, [0, 0, weight, weight], { size: 14, startRank: 3 }, seed);
    const [value, control] = errorsOf(train, oscillator);
    expect(value).toBeLessThan(2e-5);
    expect(control).toBeLessThan(2e-6);
  }
});

test('gradients protect the control against noise', () => {
  const median = (weight) =>
    Array.from({ length: 11 }, (_, seed) => {
      const noisy = (x, node) => {
        const random = new Random(seed, ...node);
        return oscillator(x).map((entry) => entry + 1e-2 * random.normal());
      };
      const weights = [0, 0, weight, weight, weight, weight];
      return errorsOf(fitted(noisy, 2, weights, { size: 14, startRank: 3 }, seed), oscillator)[1];
    }).toSorted((a, b) => a - b)[5];
  expect(median(1)).toBeLessThan(Math.min(0.1, median(0) / 4));
});
