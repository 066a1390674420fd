import { expect, test } from 'vitest';
import { lbfgs } from './lbfgs';

function rosenbrock([x, y], gradient) {
  gradient.set([-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)]);
  return (1 - x) ** 2 + 100 * (y - x * x) ** 2;
}

test.each([
  [{}, [1, 1]],
  [{ upper: 0.5 }, [0.5, 0.25]],
])('Rosenbrock’s valley with the bounds %j', (box, wanted) => {
  const path = [...lbfgs(rosenbrock, Float64Array.of(-1.2, 1), box)];
  const miss = ({ x }) => Math.hypot(x[0] - wanted[0], x[1] - wanted[1]);
  expect(miss(path.at(-1))).toBeLessThan(1e-7);
  expect(path.findIndex((point) => miss(point) < 1e-6)).toBeLessThan(50);
});
