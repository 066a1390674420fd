/**
 * Sharpens the feedback after the solve. Every interpolation blurs V, and without a discount the blur of the
 * whole path adds up, so that the controller keeps too far from steep parts of V. Here each node follows the
 * policy for many cells before it interpolates once. That gives nearly the policy's true cost, and the
 * policy that is greedy for this cost is better. The reported V stays the scheme's own.
 */
import type { Vector } from '../../model/model';
import type { Solver } from '../method';
import { feedbackOf } from './feedback';
import { canPolish } from './fit';
import { type Level, levelOf } from './level';
import { evaluatePolicy } from './multilevel';
import { Policy } from './policy';
import { scalesOf } from './scales';
import type { Scheme } from './scheme';
import type { Tracker } from './tracker';

const STEPS = 20;
/** The most cells that one step crosses. */
const STRIDE = 1;
/** The most by which the velocity may change in half a step, as a share of itself. */
const BEND = 0.1;

/** Moves x along the policy by the midpoint rule, and returns the cost paid and the discount factor. */
function follower(scheme: Scheme, controls: Vector[]): (x: Vector) => { cost: number; factor: number } {
  const { model, grid } = scheme;
  const { discount } = model.horizon;
  const longest = Math.min(0.1 * scalesOf(model).crossingTime, 0.1 / discount);
  const [first, second, middle] = [0, 1, 2].map(() => new Float64Array(grid.dimension));
  const u = new Float64Array(model.controlCount);
  const steer = (x: Vector, f: Vector): void => {
    for (let j = 0; j < u.length; j++) u[j] = grid.interpolate(controls[j], x);
    model.dynamics(x, u, 0, f);
  };
  const hasArrived = (x: Vector): boolean =>
    model.targetMargin !== undefined && scheme.isAnchored(grid.nearestNode(x));
  return (x) => {
    let [cost, time, limit] = [0, 0, longest];
    for (let step = 0; step < STEPS && grid.contains(x) && !hasArrived(x); step++) {
      steer(x, first);
      let [speed, bend] = [0, 0];
      for (let k = 0; k < x.length; k++) speed = Math.max(speed, Math.abs(first[k]) / grid.spacing[k]);
      const dt = Math.min(STRIDE / speed, limit);
      for (let k = 0; k < x.length; k++) middle[k] = x[k] + (dt / 2) * first[k];
      steer(middle, second);
      for (let k = 0; k < x.length; k++)
        bend = Math.max(bend, Math.abs(second[k] - first[k]) / grid.spacing[k]);
      limit = Math.min(longest, Math.max(scheme.step, (dt * BEND * speed) / bend || longest));
      if (dt > 3 * limit) continue;
      cost += dt * Math.exp(-discount * (time + dt / 2)) * model.runningCost(middle, u, 0);
      time += dt;
      for (let k = 0; k < x.length; k++) x[k] += dt * second[k];
    }
    return { cost, factor: Math.exp(-discount * time) };
  };
}

function* polishOnce({ scheme, values }: Level, tracker: Tracker): Solver<Level> {
  const { grid, model, bracket } = scheme;
  const feedback = feedbackOf(scheme);
  const controls = model.controls.axes.map(() => new Float64Array(grid.size));
  const x = new Float64Array(grid.dimension);
  const u = new Float64Array(model.controlCount);
  const policy = new Policy(scheme, true);
  for (let node = 0; node < grid.size; node++) {
    feedback(values, grid.point(node, x), 0, u);
    for (let j = 0; j < u.length; j++) controls[j][node] = u[j];
    bracket.moveTo(x, 0);
    if (!scheme.isAnchored(node)) policy.assign(values, node, u);
    if (tracker.isDue(50)) yield tracker.progress;
  }

  const follow = follower(scheme, controls);
  for (let node = 0; node < grid.size; node++) {
    if (scheme.isAnchored(node)) continue;
    const { cost, factor } = follow(grid.point(node, x));
    // A path that leaves the grid keeps the scheme's own step, which knows what lies beyond.
    if (cost > 0 && grid.contains(x)) policy.assignPath(node, x, cost, factor);
    if (tracker.isDue(20 * STEPS)) yield tracker.progress;
  }
  const polished = levelOf(scheme, values.slice());
  yield* evaluatePolicy(policy, polished, tracker, scheme.options.tolerance, 0);
  return polished;
}

/** The values that the feedback should be greedy for. */
export function* polish(level: Level, tracker: Tracker): Solver<Level> {
  const rounds = level.converged && canPolish(level.scheme.model) ? (level.scheme.options.polish ?? 0) : 0;
  if (rounds > 0) yield tracker.begin('sharpening the feedback', 1);
  let polished = level;
  for (let round = 0; round < rounds; round++) polished = yield* polishOnce(polished, tracker);
  return polished;
}
