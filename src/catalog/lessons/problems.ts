/** Small problems that several lessons use. */
import type { OdeProblem, RunSpec, Scenario } from '../../scenario/document';

export const LQR: RunSpec = { method: 'lqr' };
export const PONTRYAGIN: RunSpec = { method: 'pontryagin' };
export const grid = (nodes: number): RunSpec => ({
  method: 'accelerated-policy-iteration',
  options: { nodes },
});

const CART: OdeProblem = {
  kind: 'ode',
  states: [
    { name: 'x', min: -2, max: 2 },
    { name: 'v', min: -2, max: 2 },
  ],
  controls: [{ name: 'u' }],
  dynamics: ['v', 'u'],
  runningCost: 'x^2 + v^2 + u^2',
  horizon: { kind: 'infinite' },
};

export const cart: Scenario = {
  version: 1,
  title: 'Park a cart',
  problem: CART,
  runs: [LQR],
  starts: [[1, 0]],
  duration: 10,
  stage: { kind: 'mass', position: 'x' },
};

export const hurriedCart: Scenario = {
  ...cart,
  title: 'Park a cart in the least time',
  problem: {
    ...CART,
    controls: [{ name: 'u', min: -1, max: 1 }],
    runningCost: '1',
    horizon: { kind: 'target', target: 'x^2 + v^2 <= 0' },
  },
  runs: [PONTRYAGIN],
};

export const bead: Scenario = {
  version: 1,
  title: 'A bead on a wire',
  problem: { ...CART, states: [{ name: 'x', min: -3, max: 3 }], dynamics: ['u'], runningCost: 'x^2 + u^2' },
  runs: [LQR],
  starts: [[1]],
  duration: 10,
  stage: { kind: 'mass', position: 'x' },
};
