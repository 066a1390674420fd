import { describe, expect, test } from 'vitest';
import { evaluate } from '../formula/evaluate';
import { toText } from '../formula/print';
import { toTex } from '../formula/tex';
import { resolveScenario } from './resolve';
import { readField } from './scope';

const flock = (changes = {}, rest = {}) => ({
  version: 1,
  problem: {
    kind: 'ode',
    states: ['y', 'v'].map((name) => ({ name, count: 'N', min: -1, max: 1 })),
    controls: [{ name: 'u', count: 'N', max: 'i' }],
    parameters: { N: 3 },
    dynamics: ['v[i]', 'sum(j, (v[j] - v[i])/(1 + (y[i] - y[j])^2))/N + u[i]'],
    runningCost: 'sum(j, y[j]^2 + v[j]^2 + u[j]^2)/N',
    horizon: { kind: 'infinite' },
    ...changes,
  },
  runs: [{ method: 'sdre' }],
  starts: [['i/10', 0]],
  ...rest,
});
const withRate = (rate) => flock({ dynamics: [rate, 'u[i]'] });
const ratesOf = (rate) => resolveScenario(withRate(rate)).problem.dynamics.slice(0, 3).map(toText);

describe('families', () => {
  test('are written out, with their bounds, starts and slider', () => {
    const { problem, sliders } = resolveScenario(flock());
    expect(problem.states.map(({ name }) => name).join()).toBe('y1,y2,y3,v1,v2,v3');
    expect(problem.controls.map(({ max }) => max)).toEqual([1, 2, 3]);
    expect(problem.starts).toEqual([[0.1, 0.2, 0.3, 0, 0, 0]]);
    expect(sliders[0]).toMatchObject({ whole: true, min: 1 });
    const at = new Map(Object.entries({ y1: 0, y2: 1, y3: 2, v1: 1, v2: 3, v3: 6, u1: 10 }));
    expect(evaluate(problem.dynamics[3], at)).toBeCloseTo((2 / 2 + 5 / 5) / 3 + 10, 12);
  });

  test.each([
    ['(i > 1)*y[i - 1]', ['0', 'y1', 'y2']],
    ['y[mod(i, N) + 1]', ['y2', 'y3', 'y1']],
    ['sum(k, i + 1, N, v_k)', ['v2 + v3', 'v3', '0']],
    ["y[i]' = v_{i} - y2", ['v1 - y2', 'v2 - y2', 'v3 - y2']],
  ])('read %s', (rate, expected) => expect(ratesOf(rate)).toEqual(expected));

  test.each([
    [withRate('y[i + 1]'), /dynamics\[0\].*no y\[4\]/],
    [withRate('v'), /v is a family/],
    [withRate('v[j]'), /index j has no value/],
    [withRate('v[i/2]'), /whole number, not 0.5/],
    [withRate('v[y1]'), /cannot depend on y1/],
    [withRate('sum(j, 1)'), /how far j runs/],
    [withRate('sum(i, v[i])'), /already has a meaning/],
    [withRate('sum(j, 1, 1e12, j)'), /more than 500000 operations/],
    [flock({ parameters: { N: 2.5 } }), /count of y must be a whole number/],
    [flock({ parameters: { N: 1e9 } }), /the limit is 2000/],
    [flock({ parameters: { N: 3, y2: 1 } }), /member of the family y/],
    [flock({}, { starts: [[1, 2, 3]] }), /one for each of y, v, or one for each of the 6 states/],
  ])('refuse a slip (%#)', (scenario, message) => expect(() => resolveScenario(scenario)).toThrow(message));

  test('are typeset with their indices', () => {
    const expr = readField(flock().problem, ['problem', 'dynamics', 0], 'sum(j, y[j] - y[i])*v[i]');
    expect(toTex(expr)).toBe(String.raw`{\left(\sum\nolimits_{j} (y_{j} - y_{i})\right)}\,v_{i}`);
    expect(toText(expr)).toBe('sum(j, y[j] - y[i])*v[i]');
  });

  test('take no name from a problem without them', () => {
    const states = ['sum', 'i'].map((name) => ({ name, min: -1, max: 1 }));
    const plain = { states, controls: [{ name: 'u' }], dynamics: ['sum[i]', 'u'], runningCost: 'sum(i)' };
    expect(toText(resolveScenario(flock(plain, { starts: [] })).problem.dynamics[0])).toBe('sum*i');
  });
});
