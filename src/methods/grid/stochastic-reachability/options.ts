import { z } from 'zod';
import type { Expr } from '../../../formula/tree';
import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { InputError } from '../../../scenario/input-error';
import { isInequality } from '../../../scenario/resolve-common';
import type { Setting } from '../../method';
import { checkLength, product } from '../fit';
import { gridOptions, perAxis } from '../options';
import { median, probePoints, scalesOf } from '../scales';
import { noiseUsesControl } from '../uncertainty';

export const reachOptions = gridOptions.pick({ nodes: true, controls: true }).extend({
  steps: z.number().int().min(2).max(100_000).optional().meta({
    title: 'Time steps',
    description: 'Refine them together with the nodes: shorter steps alone blur the answer.',
  }),
  drift: z.enum(['heun', 'euler']).optional().meta({
    title: 'Drift rule',
    description: '"euler" is the rule as printed, which drifts outward on a rotating flow.',
  }),
  indicators: z.enum(['cell-fractions', 'nodal']).optional().meta({
    title: 'Sets on the grid',
    description: 'A node counts by the share of its cell that lies in a set, or by its own place alone.',
  }),
  betweenSteps: z.boolean().optional().meta({
    title: 'Count hits between steps',
    description:
      'Widen the obstacle to make up for hits that a test at the step times misses. The paper does not.',
  }),
  ramp: z.number().min(0).optional().meta({
    title: 'Ramp ε',
    description: 'Above 0, target and safe set fade in over this distance, which gives a cautious answer.',
  }),
  layers: z.number().int().min(1).max(100).optional().meta({
    title: 'Layers',
    description: 'With a ramp: levels of the further state that remembers the closest call so far.',
  }),
  confidence: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .meta({
      title: 'Confidence ρ',
      description: 'The reachable set holds the states whose chance is above this.',
      slider: { min: 0.02, max: 0.98 },
    }),
  paths: z.number().int().min(10).max(1_000_000).optional().meta({
    title: 'Monte Carlo paths',
    description: 'Flown from each start, to check the chance.',
  }),
});

export type ReachOptions = Required<z.infer<typeof reachOptions>>;

const NODES = [801, 161, 31];
const MAX_SAMPLES = 10_000;

/** The inequality whose truth is the reward at the end. */
export function goalOf({ endFormulas, sign }: Model): Expr | undefined {
  const cost = endFormulas?.terminalCost;
  const isReward = sign < 0 && cost?.kind === 'apply' && cost.operator === 'negate';
  return isReward && isInequality(cost.args[0]) ? cost.args[0] : undefined;
}

export function whyNotReach(model: Model): string | undefined {
  const { horizon, obstacle, boundary, controls } = model;
  if (!model.noise || horizon.kind !== 'finite' || !goalOf(model)) {
    return 'needs noise, a finite horizon, and an inequality such as x^2 < 1 as the terminal reward to maximise';
  }
  if (model.stateCount > NODES.length || !model.states.every(isBounded)) {
    return `needs a box of at most ${NODES.length} states to lay its grid on`;
  }
  if (controls.axes.length > 6 || (!controls.set && !controls.axes.every(isBounded))) {
    return 'needs at most 6 controls, all with bounds';
  }
  const running = model.formulas?.runningCost;
  if (running?.kind !== 'number' || running.value !== 0 || horizon.discount > 0) {
    return 'computes a probability, so it needs a running cost of 0 and no discount';
  }
  const points = probePoints(model.states);
  if (obstacle && points.some((x) => obstacle.cost?.(x) !== 0))
    return 'needs 0 as the reward for hitting the obstacle';
  const paysNothing =
    boundary.kind === 'value' &&
    points.every((x, i) => boundary.cost(x, (horizon.time * i) / points.length) === 0);
  return boundary.kind === 'window' || paysNothing ? undefined : 'needs 0 as the reward for leaving the box';
}

function fitSteps(model: Model, nodes: number[]): number {
  const { speeds, stiffness, diffusion } = scalesOf(model);
  const { time } = model.horizon;
  const cellSpeed = median(speeds.map((row) => Math.max(...row.map((speed, k) => speed * nodes[k]))));
  // With fewer steps the feet of the noise form a lattice that shows in the answer.
  const spread = Math.max(
    ...diffusion.map((rate, k) => nodes[k] * Math.sqrt(model.noise!.count * time * rate)),
  );
  return Math.ceil(Math.min(1000, Math.max(40, 8 * time * stiffness, (time * cellSpeed) / 6, 2.5 * spread)));
}

export function fitReachOptions({ model }: Setting, given: Partial<ReachOptions>): ReachOptions {
  const nodes = given.nodes ?? NODES[model.stateCount - 1];
  checkLength('nodes', nodes, model.stateCount, 'state');
  const cornersSuffice = model.traits.controlAffine && !model.controls.set && !noiseUsesControl(model);
  const controls = given.controls ?? (cornersSuffice ? 2 : ([9, 5][model.controlCount - 1] ?? 3));
  checkLength('controls', controls, model.controlCount, 'control');
  if (product(perAxis(controls, model.controlCount)) > MAX_SAMPLES) {
    throw InputError.at(['controls'], `makes more than ${MAX_SAMPLES} control samples. Try fewer.`);
  }
  return {
    nodes,
    controls,
    steps: given.steps ?? fitSteps(model, perAxis(nodes, model.stateCount)),
    drift: given.drift ?? 'heun',
    indicators: given.indicators ?? 'cell-fractions',
    betweenSteps: given.betweenSteps ?? true,
    ramp: given.ramp ?? 0,
    layers: given.layers ?? 10,
    confidence: given.confidence ?? 0.4,
    paths: given.paths ?? 2000,
  };
}
