/** The control at any state, from the values at the nodes. */
import type { Vector } from '../../model/model';
import { clamp, confine } from '../../numerics/axis';
import type { Scheme } from './scheme';

export type Feedback = (values: ArrayLike<number>, x: Vector, t: number, u: Vector) => void;

export const MAX_ROUNDS = 20;

/** ∂V/∂x_k from central differences at the cell's corners; NaN at a ridge, an edge or an infinite value. */
function convexSlope({ grid, encoding }: Scheme, values: ArrayLike<number>, k: number): number {
  const [stride, count] = [grid.strides[k], grid.counts[k]];
  let slope = 0;
  for (let c = 0; c < grid.corners.length; c++) {
    const node = grid.corners[c];
    const index = grid.indexOn(k, node);
    if (!grid.axes[k].periodic && (index < 2 || index > count - 3)) return NaN;
    const below = encoding.decode(values[node + stride * (index === 0 ? count - 1 : -1)]);
    const above = encoding.decode(values[node + stride * (index === count - 1 ? 1 - count : 1)]);
    if (!(below + above >= 2 * values[node]) || below + above === Infinity) return NaN;
    slope += (grid.weights[c] * (above - below)) / (2 * grid.spacing[k]);
  }
  return slope;
}

/** Improves u to the minimiser of ℓ + ∇V·f, or leaves it where that is no strictly convex parabola. */
function smoothing(scheme: Scheme): Feedback {
  const { model, grid } = scheme;
  const [n, m] = [model.stateCount, model.controlCount];
  const inputs = new Float64Array(n * m);
  const pull = new Float64Array(m);
  const trial = new Float64Array(m);
  const costWith = (x: Vector, t: number, j: number, entry: number): number => {
    trial[j] = entry;
    return model.runningCost(x, trial, t);
  };
  return (values, x, t, u) => {
    model.derivatives.controlJacobian(x, u, t, inputs);
    grid.locate(x);
    pull.fill(0);
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < m; j++) {
        if (inputs[k * m + j] !== 0) pull[j] += inputs[k * m + j] * convexSlope(scheme, values, k);
      }
    }
    trial.set(u);
    for (let round = 0; round < (m > 1 ? MAX_ROUNDS : 1); round++) {
      for (let j = 0; j < m; j++) {
        const { min, max } = model.controls.axes[j];
        const from = trial[j];
        const [below, middle, above] = [
          costWith(x, t, j, from - 1),
          costWith(x, t, j, from),
          costWith(x, t, j, from + 1),
        ];
        const curvature = below + above - 2 * middle;
        if (!(curvature > 1e-12 * Math.abs(middle)) || Number.isNaN(pull[j])) return;
        trial[j] = clamp(from - ((above - below) / 2 + pull[j]) / curvature, min, max);
      }
    }
    u.set(trial);
  };
}

/** Beyond the grid a game is played as at its edge: the made-up V there would spur both players on without limit. */
export const seenFrom = ({ model, grid }: Scheme, x: Vector): Vector =>
  model.disturbances && !grid.contains(x) ? x.map((entry, k) => confine(grid.axes[k], entry)) : x;

export function hasSmoothFeedback({ options, encoding, model }: Scheme): boolean {
  // The gradient knows neither the opponent's reply nor where the step meets an obstacle.
  const isPlain = !model.discrete && !model.disturbances && !model.obstacle;
  return options.minimisation === 'closed-form' && !encoding.kruzhkovScale && isPlain;
}

/**
 * The bracket is minimised afresh at x: interpolating the nodes' controls would blur every switch. But where V
 * is convex, its interpolant has a crease along each grid line, in which the closed loop can get stuck.
 * There the closed form is given a continuous gradient instead.
 */
export function feedbackOf(scheme: Scheme): Feedback {
  const { bracket, search } = scheme;
  const smooth = hasSmoothFeedback(scheme) ? smoothing(scheme) : undefined;
  return (values, x, t, u) => {
    bracket.moveTo(seenFrom(scheme, x), t);
    search.minimise(values, u);
    if (smooth && scheme.grid.contains(x)) smooth(values, x, t, u);
  };
}
