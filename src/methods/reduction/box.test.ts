import { expect, test } from 'vitest';
import { boxAround, controlRange } from './box';

const axis = (min = -Infinity, max = Infinity) => ({ name: 'w', min, max, periodic: false });
const points = (...rows) => rows.map((row) => Float64Array.from(row));

test('the box holds the points with a margin, widens a thin side, and has a node at the anchor', () => {
  const shape = { margin: 0.1, leastWidth: 0.3, nodes: [11, 8], anchor: Float64Array.of(0, 0) };
  const box = boxAround(points([0, 0], [1, 0.01]), [axis(), axis()], shape);
  expect(box[0].min).toBeLessThanOrEqual(-0.1);
  expect(box[0].max).toBeCloseTo(1.1, 12);
  expect(box[1].max - box[1].min).toBeGreaterThan(0.36 - 1e-12);
  box.forEach(({ min, max }, k) => {
    const index = (-min / (max - min)) * (shape.nodes[k] - 1);
    expect(index).toBeCloseTo(Math.round(index), 10);
  });
});

test('controls keep bounds that fit their use, and otherwise get a range around it', () => {
  const space = { axes: [axis(-1, 1), axis(), axis(-100, 0)] };
  const range = controlRange(space, points([0, 0, 0], [-1, 4, -4]));
  expect(range.map(({ min, max }) => [min, max])).toEqual([
    [-1, 1],
    [-1, 5],
    [-5, 0],
  ]);
});
