import { expect, test } from 'vitest';
import { odeSetting } from '../../../tests/support/problems';
import { Random } from '../../numerics/random';
import { fitGridOptions } from './fit';
import { kinkSearchOf } from './kinks';
import { Scheme } from './scheme';

function schemeOf(dynamics, cost) {
  const fields = { controls: [{ name: 'u', min: -1, max: 2 }], horizon: { kind: 'infinite', discount: 1 } };
  const setting = odeSetting(dynamics, cost, [1, 1], fields);
  return new Scheme(setting.model, fitGridOptions(setting, { nodes: 21, controls: 32, stepRatio: 0.4 }));
}

test('the samples beside the kinks hold the least of all, even on rough values', () => {
  const scheme = schemeOf(['y', 'sin(x) + x*u'], 'x^2 + y*u');
  const random = new Random(1);
  const values = scheme.grid.tabulate(() => random.normal());
  const search = kinkSearchOf(scheme);
  const [quick, full] = [new Float64Array(1), new Float64Array(1)];
  let answered = 0;
  scheme.grid.tabulate((x) => {
    const best = search(values, x, quick);
    if (Number.isNaN(best)) return 0;
    expect(best).toBeCloseTo(scheme.update(values, x, 0, full), 12);
    expect(scheme.bracket.at(values, quick)).toBe(best);
    return answered++;
  });
  expect(answered).toBeGreaterThan(scheme.grid.size / 2);
});

test.each([
  [['y', 'u'], 'x^2 + u^2'],
  [['y + u', 'u'], 'x^2'],
  [['y', 'sin(u)'], 'x^2'],
])('a bracket that curves between its kinks has no such search: %j, %s', (dynamics, cost) => {
  expect(kinkSearchOf(schemeOf(dynamics, cost))).toBeUndefined();
});
