/**
 * The shapes to which the cost is sensitive along a path. Modes that hold them give the reduced model the full
 * one's gradient; modes of the state alone can miss it entirely, the more so the shorter the window.
 */
import type { Model, Vector } from '../../../model/model';
import { addScaled, allFinite } from '../../../numerics/dense';
import { ShiftedSolver } from '../../../numerics/ode/shifted-solver';
import { onPattern, transposeSparse } from '../../../numerics/sparse';
import type { Solver } from '../../method';
import type { Path } from '../pilot';

/** −ṗ = (∂f/∂x)ᵀp − λp + ∂ℓ/∂x by implicit Euler, as fields. Nothing if that breaks down. */
export function* costatesAlong(
  model: Model,
  { times, states, controls }: Path,
): Solver<Vector[] | undefined> {
  const { derivatives, weights, horizon } = model;
  const last = controls.length;
  const jacobian = onPattern(derivatives.statePattern());
  const solver = new ShiftedSolver(transposeSparse(jacobian));
  const byControl = new Float64Array(model.controlCount);
  const costates: Vector[] = [];
  costates[last] = new Float64Array(model.stateCount);
  derivatives.terminalGradient(states[last], times[last], costates[last]);
  for (let k = last - 1; k >= 0; k--) {
    const rate = 1 / (times[k + 1] - times[k]);
    const p = (costates[k] = new Float64Array(model.stateCount));
    derivatives.costGradient(states[k], controls[k], times[k], p, byControl);
    addScaled(p, rate, costates[k + 1]);
    derivatives.stateJacobian(states[k], controls[k], times[k], jacobian.values);
    if (!solver.factor({ sparse: transposeSparse(jacobian) }, rate + horizon.discount)) return undefined;
    solver.solve(p);
    if (!allFinite(p)) return undefined;
    yield { iteration: 0, stage: 'costates' };
  }
  return costates.map((p) => p.map((value, i) => value / weights[i]));
}
