import { expect, test } from 'vitest';
import { admit, restControl, sampleControls } from './controls';

const axis = (min = -Infinity, max = Infinity, periodic = false) => ({ name: 'u', min, max, periodic });
const disc = { kind: 'ball', radius: 1, center: [0, 0] };

function admitted(space, ...values) {
  const u = Float64Array.from(values);
  admit(space, u);
  return [...u];
}

test('a box clips and an angle wraps', () => {
  expect(admitted({ axes: [axis(-1, 1), axis(0, 4, true), axis()] }, 3, -1, 9)).toEqual([1, 3, 9]);
  expect([...restControl({ axes: [axis(2, 5), axis()] })]).toEqual([2, 0]);
});

test('a list gives its nearest member, the short way round an angle', () => {
  const set = { kind: 'list', vectors: [[0], [2]] };
  expect(admitted({ axes: [axis(0, 4)], set }, 3.9)).toEqual([2]);
  expect(admitted({ axes: [axis(0, 4, true)], set }, 3.9)).toEqual([0]);
});

test('a ball projects, within the box', () => {
  const free = admitted({ axes: [axis(), axis()], set: disc }, 3, 4);
  expect(free[0]).toBeCloseTo(0.6, 12);
  expect(free[1]).toBeCloseTo(0.8, 12);
  const cut = admitted({ axes: [axis(), axis(-0.6, 0.6)], set: disc }, 3, 4);
  expect(cut[0]).toBeCloseTo(0.8, 12);
  expect(cut[1]).toBe(0.6);
  expect(admitted({ axes: [axis(), axis()], set: disc }, 0.1, 0.2)).toEqual([0.1, 0.2]);
});

test('samples hold both ends of a range, but one end of an angle', () => {
  const samples = sampleControls({ axes: [axis(-1, 1), axis(0, 4, true)] }, [3, 2]);
  expect(samples.map((u) => u.join())).toEqual(['-1,0', '0,0', '1,0', '-1,2', '0,2', '1,2']);
});

test('samples of a ball hold its centre and its sphere, and nothing outside', () => {
  const radii = sampleControls({ axes: [axis(), axis()], set: disc }, [4, 4]).map((u) => Math.hypot(...u));
  expect(Math.min(...radii)).toBe(0);
  expect(radii.filter((radius) => Math.abs(radius - 1) < 1e-12)).toHaveLength(12);
  expect(Math.max(...radii)).toBeLessThan(1 + 1e-12);
});
