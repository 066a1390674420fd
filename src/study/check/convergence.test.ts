import { describe, expect, test } from 'vitest';
import { odeScenario } from '../../../tests/support/problems';
import { loadExample } from '../../catalog/examples';
import { finish } from '../work';
import { convergenceStudy } from './convergence';
import { observeOrder } from './order';
import { sweepParameter } from './sweep';

describe('the observed order', () => {
  const spacings = [1, 0.6, 0.3, 0.2];
  const orderOf = (errors, isExact = true) =>
    observeOrder(
      errors.map((error, k) => ({ h: spacings[k], error })),
      isExact,
      1e-12,
    );

  test('is found from errors, and from differences at uneven ratios', () => {
    const errors = spacings.map((h) => 3 * h ** 1.5);
    expect(orderOf(errors).order).toBeCloseTo(1.5, 10);
    expect(
      orderOf(
        errors.map((error, k) => (k > 0 ? errors[k - 1] - error : null)),
        false,
      ).order,
    ).toBeCloseTo(1.5, 8);
  });

  test.each([
    [[1, 0.5], /at least 3 levels/],
    [[1, 0.5, 0.6, 0.1], /do not fall/],
    [[1, 0.6, 0.3, 0.05], /disagree/],
    [[1e-3, 1e-9, 1e-15], /rounding/],
    [[1, 0.6, null, 0.2], /no result/],
  ])('is withheld for %j', (errors, reason) => {
    expect(orderOf(errors)).toMatchObject({ order: null, verdict: expect.stringMatching(reason) });
  });
});

describe('a convergence study', async () => {
  const [kink, vanDerPol] = await Promise.all(['kink', 'van-der-pol'].map(loadExample));

  test('finds first order against an exact value', async () => {
    const { order, against, levels } = await finish(
      convergenceStudy(kink, { option: 'nodes', values: [41, 81, 161] }),
    );
    expect([against, levels.length]).toEqual(['exact', 3]);
    expect(order).toBeCloseTo(1, 1);
  });

  test('finds first order on Van der Pol from differences', async () => {
    const { order, against, levels } = await finish(
      convergenceStudy(vanDerPol, { option: 'nodes', measure: 'value' }),
    );
    expect(against).toBe('differences');
    expect(levels.map(({ setting }) => setting)).toEqual([21, 41, 81, 161]);
    expect(Math.abs(order - 1)).toBeLessThan(0.1);
  });

  test('gives no order in an option that does not limit the error', async () => {
    const request = { option: 'tolerance', values: [1e-6, 1e-7, 1e-8, 1e-9] };
    expect((await finish(convergenceStudy(kink, request))).order).toBeNull();
  });

  test.each([
    [{ option: 'node' }, /^option: .*Did you mean "nodes"/],
    [{ option: 'nodes', values: [41, 21, 81] }, /^values\[2\]: /],
    [{ option: 'nodes', values: [41, 900_001] }, /^values: nodes = 900001/],
    [{ option: 'nodes', run: 9 }, /^run: /],
  ])('refuses %j at once', (request, message) =>
    expect(convergenceStudy(vanDerPol, request).next()).rejects.toThrow(message),
  );
});

describe('a sweep', () => {
  const scenario = odeScenario(
    ['u'],
    'x^2/r + u^2',
    [1],
    { parameters: { r: { value: 1, min: 0, max: 4 } } },
    40,
  );

  test('follows the Riccati solution, past a value at which the problem is undefined', async () => {
    const [first, ...others] = (await finish(sweepParameter(scenario, { parameter: 'r' }))).points;
    expect(first.failure).toMatch(/no finite value/);
    expect(others).toHaveLength(10);
    for (const { setting, value, cost } of others) {
      expect(value).toBeCloseTo(setting ** -0.5, 9);
      expect(cost).toBeCloseTo(value, 5);
    }
  });

  test('starts each solve from the last, and gets what a cold solve gets', async () => {
    const vanDerPol = await loadExample('van-der-pol');
    vanDerPol.runs[0].options.nodes = 41;
    const sweep = async (values) =>
      (await finish(sweepParameter(vanDerPol, { parameter: 'mu', values }))).points;
    const [[, warm], [cold]] = [await sweep([1, 1.2]), await sweep([1.2])];
    expect([warm.warmStarted, cold.warmStarted]).toEqual([true, false]);
    expect(warm.value).toBeCloseTo(cold.value, 3);
  });

  test('names an unknown parameter', () =>
    expect(sweepParameter(scenario, { parameter: 'q' }).next()).rejects.toThrow(/^parameter: /));
});
