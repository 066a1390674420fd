/** Where the residual is too large, and where a new centre should go. */
import type { Vector } from '../../../model/model';
import { addScaled, applyMatrix, dot, norm } from '../../../numerics/dense';
import { bisect } from '../../../numerics/scalar-search';
import type { Envelope } from './basis';
import type { Cell, Corner } from './cells';
import type { Hamiltonian } from './hamiltonian';
import type { Shape } from './shape';

export interface Judge {
  hamiltonian: Hamiltonian;
  envelope: Envelope;
  tolerance: number;
}

const RAY_STEPS = 400;
const MOVE_STEPS = 100;

export const residual = ({ hamiltonian, envelope }: Judge, x: Vector, centre?: Vector): number =>
  hamiltonian.at(x, envelope.gradient(x, centre));

/** r*: the first radius at which the residual passes its bound on some ray, or `limit`. */
export function trustedRadius(judge: Judge, ball: Corner[], limit: number): number {
  const { pieces } = judge.envelope;
  const rises = ball.map(({ at }) => Float64Array.from(pieces, ({ tilt }) => dot(tilt, at)));
  const heights = Float64Array.from(pieces, ({ height }) => height);
  const x = new Float64Array(ball[0].at.length);
  for (let k = 1; k < RAY_STEPS; k++) {
    const radius = (limit * k) / RAY_STEPS;
    for (let ray = 0; ray < ball.length; ray++) {
      const rise = rises[ray];
      let best = 0;
      for (let j = 1; j < rise.length; j++)
        if (heights[j] + radius * rise[j] > heights[best] + radius * rise[best]) best = j;
      for (let i = 0; i < x.length; i++) x[i] = radius * ball[ray].at[i];
      if (!(Math.abs(residual(judge, x, pieces[best].centre)) <= judge.tolerance)) return radius;
    }
  }
  return limit;
}

/** The largest residual on the rim of a fixed ball, which shows the progress that r* and its bound hide. */
export const rimResidual = (judge: Judge, ball: Corner[], radius: number): number =>
  Math.max(
    0,
    ...ball
      .map(({ at }) =>
        Math.abs(
          residual(
            judge,
            at.map((value) => radius * value),
          ),
        ),
      )
      .filter(Number.isFinite),
  );

export interface Fault {
  centre: Vector;
  /** The worst corner, and the residual there. */
  worst: Vector;
  error: number;
  /** A corner at which the residual has the other sign. */
  opposite?: Vector;
}

/** Worst first. */
export function rankCells(judge: Judge, cells: Cell[]): Fault[] {
  return cells
    .map(({ piece: { centre }, corners }) => {
      const errors = corners.map(({ at }) => ({ at, error: residual(judge, at, centre) }));
      const worst = errors.reduce((a, b) => (Math.abs(b.error) > Math.abs(a.error) ? b : a));
      const other = errors.reduce((a, b) => (b.error * worst.error < a.error * worst.error ? b : a));
      const opposite = other.error * worst.error < 0 ? other.at : undefined;
      return { centre, worst: worst.at, error: worst.error, opposite };
    })
    .filter(({ error }) => Number.isFinite(error))
    .toSorted((a, b) => Math.abs(b.error) - Math.abs(a.error));
}

/** The path of a centre that descends |h| at the worst corner, until that has dropped by `change`. */
export function descend(
  judge: Judge,
  { centre, worst, error }: Fault,
  change: number,
  travel: number,
): Vector[] {
  const path = [centre];
  const direction = new Float64Array(centre.length);
  const sign = Math.sign(error);
  const goal = Math.max(0, Math.abs(error) - change);
  for (let z = centre; sign * residual(judge, worst, z) > goal && path.length <= MOVE_STEPS; path.push(z)) {
    applyMatrix(judge.envelope.M, judge.hamiltonian.velocity, direction);
    z = z.slice();
    addScaled(z, (-sign * travel) / MOVE_STEPS / (norm(direction) || 1), direction);
  }
  return path;
}

/** The path of a centre that follows a characteristic backward from a zero of h in the cell, if there is one. */
export function followCharacteristic(
  judge: Judge,
  { inverse }: Shape,
  { centre, worst, error, opposite }: Fault,
  change: number,
  time: number,
): Vector[] | undefined {
  if (!opposite) return undefined;
  const n = centre.length;
  const between = (share: number): Vector => worst.map((value, i) => value + share * (opposite[i] - value));
  const zero = between(bisect((share) => error * residual(judge, between(share), centre), 0, 1));
  const y = Float64Array.of(...zero, ...judge.envelope.gradient(zero, centre), 0);
  const path = [centre];
  const offset = new Float64Array(n);
  while (path.length <= MOVE_STEPS && Math.abs(residual(judge, worst, path.at(-1)) - error) < change) {
    judge.hamiltonian.advance(y, -time / MOVE_STEPS);
    applyMatrix(inverse, y.subarray(n, 2 * n), offset);
    path.push(offset.map((value, i) => y[i] - value));
  }
  return path;
}
