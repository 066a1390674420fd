/** The paper's Algorithm 2: where the reduced coordinates go, and nodes to match. */
import { ClosedLoop, type Feedback } from '../../../model/closed-loop';
import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { applyMatrix, maxNorm, shift } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Integration } from '../../../numerics/ode/integration';
import { polesOf } from '../../../numerics/riccati/modes';
import type { Solver } from '../../method';
import type { Member } from './members';
import type { ParametricOptions } from './options';

export const SNAPSHOTS = 20;
/** A path that has grown this much is lost, and would stretch the grid for nothing. */
const MOST_GROWTH = 10;
const BINS = 30;
/** Paths from the scenario's starts keep this share of their range from the walls. */
const MARGIN = 0.4;
const NARROWEST = 0.3;
const DENSITY_CELLS = 2000;

/** A Gaussian fitted to one coordinate, cut off at the walls. */
export interface Spread {
  mean: number;
  deviation: number;
  min: number;
  max: number;
  /** The density of the snapshots in equal bins between the walls. */
  histogram: number[];
}

/** u = rest − gain · (x − rest), from a gain for the states times `roots`; without a gain, no control. */
export function linearFeedback({ rest, roots }: Member, scaled?: Matrix): Feedback {
  if (!scaled) return (_x, _t, u) => u.set(rest.control);
  const gain = { ...scaled, data: scaled.data.map((value, k) => value * roots[k % roots.length]) };
  const atRest = new Float64Array(gain.rows);
  applyMatrix(gain, rest.state, atRest);
  const feedback: Feedback = (x, _t, u) => {
    applyMatrix(gain, x, u);
    for (let j = 0; j < u.length; j++) u[j] = rest.control[j] + atRest[j] - u[j];
  };
  return Object.assign(feedback, { gain });
}

export function decaysAlone({ model, equation }: Member): boolean {
  return polesOf(shift(equation().A, model.horizon.discount / 2), false)[0].re < 0;
}

/** Evenly timed states of the path from `start`. */
export function* snapshots(
  { model, rest }: Member,
  start: Vector,
  feedback: Feedback,
  end: number,
): Solver<Vector[]> {
  const displaced = (x: Vector): Vector => x.map((value, i) => value - rest.state[i]);
  const states = [start];
  if (end === 0) return states;
  const ceiling = MOST_GROWTH * maxNorm(displaced(start));
  const loop = new ClosedLoop(model, feedback, { withCost: false });
  if (!feedback.gain) loop.hold(0, start);
  const run = new Integration(loop, start, 0, { tolerance: 1e-2, maxStep: end / 5, maxSteps: 2000 });
  const x = new Float64Array(start.length);
  // A quick transient passes between two snapshots, so the steps before the first are kept too.
  for (let k = 1, steps = 1; k <= SNAPSHOTS && !run.step(end); steps++) {
    if (!(maxNorm(displaced(run.state)) <= ceiling)) return states.slice(0, 1);
    for (; k <= SNAPSHOTS && (end * k) / SNAPSHOTS <= run.time * (1 + 1e-12); k++) {
      run.interpolate(Math.min(run.time, (end * k) / SNAPSHOTS), x);
      states.push(x.slice());
    }
    if (k === 1 && feedback.gain) states.push(run.state.slice());
    if (steps % 10 === 0) yield { iteration: 0 };
  }
  yield { iteration: 0 };
  return states;
}

/** Random states leave their tails outside the walls. A few given paths must lie inside whole. */
export function fitSpreads(
  points: Vector[],
  { reach, variance }: Pick<ParametricOptions, 'reach' | 'variance'>,
): Spread[] {
  const coordinates = Array.from(points[0], (_, k) => Float64Array.from(points, (point) => point[k]));
  const widest = Math.max(...coordinates.map(maxNorm)) || 1;
  return coordinates.map((values) => {
    const average = (of: (value: number) => number): number =>
      values.reduce((sum, value) => sum + of(value), 0) / values.length;
    let mean = average((value) => value);
    let deviation = Math.max(Math.sqrt(average((value) => (value - mean) ** 2)), 1e-3 * widest);
    if (variance === undefined) {
      // Both signs of a start are likely, and with them the mean is 0.
      mean = 0;
      deviation = ((1 + MARGIN) * Math.max(maxNorm(values), NARROWEST * widest)) / reach;
    }
    const min = Math.min(mean - reach * deviation, -deviation / 2);
    const max = Math.max(mean + reach * deviation, deviation / 2);
    const histogram: number[] = Array(BINS).fill(0);
    for (const value of values) {
      const bin = Math.floor((BINS * (value - min)) / (max - min));
      if (bin >= 0 && bin < BINS) histogram[bin] += BINS / (max - min) / values.length;
    }
    return { mean, deviation, min, max, histogram };
  });
}

export const gaussian = ({ mean, deviation }: Spread, x: number): number =>
  Math.exp(-(((x - mean) / deviation) ** 2) / 2) / (deviation * Math.sqrt(2 * Math.PI));

/** One node is 0, and on each side of it neighbours have equal probability, or equal distance, between them. */
export function placeNodes(spread: Spread, count: number, spacing: ParametricOptions['spacing']): Vector {
  const [below, above] = [spread.min, spread.max].map((wall) => {
    const width = wall / DENSITY_CELLS;
    const mass = [0];
    for (let i = 0; i < DENSITY_CELLS; i++) {
      mass.push(
        mass[i] + Math.abs(width) * (spacing === 'uniform' ? 1 : gaussian(spread, (i + 0.5) * width)),
      );
    }
    return { width, mass, total: mass[DENSITY_CELLS] };
  });
  const side = ({ width, mass, total }: typeof below, cells: number): number[] => {
    let i = 0;
    return Array.from(linspace(0, total, cells + 1).subarray(1), (wanted) => {
      while (i < DENSITY_CELLS - 1 && mass[i + 1] < wanted) i++;
      return width * (wanted === total ? DENSITY_CELLS : i + (wanted - mass[i]) / (mass[i + 1] - mass[i]));
    });
  };
  const lower = Math.min(
    count - 2,
    Math.max(1, Math.round(((count - 1) * below.total) / (below.total + above.total))),
  );
  return Float64Array.of(...side(below, lower).toReversed(), 0, ...side(above, count - 1 - lower));
}
