import { describe, expect, it } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { Random } from '../../../numerics/random';
import { finish } from '../../../numerics/sliced-product';
import { Game } from './game';
import { Network } from './network';
import { fitNeural, whyNotNeural } from './options';
import { Residuals } from './residuals';

const METHOD = 'neural-policy-iteration';
const within = (name, size = 1) => ({ name, min: -size, max: size });
const finite = (time, terminalCost = '0', discount = 0) => ({ kind: 'finite', time, terminalCost, discount });
const typed = (dynamics, cost, fields) =>
  odeScenario(
    dynamics,
    cost,
    dynamics.map(() => 1),
    { states: dynamics.map((_, i) => within('xy'[i], 2)), horizon: finite(1), ...fields },
    1,
  );

describe('the network, with full noise, an angle and a discount', () => {
  const setting = modelOf(
    typed(['y + u', 'sin(x) - t*y'], 'u^2 + y^2', {
      states: [{ name: 'x', min: '-pi', max: 'pi', periodic: true }, within('y')],
      horizon: finite(1, 'cos(x)*y^2', 0.3),
      noise: [
        [0.3, 0.1, '0.2*y'],
        [-0.2, 0.4, 0.1],
      ],
    }),
  );
  const network = new Network(setting.model, fitNeural(setting, { width: 5, frequency: 3 }), new Random(1));
  const game = new Game(setting.model);
  const [x, t, h] = [Float64Array.of(0.7, -0.4), 0.3, 1e-4];
  const residuals = new Residuals(network, game, [{ x, t }]);
  finish(residuals.freeze(network.weights));
  const [residual] = residuals.values(network.weights);

  it('meets the terminal cost', () => expect(network.value(x, 1)).toBeCloseTo(Math.cos(0.7) * 0.16, 15));

  it('has the residual that differences give', () => {
    const v = (a, b, s = 0) => network.value(Float64Array.of(x[0] + h * a, x[1] + h * b), t + h * s);
    const p = Float64Array.of((v(1, 0) - v(-1, 0)) / (2 * h), (v(0, 1) - v(0, -1)) / (2 * h));
    let expected = (v(0, 0, 1) - v(0, 0, -1)) / (2 * h) + game.saddle(x, p, t) - 0.3 * v(0, 0);
    for (const [a, b] of [
      [0.3, -0.2],
      [0.1, 0.4],
      [-0.08, 0.1],
    ])
      expected += (v(a, b) - 2 * v(0, 0) + v(-a, -b)) / (2 * h * h);
    expect(residual).toBeCloseTo(expected, 6);
  });

  it('has the Jacobian that differences give', () => {
    const { data, cols } = finish(residuals.gram(network.weights));
    network.weights.forEach((_, k) => {
      const at = (step) => residuals.values(network.weights.map((w, j) => (j === k ? w + step : w)))[0];
      expect(data[(k + 1) * cols - 1] / residual).toBeCloseTo((at(h) - at(-h)) / (2 * h), 6);
    });
  });
});

describe('the saddle', () => {
  const pair = [within('u'), within('v')];
  const angle = { name: 'w', min: '-pi', max: 'pi', periodic: true };
  it.each([
    ['boxes', ['u + w/2', 'v'], '0', { controls: pair, disturbances: [within('w')] }, -5.5],
    [
      'a ball and an angle',
      ['u + cos(w)/10', 'v + sin(w)/10'],
      '(u^2 + v^2)/10',
      { controls: pair, controlSet: { kind: 'ball', radius: 1 }, disturbances: [angle] },
      -4.4,
    ],
    [
      'a full quadratic',
      ['u', 'v'],
      'u^2 + u*v + v^2',
      { controls: [{ name: 'u' }, { name: 'v' }] },
      -37 / 3,
    ],
    ['coupled players', ['u*(1 + w)', '0'], 'u^2', { disturbances: [within('w', 0.5)] }, -0.5625],
    ['a quartic', ['0', 'u'], 'u^4', {}, -3],
  ])('of %s is the analytic one', (_, dynamics, cost, fields, expected) => {
    const game = new Game(modelOf(typed(dynamics, cost, fields)).model);
    expect(game.saddle(new Float64Array(2), Float64Array.of(3, -4), 0)).toBeCloseTo(expected, 5);
  });
});

describe('neural policy iteration', () => {
  it('meets the Riccati solution of a typed noisy game', async () => {
    const scenario = typed(['u + w'], 'x^2 + u^2 - 2*w^2', { disturbances: [{ name: 'w' }], noise: [[0.5]] });
    const { solution } = await finishedRun(scenario, METHOD);
    const exact = Math.SQRT2 * Math.tanh(Math.SQRT1_2) + 0.5 * Math.log(Math.cosh(Math.SQRT1_2));
    expect(solution.converged).toBe(true);
    expect(solution.value(Float64Array.of(1), 0)).toBeCloseTo(exact, 2);
  });

  it('does not converge on a game whose value is infinite', async () => {
    const fields = { disturbances: [{ name: 'w' }], noise: [[0.3]], horizon: finite(3) };
    const { solution } = await finishedRun(typed(['u + w'], 'x^2 + u^2 - 0.2*w^2', fields), METHOD);
    expect(solution.converged).toBe(false);
  });

  it('comes near finite differences by the direct scheme too', async () => {
    const scenario = await loadExample('neural-game');
    const { solution } = await finishedRun(scenario, METHOD, {
      ...scenario.runs[0].options,
      scheme: 'direct',
    });
    expect(solution.metrics.error0).toBeLessThan(0.05);
    expect(solution.metrics.referenceNearStart1).toBeLessThan(-0.4);
  });

  it('doubts a start whose V is small beside that of the box', async () => {
    const fields = { controls: [{ name: 'u', min: -0.5, max: 1 }], horizon: finite(1, '(x - 1)^2') };
    const run = await finishedRun({ ...typed(['x + u'], 'x^2 + 0.1*u^2', fields), starts: [[0.4]] }, METHOD);
    const { value, cost } = run.fly(0);
    const said = /At start 1 V is off by about ([\d.]+),/.exec(run.solution.warnings.join());
    expect(Number(said[1])).toBeCloseTo(cost - value, 2);
  });

  it('says why it cannot go on', async () => {
    expect(whyNotNeural(modelOf(typed(['u'], 'u^2', { horizon: finite(1, 'abs(x)') })).model)).toMatch(
      /kink/,
    );
    expect(whyNotNeural(modelOf(typed(['u'], 'u^2', { noise: [['u']] })).model)).toMatch(
      /depend on the control/,
    );
    expect((await finishedRun(typed(['u'], 'x^2', {}), METHOD)).state().error).toMatch(
      /control can gain without limit/,
    );
  });
});
