import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { scalesOf, usesKruzhkov } from '../../grid/scales';
import type { Method, Setting } from '../../method';
import {
  controlValues,
  fillsBox,
  fitShepardOptions,
  MOST_BOX_STATES,
  nodeCount,
  shepardOptions,
  type ShepardOptions,
} from './options';

const MOST_STATES = 20_000;
const MOST_CONTROLS = 2;
/** Per crossing of the box. Smoothing costs a little in every step, which adds up to a multiple of 1/λ. */
const LEAST_DISCOUNT = 0.04;

function whyNotAlongPaths({ horizon, states, stateCount, controls }: Model): string | undefined {
  const small = `a box of at most ${MOST_BOX_STATES} states`;
  if (stateCount > MOST_STATES) return `takes at most ${MOST_STATES} states; this problem has ${stateCount}`;
  if (horizon.kind === 'target')
    return `reaches a target only in ${small}, as constant controls seldom hit one`;
  if (states.some(({ periodic }) => periodic)) return `takes periodic states only in ${small}`;
  const free = controls.set ? undefined : controls.axes.find((axis) => !isBounded(axis));
  return free && `needs bounds on every control to lay its nodes along constant ones; ${free.name} lacks one`;
}

function whyNot(model: Model): string | undefined {
  const { horizon, traits, controlCount, boundary } = model;
  if (horizon.kind === 'finite')
    return 'needs a discounted infinite horizon or a target; this horizon is finite';
  if (traits.dynamicsUseTime || traits.costUsesTime) return 'needs formulas free of t';
  if (controlCount === 0 || controlCount > MOST_CONTROLS)
    return `takes one or two controls; this problem has ${controlCount}`;
  if (horizon.kind === 'infinite' && horizon.discount === 0) {
    return 'needs a discount, without which the error of averaging adds up for ever';
  }
  if (horizon.kind === 'infinite' && boundary.kind === 'constraint') {
    return 'cannot keep the state in the box for ever, as its averages blur the edge of what is feasible';
  }
  if (!fillsBox(model)) return whyNotAlongPaths(model);
  if (horizon.kind === 'target') {
    return usesKruzhkov(model)
      ? undefined
      : 'reaches a target only with a positive running cost and no discount';
  }
  return horizon.discount * scalesOf(model).crossingTime < LEAST_DISCOUNT
    ? 'needs a stronger discount; with this one the error of averaging adds up for too long'
    : undefined;
}

/** Roughly. Along paths the nodes crowd, and about half survive thinning. */
function weightCount(setting: Setting, options: ShepardOptions): number {
  const { model } = setting;
  const nodes = nodeCount(setting, options);
  const radius = 1 / Math.min(...[options.shape].flat());
  const perRow = options.layout === 'dynamics' ? 30 * radius : 1 + (2 * radius) ** model.stateCount * 0.8;
  return nodes * controlValues(model, options.controls) * Math.min(nodes, perRow);
}

export const shepard: Method<ShepardOptions> = {
  id: 'shepard',
  title: 'Shepard’s mesh-free method',
  family: 'Mesh-free',
  citation: 'A. Alla, H. Oliveira and G. Santin, "HJB-RBF based approach for the control of PDEs", 2021.',
  explanation: {
    idea:
      'Value iteration needs no grid, only a rule that averages nearby values. Shepard’s rule weighs the nodes ' +
      'within a radius h/θ by their distance, so the nodes may lie anywhere: for a PDE, along the paths that ' +
      'constant controls take from the starts.',
    equation: String.raw`V_j=\min_u\left\{\Delta t\,\ell(x_j,u)+e^{-\lambda\Delta t}S[V]\big(x_j+\Delta t\,f(x_j,u)\big)\right\},\quad S[V](z)=\frac{\sum_i\varphi(\theta|z-x_i|/h)\,V_i}{\sum_i\varphi(\theta|z-x_i|/h)}`,
    useWhen:
      'The cost is discounted, and the states that matter lie near a thin set, however many there are.',
    failsWhen:
      'The best path goes where no constant control does, so that it leaves the nodes. Averaging also blurs V, which is less accurate than the cost of its feedback.',
  },
  residualName: 'largest change of V',
  extensions: [],
  options: shepardOptions,
  whyNot,
  suitability: () => ({ rank: 0, reason: 'runs value iteration on nodes that need no grid' }),
  fitOptions: fitShepardOptions,
  memory(setting, options) {
    const { model } = setting;
    const perNode =
      8 * model.stateCount + 200 + controlValues(model, options.controls) * (fillsBox(model) ? 80 : 200);
    return {
      bytes: nodeCount(setting, options) * perNode + 20 * weightCount(setting, options),
      option: options.layout === 'dynamics' ? 'seedControls' : 'nodes',
    };
  },
  seconds: (setting, options) =>
    3e-7 * weightCount(setting, options) * [options.shape].flat().length +
    4e-6 * nodeCount(setting, options) * setting.model.stateCount,
  load: async () => (await import('./solve')).solve,
};
