import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { gridMemory, gridSeconds } from '../../grid/cost';
import type { Method } from '../../method';
import {
  branchCount,
  fitTreeOptions,
  gridOptionsFor,
  MOST_BRANCHES,
  MOST_STEPS,
  nodeBytes,
  nodeSeconds,
  treeOptions,
  type TreeOptions,
} from './options';

const MOST_STATES = 5000;
const MOST_CONTROLS = 8;

function whyNot(model: Model): string | undefined {
  const { horizon, controls, controlCount, stateCount } = model;
  if (horizon.kind !== 'finite') return 'needs a finite horizon, as the tree has a level for each time step';
  if (controlCount === 0) return 'needs a control; this problem has none';
  if (stateCount > MOST_STATES) return `takes at most ${MOST_STATES} states; this problem has ${stateCount}`;
  if (model.discrete && horizon.time > MOST_STEPS) return `takes at most ${MOST_STEPS} steps`;
  if (controls.set?.kind === 'list') {
    return branchCount(model, {}) > MOST_BRANCHES
      ? `takes a list of at most ${MOST_BRANCHES} controls`
      : undefined;
  }
  if (controlCount > MOST_CONTROLS) {
    return `branches on every combination of at most ${MOST_CONTROLS} controls; this problem has ${controlCount}`;
  }
  const free = controls.set ? undefined : controls.axes.find((axis) => !isBounded(axis));
  return free && `needs bounds on every control to choose its branches; ${free.name} lacks one`;
}

export const treeDp: Method<TreeOptions> = {
  id: 'tree-dp',
  title: 'Dynamic programming on a tree',
  family: 'Mesh-free',
  citation: 'A. Alla, M. Falcone and L. Saluzzi, SIAM J. Sci. Comput. 41 (2019).',
  explanation: {
    idea:
      'Let the dynamics build the mesh. From the start, take one step with each control, and again from every ' +
      'state reached. Nodes closer than ε merge, which turns exponential growth into polynomial growth. ' +
      'Bellman’s equation then runs backward along the branches, with nothing to interpolate.',
    equation: String.raw`V^n(x_i)=\min_{u}\left\{\Delta t\,\ell(x_i,u,t_n)+e^{-\lambda\Delta t}\,V^{n+1}\big(x_i+\Delta t\,f(x_i,u,t_n)\big)\right\}`,
    useWhen:
      'The horizon is short, a few control values will do, and you want the global optimum from one start, even with a thousand states.',
    failsWhen:
      'The horizon is long, or the controls reach many independent directions: the tree outgrows its budget. It gives no feedback for other states.',
  },
  predictionName: 'Value on the tree',
  extensions: ['discrete'],
  openLoop: true,
  options: treeOptions,
  whyNot,
  suitability: () => ({ rank: 0, reason: 'searches all sequences of a few control values from each start' }),
  fitOptions: fitTreeOptions,
  memory(setting, options) {
    const tree = options.maxNodes * nodeBytes(setting.model, options);
    const grid = options.gridNodes ? gridMemory(setting, gridOptionsFor(setting, options)).bytes : 0;
    return { bytes: tree + grid, option: grid > tree ? 'gridNodes' : 'maxNodes' };
  },
  seconds: (setting, options) =>
    setting.starts.length * options.maxNodes * nodeSeconds(setting.model, options) +
    (options.gridNodes ? gridSeconds(setting, gridOptionsFor(setting, options), 'value-iteration') : 0),
  load: async () => (await import('./solve')).solve,
};
