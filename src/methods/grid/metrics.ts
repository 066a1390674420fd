/** The figures that Alla, Falcone and Kalise tabulate. */
import type { Vector } from '../../model/model';
import { Grid } from '../../numerics/grid';
import type { Solver } from '../method';
import type { GridEstimate } from './estimate';
import type { Scheme } from './scheme';
import type { Tracker } from './tracker';

const MAX_EULER_STEPS = 1_000_000;

/** Errors at the nodes of the box against `exactValue`. A target problem's are also given in 1 - exp(-V). */
export function errorMetrics(
  { model, nodes, encoding }: Scheme,
  { value }: GridEstimate,
): Record<string, number> {
  const { exactValue } = model;
  if (!exactValue) return {};
  const box = new Grid(model.states, nodes);
  const cellVolume = box.spacing.reduce((a, b) => a * b);
  const norms = (transform: (value: number) => number): [max: number, l1: number] => {
    const errors = box.tabulate((x) => Math.abs(transform(value(x, 0)) - transform(exactValue(x, 0))) || 0);
    const inner = errors.reduce((sum, error, node) => sum + (box.isOnEdge(node) ? 0 : error), 0);
    return [errors.reduce((a, b) => Math.max(a, b)), cellVolume * inner];
  };
  const [maxError, l1Error] = norms((plain) => plain);
  if (!encoding.kruzhkovScale) return { maxError, l1Error };
  const [kruzhkovMaxError, kruzhkovL1Error] = norms((plain) => 1 - Math.exp(-plain));
  return { maxError, l1Error, kruzhkovMaxError, kruzhkovL1Error };
}

/** The closed-loop cost by the scheme's own Euler steps and rectangle rule; NaN if the path leaves the box. */
export function* eulerCost(
  scheme: Scheme,
  { control }: GridEstimate,
  tracker: Tracker,
  start: Vector,
  duration: number,
): Solver<number> {
  const { model, step, grid } = scheme;
  const steps = Math.round(duration / step);
  if (model.horizon.kind !== 'infinite' || model.discrete || steps > MAX_EULER_STEPS) return NaN;
  const x = start.slice();
  const f = new Float64Array(x.length);
  const u = new Float64Array(model.controlCount);
  let cost = 0;
  for (let index = 0; index < steps; index++) {
    if (!grid.contains(x)) return NaN;
    control(x, 0, u);
    cost += step * Math.exp(-model.horizon.discount * index * step) * model.runningCost(x, u, 0);
    model.dynamics(x, u, 0, f);
    for (let k = 0; k < x.length; k++) x[k] += step * f[k];
    if (tracker.isDue(100)) yield tracker.progress;
  }
  return model.sign * cost;
}
