import { expect, test } from 'vitest';
import { linspace } from '../../numerics/axis';
import { sequentialScale, signedScale } from './colour-scale';
import { contourSegments, fieldAt } from './field';
import { brokenAtSeams, rowAt } from './samples';

function sample(f: (x: number, y: number) => number) {
  const [x, y] = [linspace(-2, 2, 81), linspace(-2, 2, 41)];
  return {
    x,
    y,
    values: Float64Array.from({ length: 81 * 41 }, (_, k) => f(x[k % 81], y[Math.floor(k / 81)])),
  };
}

test('the level line of x² + y² is a whole circle', () => {
  const segments = contourSegments(
    sample((x, y) => x * x + y * y),
    [1],
  );
  let length = 0;
  for (let k = 0; k < segments.length; k += 4) {
    expect(Math.hypot(segments[k], segments[k + 1])).toBeCloseTo(1, 2);
    length += Math.hypot(segments[k + 2] - segments[k], segments[k + 3] - segments[k + 1]);
  }
  expect(length).toBeCloseTo(2 * Math.PI, 1);
});

test('an infinite region has no level line round it, and does not leak into its neighbours', () => {
  const field = sample((x) => (x > 1.01 ? Infinity : 0));
  expect(contourSegments(field, [1])).toEqual([]);
  expect([fieldAt(field, 1.01, 0.33), fieldAt(field, 1.04, 0.33)]).toEqual([0, Infinity]);
});

test('a scale leaves out outliers and values that are not finite, and says so', () => {
  const { values } = sample((x, y) => (x > 1.92 ? 1e9 : y > 1.9 ? Infinity : y < -1.9 ? NaN : x + 2));
  const scale = sequentialScale(values);
  expect(scale).toMatchObject({
    min: 0,
    clippedAbove: true,
    clippedBelow: false,
    hasInfinite: true,
    hasUnknown: true,
  });
  expect(scale.max).toBeLessThan(8);
  expect(sequentialScale(sample((x, y) => x * x + y * y).values)).toMatchObject({
    max: 8,
    clippedAbove: false,
  });
});

test('a scale is never empty', () => {
  for (const value of [0, 3, NaN, Infinity]) {
    const { values } = sample(() => value);
    for (const { min, max } of [sequentialScale(values), signedScale(values, 'control', 'light')]) {
      expect(max - min).toBeGreaterThan(0);
      expect(max - min).toBeLessThan(Infinity);
    }
  }
});

test('an angle is followed across its seam', () => {
  const axis = { name: 'a', min: 0, max: 10, periodic: true };
  const [times, angles] = [Float64Array.of(0, 1), Float64Array.of(9, 1)];
  expect(rowAt(times, angles, 0.75, [axis])[0]).toBeCloseTo(0.5);
  expect(brokenAtSeams(times, angles, axis)[1]).toEqual([9, NaN, 1]);
});
