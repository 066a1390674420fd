import { expect, test } from 'vitest';
import { loadExample } from '../../catalog/examples';
import type { Scenario } from '../../scenario/document';
import { Study } from '../../study/study';
import { findPendulum } from './find-pendulum';

test.each([
  [['omega', 'sin(theta) + u'], { angle: 0, zero: 'up' }],
  [['omega', '-sin(theta) - b*omega + u'], { angle: 0, zero: 'down' }],
  [['u', 'cos(theta)'], undefined],
])('without a stage, %j is seen as %j', async (dynamics, expected) => {
  const { problem, runs } = await loadExample('pendulum');
  const { scenario, summary } = new Study({
    version: 1,
    runs,
    problem: { ...problem, dynamics },
  } as Scenario);
  expect(findPendulum(scenario, summary)).toEqual(expected);
});
