/** What the grid methods need to know of a problem's noise, disturbances and obstacle. Found by probing, so quick. */
import { restControl } from '../../model/controls';
import type { Model, Vector } from '../../model/model';
import { isBounded } from '../../numerics/axis';
import { maxNorm } from '../../numerics/dense';
import { perAxis } from './options';
import { controlSamples, probePoints, scalesOf } from './scales';

/** Points of the Gaussian per source of noise, in discrete time, by the number of sources. */
export const GAUSSIAN_POINTS = [17, 7];
const MAX_DISTURBANCES = 3;
const MAX_SOURCES = 8;
const FEW = 9;

/** Anything beyond one player who moves surely through free space. */
export const isExtended = ({ noise, disturbances, obstacle }: Model): boolean =>
  Boolean(noise || disturbances || obstacle);

/** The feet of one step. */
export function branchCount({ noise, discrete }: Model): number {
  if (!noise) return 1;
  return discrete ? (GAUSSIAN_POINTS[noise.count - 1] ?? 1) ** noise.count : 2 * noise.count;
}

/** σ at x under each of a few controls. */
function noiseAt(model: Model, x: Vector): Vector[] {
  const { noise, horizon } = model;
  const t = horizon.kind === 'finite' ? 0.37 * horizon.time : 0;
  return controlSamples(model, scalesOf(model).controlBox, perAxis(3, model.controlCount)).map((u) => {
    const sigma = new Float64Array(model.stateCount * (noise?.count ?? 0));
    noise?.matrix(x, u, t, sigma);
    return sigma;
  });
}

const differ = (matrices: Vector[]): boolean =>
  matrices.some((sigma) => sigma.some((entry, i) => entry !== matrices[0][i]));

export const noiseUsesControl = (model: Model): boolean =>
  model.noise !== undefined &&
  probePoints(model.states)
    .slice(0, 4 * FEW)
    .some((x) => differ(noiseAt(model, x)));

/** `linear`: the worst is a corner. `quadratic`: f is linear in w, and ℓ a parabola that opens downward. */
export type Opposition = 'linear' | 'quadratic' | 'general';

/** How disturbance j enters the problem. */
export function oppositionOf(model: Model, j: number): Opposition {
  const game = model.disturbances!;
  const { controlBox, disturbanceBox } = scalesOf(model);
  const inside = (box: typeof controlBox, share: number): Vector =>
    Float64Array.from(box, ({ min, max }) => min + share * (max - min));
  const [u, w] = [inside(controlBox, 0.7), inside(disturbanceBox, 0.6)];
  const f = new Float64Array(model.stateCount);
  const { min, max } = disturbanceBox[j];
  let [isLinear, isQuadratic] = [true, true];
  for (const x of probePoints(model.states).slice(0, FEW)) {
    const rows = [0, 1, 2, 3].map((i) => {
      w[j] = min + (i / 3) * (max - min);
      game.dynamics(x, u, w, 0, f);
      return [game.runningCost(x, u, w, 0), ...f];
    });
    rows[0].forEach((a, k) => {
      const [b, c, d] = [rows[1][k], rows[2][k], rows[3][k]];
      const zero = 1e-10 * Math.max(...[a, b, c, d].map(Math.abs));
      const isStraight = Math.abs(a - 2 * b + c) <= zero && Math.abs(b - 2 * c + d) <= zero;
      isLinear &&= isStraight;
      isQuadratic &&= k > 0 ? isStraight : a - 2 * b + c < 0 && Math.abs(a - 3 * b + 3 * c - d) <= zero;
    });
  }
  return isLinear ? 'linear' : isQuadratic ? 'quadratic' : 'general';
}

/** Whether the opponent pays for every push, so that he may leave a system at rest alone. */
export function chargesDisturbances(model: Model): boolean {
  const game = model.disturbances;
  if (!game) return true;
  const [u, w] = [restControl(model.controls), restControl(game)];
  const [x] = probePoints(model.states);
  return scalesOf(model).disturbanceBox.every(({ min, max }, j) =>
    [min, max].every(
      (end) => end === w[j] || game.runningCost(x, u, w.with(j, end), 0) < game.runningCost(x, u, w, 0),
    ),
  );
}

/** Whether no control can keep the noise from pushing through some side of the box. */
function noiseCrossesEdge(model: Model): boolean {
  const { count } = model.noise!;
  const crosses = (x: Vector, k: number): boolean =>
    noiseAt(model, x).every((sigma) => maxNorm(sigma.subarray(k * count, (k + 1) * count)) > 1e-12);
  const points = probePoints(model.states).slice(0, FEW);
  return model.states.some(
    ({ min, max, periodic }, k) =>
      !periodic && points.some((x) => crosses(x.with(k, min), k) || crosses(x.with(k, max), k)),
  );
}

export function whyNotUncertain(model: Model): string | undefined {
  const { noise, disturbances: game, obstacle, boundary, horizon } = model;
  const neverEnds =
    horizon.kind === 'infinite' && horizon.discount === 0 && boundary.kind !== 'value' && !obstacle?.cost;
  if (noise) {
    const most = model.discrete ? GAUSSIAN_POINTS.length : MAX_SOURCES;
    if (noise.count > most)
      return `takes at most ${most} sources of noise here; this problem has ${noise.count}`;
    if (obstacle && !obstacle.cost) {
      return 'needs a cost for hitting the obstacle: noise can push the state into it, so to forbid that makes V infinite';
    }
    if (boundary.kind === 'constraint' && noiseCrossesEdge(model)) {
      return 'needs an exit cost: noise can push the state out of the box, so to forbid that makes V infinite';
    }
    const sigmas = neverEnds
      ? probePoints(model.states).flatMap((x, i) => (i < FEW ? noiseAt(model, x) : []))
      : [];
    if (neverEnds && !differ(sigmas) && maxNorm(sigmas[0]) > 0) {
      return 'needs a discount, a finite horizon or an exit: noise that never dies down costs without end';
    }
  }
  if (!game) return undefined;
  if (game.axes.length > MAX_DISTURBANCES) {
    return `searches over the disturbances, at most ${MAX_DISTURBANCES}; this problem has ${game.axes.length}`;
  }
  const isCharged = chargesDisturbances(model);
  const free = game.axes.find(
    (axis, j) => !isBounded(axis) && (!isCharged || oppositionOf(model, j) === 'linear'),
  );
  if (free) {
    const term = `${model.sign > 0 ? '-' : '+'} 4*${free.name}^2`;
    return `needs bounds on ${free.name}, or a price for it such as ${term}: as it is, no disturbance is worst`;
  }
  if (neverEnds && !isCharged) {
    return 'needs a discount or a finite horizon: an opponent who pushes for free never lets the system rest';
  }
  return undefined;
}
