import { expect, it } from 'vitest';
import { relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { findEquilibrium } from '../../../model/equilibrium';
import { lineariseDynamics } from '../../../model/linearise';
import { quadraticForm } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import { polesOf } from '../../../numerics/riccati/modes';
import { finish } from '../../../numerics/sliced-product';
import { toDense } from '../../../numerics/sparse';
import { Study } from '../../../study/study';
import { Members } from './members';
import { partition } from './partition';
import { randomStates } from './random-states';
import { placeNodes } from './spread';

async function settingOf(id, nodes, parameters = {}) {
  const scenario = await loadExample(id);
  for (const axis of scenario.problem.space) axis.nodes = nodes;
  Object.assign(scenario.problem.parameters, parameters);
  return new Study({ ...scenario, starts: ['sin(pi*x1)*sin(pi*x2)'] }).setting;
}

it('lowers the Riccati residual of Test 1 as an independent computation does', async () => {
  const setting = await settingOf('parametric-whirl-paper', 16);
  const members = new Members(setting, setting.family.parameters);
  const found = [];
  finish(
    partition(members, { modes: 4, basisTolerance: 0.08, depth: 0 }, function* ({ indicators }) {
      yield found.push(...indicators);
    }),
  );
  expect(found).toHaveLength(4);
  [0.61, 0.34, 0.18, 0.14].forEach((value, k) => expect(relativeError(found[k], value)).toBeLessThan(0.05));

  const member = members.at([0.08, 3]);
  const start = setting.starts[0].map((value, i) => value * member.roots[i]);
  expect(quadraticForm(finish(member.riccati()).X, start)).toBeCloseTo(0.551, 2);
});

it('has the leading eigenvalue −6.419 in Test 2, before the reaction', async () => {
  const { model } = await settingOf('parametric-cubic-paper', 21, { mu: 0 });
  const { A } = lineariseDynamics(model, findEquilibrium(model));
  expect(polesOf(toDense(A), false)[0].re).toBeCloseTo(-6.419, 2);
});

it('draws fields with the covariance asked for', async () => {
  const { model } = await settingOf('parametric-cubic', 5);
  const distribution = { variance: 0.45, roughness: 5, envelope: 'bubble' };
  const states = randomStates(model, distribution, 4000, new Random(1));
  const covariance = (i, j) => states.reduce((sum, y) => sum + y[i] * y[j], 0) / states.length;
  // State 4 lies in the middle, and state 0 a quarter away along both axes.
  expect(relativeError(covariance(4, 4), 0.45)).toBeLessThan(0.06);
  expect(relativeError(covariance(4, 0), 0.45 * 0.75 ** 2 * Math.exp(-5 / 8))).toBeLessThan(0.1);
});

it('puts nodes at the quantiles, and one at 0 whatever the mean', () => {
  const quartiles = placeNodes({ mean: 0, deviation: 2, min: -12, max: 12 }, 5, 'quantile');
  [-12, -1.349, 0, 1.349, 12].forEach((node, k) => expect(quartiles[k]).toBeCloseTo(node, 3));
  const shifted = Array.from(placeNodes({ mean: -3, deviation: 1, min: -7, max: 1 }, 9, 'quantile'));
  expect(shifted.slice(-2)).toEqual([0, 1]);
  expect(shifted).toEqual(shifted.toSorted((a, b) => a - b));
});
