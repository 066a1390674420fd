/** From options to nodes, control samples and a time step. */
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { controlSamples, median, scalesOf } from '../../grid/scales';
import type { Solver, Task } from '../../method';
import { regularNodes, scatteredNodes } from './box-nodes';
import { meanWidth } from './cloud';
import { fillsBox, type ShepardOptions } from './options';
import { pathNodes, sizeAndSpeed } from './path-nodes';
import { Scheme } from './scheme';
import { nearThinTarget, withTargetNode } from './target';

/** Every step smooths V once, so long steps are more accurate, until they leap over a target. */
const SPACINGS_PER_STEP = { discounted: 4, target: 2, thinTarget: 1, euler: 1 };
/** The most that one step may discount, as λΔt. */
const MOST_DECAY = 0.2;

export function sampledControls(model: Model, perControl: number): Vector[] {
  const { axes } = model.controls;
  const rest = restControl(model.controls);
  // Near the edge of the box, a control without bounds goes beyond where it first becomes dear.
  const box = !fillsBox(model)
    ? axes
    : scalesOf(model).controlBox.map((axis, j) => ({
        ...axis,
        min: Math.max(axes[j].min, rest[j] + 2 * (axis.min - rest[j])),
        max: Math.min(axes[j].max, rest[j] + 2 * (axis.max - rest[j])),
      }));
  return controlSamples(
    model,
    box,
    axes.map(() => perControl),
  );
}

function stepInBox(model: Model, spacing: number, kind: keyof typeof SPACINGS_PER_STEP): number {
  const { speeds, stiffness, crossingTime } = scalesOf(model);
  const speed = meanWidth(model) * median(speeds.map((row) => Math.max(...row)));
  // On fine nodes a short step would feel the ripple of the average between them.
  const least = kind === 'discounted' ? meanWidth(model) / speed / 24 : 0;
  const step = Math.min(
    Math.max(least, (SPACINGS_PER_STEP[kind] * spacing) / speed),
    crossingTime / 4,
    MOST_DECAY / model.horizon.discount,
  );
  // Shortening a step a little is cheaper than integrating it adaptively.
  return stiffness * step < 3 ? Math.min(step, 0.9 / stiffness) : step;
}

export function* layOut({
  model,
  starts,
  duration,
  seed,
  options,
}: Task<ShepardOptions>): Solver<{ scheme: Scheme; constantCosts: number[] }> {
  const isEuler = options.scheme === 'euler';
  if (options.layout !== 'dynamics') {
    const nodes =
      options.layout === 'regular'
        ? regularNodes(model, options.nodes!)
        : yield* scatteredNodes(model, options.nodes!, seed);
    const cloud = withTargetNode(model, nodes);
    const goal = !model.targetMargin ? 'discounted' : nearThinTarget(model, cloud) ? 'thinTarget' : 'target';
    const step = options.step ?? stepInBox(model, cloud.spacing, isEuler ? 'euler' : goal);
    return { scheme: new Scheme(model, cloud, step, isEuler), constantCosts: [] };
  }
  const seeds = starts.slice(0, options.seeds);
  const controls = sampledControls(model, options.seedControls!);
  const [size, speed] = sizeAndSpeed(model, seeds, controls);
  const natural = clamp(size / speed / 8 || Infinity, duration / 150, duration / 50);
  const step = options.step ?? Math.min(natural, MOST_DECAY / model.horizon.discount);
  const { cloud, constantCosts } = yield* pathNodes(model, {
    seeds,
    controls,
    interval: options.seedStep ?? step,
    duration,
  });
  const scheme = new Scheme(model, withTargetNode(model, cloud), step, isEuler);
  return { scheme, constantCosts: scheme.hasTarget ? [] : constantCosts };
}
