import { expect, test } from 'vitest';
import { modelOf } from '../../tests/support/models';
import { compileVector } from './compile';
import { formulasOf } from './symbolic';

const rod = (fields) => ({
  version: 1,
  problem: {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 7 }],
    edges: {
      x: [
        { kind: 'dirichlet', value: 'u' },
        { kind: 'neumann', value: '0.3' },
      ],
    },
    controls: [{ name: 'u' }],
    disturbances: [{ name: 'w' }],
    dynamics: '0.1*y_xx - y*y_x + sin(x*y) + w*y + integral(y)',
    runningCost: 'integral((y - x)^2) + u^2 - 4*w^2',
    horizon: { kind: 'infinite' },
    ...fields,
  },
  runs: [{ method: 'uncontrolled' }],
  starts: ['x*(1 - x) - 0.1'],
});

test.each(['central', 'upwind', 'elements'])(
  'a game written out for the %s scheme is the same game',
  (scheme) => {
    const edges = {
      x: [
        { kind: 'dirichlet', value: '0' },
        { kind: 'neumann', value: 'u' },
      ],
    };
    const { model, starts } = modelOf(rod({ scheme, ...(scheme === 'elements' && { edges }) }));
    const { dynamics, runningCost } = formulasOf(model);
    const point = [starts[0], Float64Array.of(0.4), Float64Array.of(-0.7), 0];
    const [written, own] = [0, 1].map(() => new Float64Array(model.stateCount + 1));
    compileVector('x, u, w, t', [...dynamics, runningCost])(...point, written);
    model.disturbances.dynamics(...point, own);
    own[model.stateCount] = model.disturbances.runningCost(...point);
    own.forEach((value, i) => expect(written[i]).toBeCloseTo(value, 11));
  },
);
