import { expect, test } from 'vitest';
import { resolveScenario } from '../../scenario/resolve';
import { withValue } from '../state/edit';
import { stagingOf } from '../stage/staging';
import { addFamily, withStartAt } from './families';
import { rename } from './rename';

const plain = {
  version: 1,
  problem: {
    kind: 'ode',
    states: [{ name: 'x', min: -1, max: 1 }],
    controls: [{ name: 'u' }],
    dynamics: ['u'],
    runningCost: 'x^2 + u^2',
    horizon: { kind: 'infinite' },
  },
  runs: [{ method: 'lqr' }],
  starts: [[1]],
};
const herd = withValue(addFamily(plain, 'state'), ['problem', 'dynamics', 1], 'x - y[i] + sum(j, y_j)/N');

test('a new family can be renamed, and is staged as a flock', () => {
  const renamed = rename(herd, ['problem', 'states', 1, 'name'], 'z');
  expect(renamed.problem.dynamics[1]).toBe('x - z[i] + sum(j, z[j])/N');
  const { spec, cast } = stagingOf(renamed);
  expect(spec).toEqual({ kind: 'flock', x: 'i', y: 'z[i]' });
  expect(cast.agents).toHaveLength(3);
});

test('a dragged start still fits when the count changes', () => {
  const dragged = [
    [1, -0.5, 0, 0],
    [1, -0.5, 0.25, 0],
    [0.5, 0.75, 0.25, 0],
  ].reduce((scenario, point) => withStartAt(scenario, 0, point), herd);
  const grown = withValue(dragged, ['problem', 'parameters', 'N'], 4);
  expect(resolveScenario(grown).problem.starts).toEqual([[0.5, 0.75, 0.25, 0, 0]]);
  expect(dragged.starts[0][1].match(/==/g)).toHaveLength(2);
});
