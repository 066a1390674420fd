import { modelOf } from './models';

const horizon = { kind: 'infinite' };
const settingOf = (problem, start, duration) =>
  modelOf({ version: 1, problem, runs: [{ method: 'uncontrolled' }], starts: [start], duration });

/** States x, y, … in [-5, 5] and one free control u, unless `fields` says otherwise. */
export function odeSetting(dynamics, runningCost, start, fields = {}, duration = 20) {
  const states = dynamics.map((_, i) => ({ name: 'xyz'[i], min: -5, max: 5 }));
  const problem = { kind: 'ode', states, controls: [{ name: 'u' }], dynamics, runningCost, horizon };
  return settingOf({ ...problem, ...fields }, start, duration);
}

/** A field y on [0, 1] whose ends are held at the two `ends`. */
export function rodSetting(
  dynamics,
  runningCost,
  start,
  { nodes = 51, ends = ['0', '0'], ...fields },
  duration = 10,
) {
  const space = [{ name: 'x', min: 0, max: 1, nodes }];
  const edges = { x: ends.map((value) => ({ kind: 'dirichlet', value })) };
  const problem = {
    kind: 'pde',
    field: 'y',
    space,
    edges,
    controls: [{ name: 'u' }],
    dynamics,
    runningCost,
    horizon,
  };
  return settingOf({ ...problem, ...fields }, start, duration);
}

/** The scenario of `odeSetting`, with one run. */
export function odeScenario(
  dynamics,
  runningCost,
  start,
  fields = {},
  duration = 20,
  run = { method: 'lqr' },
) {
  const states = dynamics.map((_, i) => ({ name: 'xyz'[i], min: -5, max: 5 }));
  const problem = {
    kind: 'ode',
    states,
    controls: [{ name: 'u' }],
    dynamics,
    runningCost,
    horizon,
    ...fields,
  };
  return { version: 1, problem, runs: [run], starts: [start], duration };
}
