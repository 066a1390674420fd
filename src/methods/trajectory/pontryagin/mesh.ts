/** The mesh, the scheme and the scales that suit a guessed path. */
import type { Model, Vector } from '../../../model/model';
import { displacement, isBounded } from '../../../numerics/axis';
import { maxNorm } from '../../../numerics/dense';
import { onPattern, sparseRowSumNorm } from '../../../numerics/sparse';
import { type Rule, RULES } from '../interval';
import type { Scales } from '../penalties';
import type { Plant } from '../plant';
import { type Curve, segmentAt } from './route';

export const endOf = ({ times }: Curve): number => times[times.length - 1];

/** Half of the intervals go where the path moves, and the rest by time alone, a little denser at the start. */
export function meshFor(model: Model, curve: Curve, scales: Scales, count: number): Float64Array {
  const end = endOf(curve);
  if (model.discrete) return new Float64Array(Math.ceil(end) + 1).map((_, k) => k);
  const times = Array.from(curve.times);
  const [states, controls] = [times.map(curve.stateAt), times.map(curve.controlAt)];
  const change = (rows: Vector[], k: number, sizes: Vector, axes: Model['states']): number =>
    maxNorm(rows[k].map((value, i) => displacement(axes[i], rows[k - 1][i], value) / sizes[i]));
  const activity = [0];
  for (let k = 1; k < times.length; k++) {
    const moved =
      change(states, k, scales.states, model.states) +
      change(controls, k, scales.controls, model.controls.axes);
    const fading = Math.exp((-model.horizon.discount * times[k]) / 5);
    activity[k] = activity[k - 1] + (fading * (times[k] - times[k - 1]) ** 0.55 * moved ** 0.45 || 0);
  }
  const progress = times.map(
    (t, k) => 0.3 * (t / end) + 0.15 * Math.sqrt(t / end) + 0.55 * (activity[k] / activity.at(-1)! || 0),
  );
  return new Float64Array(count + 1).map((_, j) => {
    const wanted = (progress.at(-1)! * j) / count;
    const k = segmentAt(progress, wanted);
    return j === count
      ? end
      : times[k] + ((wanted - progress[k]) / (progress[k + 1] - progress[k])) * (times[k + 1] - times[k]);
  });
}

export function scalesOf(model: Model, curve: Curve, cost: number): Scales {
  const samples = Array.from(curve.times);
  const peaks = (rows: Vector[]): Vector =>
    rows.reduce(
      (peak, row) => peak.map((value, i) => Math.max(value, Math.abs(row[i]))),
      rows[0].map(Math.abs),
    );
  const [states, controls] = [peaks(samples.map(curve.stateAt)), peaks(samples.map(curve.controlAt))];
  const [reach, effort] = [maxNorm(states) || 1, maxNorm(controls) || 1];
  return {
    states: states.map((peak) => (model.field || peak < 1e-6 * reach ? reach : Math.max(peak, 0.05 * reach))),
    controls: controls.map((peak, j) => {
      const axis = model.controls.axes[j];
      const own = model.field || peak < 1e-3 * effort ? effort : peak;
      return isBounded(axis) ? Math.max(Math.min(own, axis.max - axis.min), (axis.max - axis.min) / 20) : own;
    }),
    cost: (Number.isFinite(cost) && Math.abs(cost)) || 1,
  };
}

/** Explicit steps, unless one would be too long for the fastest motion along the path. */
export function ruleFor(plant: Plant, curve: Curve, mesh: Float64Array): Rule {
  const { model } = plant;
  if (model.discrete) return RULES.discrete;
  const jacobian = onPattern(model.derivatives.statePattern());
  const stiff = mesh.subarray(1).some((t, k) => {
    model.derivatives.stateJacobian(plant.locate(curve.stateAt(t)), curve.controlAt(t), t, jacobian.values);
    return (t - mesh[k]) * sparseRowSumNorm(jacobian) > 5;
  });
  return stiff ? RULES.stiff : RULES.explicit;
}
