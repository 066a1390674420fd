import { describe, expect, it } from 'vitest';
import { flow } from '../src/model/flow';
import { problemToLatex } from '../src/scenario/latex';
import { decodeLink, encodeLink } from '../src/scenario/link';
import { rename } from '../src/ui/editor/rename';
import wave from './fixtures/fields-v1.json';
import { expectExactDerivatives } from './support/derivatives';
import { modelOf } from './support/models';
import { odeScenario } from './support/problems';
import { relativeError, solveWith } from './support/solve';

const changed = (fields, starts = wave.starts) => ({
  ...wave,
  problem: { ...wave.problem, ...fields },
  starts,
});
const line = (nodes, name = 'x') => ({ name, min: 0, max: 1, nodes });
const both = (kind) => [{ kind }, { kind }];

function endOf(scenario, time) {
  const { model, starts } = modelOf(scenario);
  return { model, state: flow(model, starts[0], (_x, _t, u) => u.fill(0), [0, time]).at(-1) };
}

describe('a system of fields', () => {
  it('follows the standing wave to second order, and shows its first field', () => {
    const [k, t] = [2 * Math.PI, 0.3];
    const [coarse, fine] = [21, 41].map((nodes) => {
      const { model, state } = endOf(changed({ space: [line(nodes)] }), t);
      const middle = model.field.profile(state, Float64Array.of(0), t)[(nodes - 1) / 2];
      return Math.abs(middle - Math.cos(k * t) - (3 / k) * Math.sin(k * t));
    });
    expect(fine).toBeLessThan(1e-3);
    expect(coarse / fine).toBeCloseTo(4, 1);
  });

  it('gives further fields the same kinds of edges, without their values', () => {
    const edges = {
      x: [
        { kind: 'dirichlet', value: 5 },
        { kind: 'neumann', value: 1 },
      ],
    };
    const otherFields = [{ name: 'v', dynamics: 'Δv', start: 'sin(pi*x/2)' }];
    const { state } = endOf(changed({ dynamics: 'w_xx', edges, otherFields }, ['5 + x']), 0.2);
    expect(state[39]).toBeCloseTo(6, 5);
    expect(state[79]).toBeCloseTo(Math.exp((-0.2 * Math.PI ** 2) / 4), 3);
  });

  it('has exact derivatives, with three fields on a rectangle', () => {
    const { model } = modelOf(
      changed({
        space: [line(4), line(4, 'y')],
        edges: {
          x: [
            { kind: 'robin', a: 1, b: 2, value: 'u^2' },
            { kind: 'dirichlet', value: 'u' },
          ],
          y: both('periodic'),
        },
        dynamics: 'w_xx + v*z_y',
        otherFields: [
          { name: 'v', dynamics: 'v_t = v_yx + w_x*z + u*integral(v*w)' },
          { name: 'z', dynamics: 'z_yy - sin(v)*u*t' },
        ],
        runningCost: 'integral(w^2*v + z_x^2) + u*integral(z)^2',
      }),
    );
    expect(model.stateCount).toBe(27);
    expect(model.traits).toMatchObject({ dynamicsDegree: Infinity, dynamicsUseTime: true });
    expectExactDerivatives(model);
  });

  it('has the Riccati value of the one mode that moves', async () => {
    const stiffness = 4 * (20 * Math.sin(Math.PI / 20)) ** 2;
    const mode = odeScenario(
      ['y', `-${stiffness}*x + u`],
      '(x^2 + y^2)/2 + u^2',
      [1, 3],
      { horizon: wave.problem.horizon },
      1,
    );
    const [own] = (await solveWith(changed({ space: [line(11)] }), 'lqr')).starts;
    expect(relativeError(own.value, (await solveWith(mode, 'lqr')).starts[0].value)).toBeLessThan(1e-5);
    expect(relativeError(own.cost, own.value)).toBeLessThan(1e-3);
  });

  it('survives a link, a renaming and typesetting', () => {
    expect(decodeLink(encodeLink(wave)).source.scenario).toEqual(wave);
    const moved = rename(
      rename(wave, ['problem', 'otherFields', 0, 'name'], 'p'),
      ['problem', 'space', 0, 'name'],
      's',
    );
    expect(moved.problem).toMatchObject({
      dynamics: 'p',
      runningCost: 'integral(w^2 + p^2) + u^2',
      otherFields: [{ name: 'p', dynamics: 'c^2*w_ss + u*sin(pi*s)', start: '3*sin(pi*s)' }],
    });
    expect(problemToLatex(wave)).toMatch(/v_\{?t\}? = .*w_\{xx\}/);
  });

  it.each([
    [
      {
        otherFields: [
          { name: 'v', dynamics: 0 },
          { name: 'w', dynamics: 0 },
        ],
      },
      /otherFields\[1\]\.name.*already stands/,
    ],
    [
      { otherFields: [{ name: 'v', dynamics: 'v_xxx' }] },
      /otherFields\[0\]\.dynamics.*not among the derivatives/,
    ],
    [
      { otherFields: [{ name: 'v', dynamics: 0, start: 'w' }] },
      /otherFields\[0\]\.start.*cannot be used in a start/,
    ],
    [{ otherFields: [{ name: 'v', dynamics: 'log(v)' }] }, /otherFields\[0\]\.dynamics/],
    [{ scheme: 'elements' }, /needs central differences/],
    [{ nodeNoise: 1 }, /cannot have noise/],
    [{ controls: [{ name: 'u', distributed: true }], runningCost: 0 }, /cannot have a distributed control/],
    [{ space: [line(6e5)] }, /1200000 values in all/],
  ])('refuses %j', (fields, message) => expect(() => modelOf(changed(fields))).toThrow(message));
});
