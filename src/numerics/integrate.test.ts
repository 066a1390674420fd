import { describe, expect, it } from 'vitest';
import { fromRows } from './dense';
import { integrate } from './integrate';
import { fromEntries } from './sparse';

const scalar = (rate, slope) => ({
  rate: (t, y, out) => (out[0] = rate(t, y[0])),
  jacobian: (t, y) => ({ sparse: fromEntries(1, 1, [[0, 0, slope(t, y[0])]]) }),
});
const one = Float64Array.of(1);

describe.each([
  ['explicit', 5],
  ['stiff', 4],
])('the %s scheme', (scheme, order) => {
  // y = 1 / (1 + t²)
  const system = scalar(
    (t, y) => -2 * t * y * y,
    (t, y) => -4 * t * y,
  );

  it('has its order', () => {
    const error = (maxStep) =>
      Math.abs(integrate(system, one, 0, 2, { scheme, maxStep, tolerance: 1 }).state[0] - 0.2);
    expect(Math.log2(error(0.05) / error(0.025))).toBeGreaterThan(order - 0.3);
  });

  it('is accurate between steps and at a stop', () => {
    const times = [0, 0.37, 1.1, 1.9, 2.5];
    const result = integrate(system, one, 0, 3, { scheme, times, stop: (_t, y) => y[0] - 0.2 });
    expect(result.status).toBe('stopped');
    expect(result.time).toBeCloseTo(2, 5);
    expect(result.outputs).toHaveLength(4);
    result.outputs.forEach((y, k) => expect(y[0]).toBeCloseTo(1 / (1 + times[k] ** 2), 6));
  });
});

describe('integrate', () => {
  it('turns stiff by itself, also when the stiffness lies in the low-rank term', () => {
    const system = {
      rate: (t, y, out) => (out[0] = -1e6 * (y[0] - Math.cos(t)) - Math.sin(t)),
      jacobian: () => ({
        sparse: fromEntries(1, 1, []),
        lowRank: { left: fromRows([[1]]), right: fromRows([[-1e6]]) },
      }),
    };
    const { state, steps } = integrate(system, Float64Array.of(0), 0, 10);
    expect(state[0]).toBeCloseTo(Math.cos(10), 6);
    expect(steps).toBeLessThan(1000);
  });

  it('names a blow-up, a NaN and the step limit', () => {
    const blowUp = integrate({ rate: (_t, y, out) => (out[0] = y[0] ** 2) }, one, 0, 2);
    expect(blowUp.status).toBe('blow-up');
    expect(blowUp.time).toBeCloseTo(1, 5);
    expect(integrate({ rate: (t, _y, out) => (out[0] = Math.sqrt(1 - t)) }, one, 0, 2).status).toBe(
      'not-a-number',
    );
    expect(integrate({ rate: (_t, y, out) => (out[0] = -1e9 * y[0]) }, one, 0, 2).status).toBe('step-limit');
  });
});
