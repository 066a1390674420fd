/** Whether a closed loop did what its problem asks. A small discounted cost alone does not show that. */
import { findEquilibrium, stateDistance } from '../model/equilibrium';
import { expandSplitCost, splitCostScale } from '../model/cost-factor';
import type { Model, Vector } from '../model/model';
import { maxNorm } from '../numerics/dense';
import type { Trajectory } from './results';

const restStates = new WeakMap<Model, Vector | undefined>();

function searchRestState(model: Model): Vector | undefined {
  const { horizon, traits } = model;
  if (horizon.kind !== 'infinite' || traits.dynamicsUseTime || traits.costUsesTime) return undefined;
  const equilibrium = findEquilibrium(model);
  if (!equilibrium) return undefined;
  const cost = expandSplitCost(model, equilibrium);
  const isFlat = Math.max(maxNorm(cost.q), maxNorm(cost.r)) <= 1e-6 * splitCostScale(cost);
  // A constant cost, as of an exit time, is flat everywhere.
  return isFlat && traits.costDegree > 0 ? equilibrium.state : undefined;
}

/** The equilibrium of a regulation problem: one whose running cost is stationary there. */
export function restState(model: Model): Vector | undefined {
  if (!restStates.has(model)) restStates.set(model, searchRestState(model));
  return restStates.get(model);
}

/** The largest of some measure of the state between two shares of a trajectory's duration. */
export function largestOver(
  { times, states, finalState: { length: n } }: Trajectory,
  [from, to]: [number, number],
  measure: (x: Vector) => number,
): number {
  const end = times[times.length - 1];
  return times.reduce(
    (largest, t, row) =>
      t >= from * end && t <= to * end
        ? Math.max(largest, measure(states.subarray(row * n, (row + 1) * n)))
        : largest,
    0,
  );
}

export const narrowestSide = ({ states }: Model): number =>
  states.reduce((least, { min, max }) => Math.min(least, max - min), Infinity);

/** `done`: it ran its course on a problem with no target or equilibrium. `undecided`: it is still closing in. */
export type Attainment = 'reached' | 'done' | 'undecided' | 'missed' | 'broke';

export function attainment(model: Model, trajectory: Trajectory): Attainment {
  const { outcome, finalState, controls } = trajectory;
  if (outcome === 'diverged' || outcome === 'infeasible') return 'broke';
  if (model.horizon.kind === 'target') return outcome === 'target' ? 'reached' : 'missed';
  const rest = restState(model);
  if (!rest) return outcome === 'truncated' ? 'undecided' : 'done';
  if (outcome === 'exit') return 'missed';

  const distance = (x: Vector): number => stateDistance(model, rest, x);
  const farthest = largestOver(trajectory, [0, 1], distance);
  const late = largestOver(trajectory, [0.8, 1], distance);
  const side = narrowestSide(model);
  if (late <= Math.max(0.1 * farthest, side < Infinity ? 0.02 * side : 0)) return 'reached';

  // Another rest point may cost as little as the one that the search found.
  const u = controls.subarray(controls.length - model.controlCount);
  const excess = (x: Vector): number => model.runningCost(x, u, 0) - model.runningCost(rest, u, 0);
  const moved = largestOver(trajectory, [0.8, 1], (x) => stateDistance(model, finalState, x));
  if (moved <= 0.01 * farthest && excess(finalState) <= 1e-3 * largestOver(trajectory, [0, 1], excess)) {
    return 'reached';
  }
  return late < 0.9 * largestOver(trajectory, [0.5, 0.8], distance) ? 'undecided' : 'missed';
}
