import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toText } from '../formula/print';
import { InputError } from './input-error';
import { readField } from './scope';

const R = String.raw;
const axis = (name) => ({ name, min: 0, max: 1, nodes: 5 });
const common = { controls: [{ name: 'u' }], parameters: { mu: 1 } };
const ode = { ...common, kind: 'ode', states: [axis('x'), axis('x2')] };
const steps = { ...ode, time: 'discrete' };
const rod = { ...common, kind: 'pde', field: 'y', space: [axis('x')] };
const FIELDS = {
  equation: [ode, 'dynamics', 0],
  step: [steps, 'dynamics', 0],
  'step with k': [{ ...steps, parameters: { k: 2 } }, 'dynamics', 0],
  cost: [ode, 'runningCost'],
  constraint: [ode, 'terminalConstraint'],
  target: [ode, 'horizon', 'target'],
  rod: [rod, 'dynamics'],
  'rod with Δ': [{ ...rod, parameters: { Delta: 2 } }, 'dynamics'],
  'rod cost': [rod, 'runningCost'],
  plate: [{ ...rod, space: [axis('x1'), axis('x2')] }, 'dynamics'],
};

function read(field, text) {
  const [problem, ...path] = FIELDS[field];
  try {
    return toText(readField(problem, ['problem', ...path], text));
  } catch (error) {
    if (error instanceof InputError) return error.issues[0];
    throw error;
  }
}

test.each([
  ['rod', 'μΔy + u', 'mu*y_xx + u'],
  ['rod', R`\nabla^2 y - y\partial_x y`, 'y_xx - y*y_x'],
  ['rod', R`\frac{\partial y}{\partial t} = \frac{\partial^2 y}{\partial x^2} - ∂y/∂x`, 'y_xx - y_x'],
  ['rod with Δ', 'Δy', 'Delta*y'],
  ['plate', R`2\Delta y`, '2*(y_x1x1 + y_x2x2)'],
  ['plate', R`\partial_{x_1}^2 y`, 'y_x1x1'],
  ['step', 'x(k+1) = μx(k)^2 + x_2(k) + u[k]', 'mu*x^2 + x2 + u'],
  ['step', 'x_{n+1} = x_n + 2u_{n}', 'x + 2*u'],
  ['step', "x' = x + u", 'x + u'],
  ['step with k', 'x(k+1) = k x(k)', 'k*x'],
  ['step with k', 'x(k)', 'x*k'],
  ['cost', R`\ell(x, u) = x^2`, 'x^2'],
  ['constraint', 'x(T) = 1, x2(T) = max(0, mu)', 'x == 1 and x2 == max(0, mu)'],
  ['target', '|x| ≤ 1, x2 >= 0', 'abs(x) <= 1 and x2 >= 0'],
])('%s: %s reads as %s', (field, text, reading) => expect(read(field, text)).toBe(reading));

test.each([
  ['equation', 'x⁺ = x + u', /time is continuous/],
  ['step', 'dx/dt = u', /time is discrete/],
  ['rod', 'Δy^2', /before the field alone/],
  ['rod', R`\partial_x y^2`, /cannot be used here/],
  ['rod', 'y_xxxx', /derivatives that can be used: y_x, y_xx/],
  ['plate', 'y_xx', /y_x1x1/],
  ['target', 'x <= 0,5', /decimals with a point/],
])('%s: %s is refused, and no name is offered as a parameter', (field, text, message) => {
  expect(read(field, text).message).toMatch(message);
  expect(read(field, text).unknownName).toBeUndefined();
});

test.each([
  ['rod', 'yxx', 'y_xx'],
  ['rod cost', 'u^2 + 2*(y - 1)^-2 - u', 'u^2 + integral(2*(y - 1)^-2) - u'],
  ['rod cost', '||y||^2', undefined],
  ['equation', '1.000,5', undefined],
])('%s: the repair of %s is %s', (field, text, repair) => {
  expect(read(field, text).message).toBeDefined();
  expect(read(field, text).suggestion).toBe(repair);
});

test('an error is placed in the text as it was typed', () => {
  expect(read('plate', 'Δy + kappa y')).toMatchObject({ unknownName: 'kappa', span: { start: 5, end: 10 } });
});

test('any text gives a tree or an error with a position inside it', () => {
  const words = R`Δ ∇² \partial_x ∂ / y x x2 u (k) _k (T) (k+1) = , ( ) ^ 2 L + integral`.split(' ');
  const texts = fc.array(fc.constantFrom(...words, ' '), { maxLength: 9 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(FIELDS)), texts, (field, text) => {
      const { span = { start: 0, end: 0 } } = read(field, text);
      expect(span.start).toBeLessThanOrEqual(span.end);
      expect(span.end).toBeLessThanOrEqual(text.length);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
