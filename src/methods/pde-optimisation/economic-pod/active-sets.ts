/** Primal-dual active sets, with each quadratic problem solved for the controls alone. */
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { minimiseOnBox } from '../../../numerics/box-qp';
import { factorCholesky, solveCholesky } from '../../../numerics/cholesky';
import { add, addScaled, applyMatrix, fromRows, rowOf, shift } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Solver } from '../../method';
import { reporting } from '../../reporting';
import { SolverFailure } from '../../solution';
import type { Response } from './response';
import type { Path, Room } from './room';

/** After this many, or when the sets come round again, steps are searched along. */
const MOST_PLAIN_STEPS = 30;
const MOST_STEPS = 120;

export interface Optimum {
  u: Vector;
  /** As the response gives it. */
  path: Path;
  converged: boolean;
  /** Per iteration, how many nodes and controls were held at a bound. */
  sizes: { states: number; controls: number }[];
}

const illPosed = (): SolverFailure =>
  new SolverFailure('The quadratic problem is too ill-conditioned. Try a larger ε or a dearer heating.');

const countOf = (flags: Vector): number => flags.reduce((count, flag) => count + Number(flag !== 0), 0);

/** `held` is −1 at the lower bound, 1 at the upper, and 0 where the control is free. */
function stepWith(
  H: Matrix,
  gradient: Vector,
  u: Vector,
  held: Vector,
  { lower, upper }: Room['prices'],
): Vector {
  const step = held.map((side, k) => (side ? (side < 0 ? lower : upper) - u[k] : 0));
  const free = [...held.keys()].filter((k) => held[k] === 0);
  if (free.length === 0) return step;
  const pull = step.slice();
  applyMatrix(H, step, pull);
  const factor = factorCholesky(fromRows(free.map((i) => Float64Array.from(free, (j) => rowOf(H, i)[j]))));
  if (!factor) throw illPosed();
  solveCholesky(
    factor,
    Float64Array.from(free, (k) => gradient[k] + pull[k]),
  ).forEach((value, i) => (step[free[i]] = -value));
  return step;
}

export function* activeSets(room: Room, response: Response, stage: string): Solver<Optimum> {
  const { prices, weights, step: lapse, times, penalty } = room;
  const { sigma, sigmaQ, sigmaT, lower, upper } = prices;
  const tracking = times.map((_, k) =>
    weights.map((w) => w * (lapse * sigmaQ + (k === times.length - 1 ? sigmaT : 0))),
  );
  const smooth = shift(yield* reporting(response.hessian(tracking), { iteration: 0, stage }), lapse * sigma);
  const confined = (v: Vector): Vector => v.map((value) => clamp(value, lower, upper));
  const sidesOf = (path: Path): Path =>
    room.excess(path).map((y) => y.map((value) => (penalty > 0 ? Math.sign(value) : 0)));
  let u = confined(new Float64Array(smooth.rows));
  let [held, path] = [u.map(() => 0), response.states(u)];
  let sides = sidesOf(path);
  const sizes: Optimum['sizes'] = [];
  const seen = new Set<string>();

  for (let isPlain = true; sizes.length < MOST_STEPS;) {
    const iteration = sizes.push({
      states: sides.reduce((sum, flags) => sum + countOf(flags), 0),
      controls: countOf(held),
    });
    const bent = sides.map((flags) => flags.map((side, i) => Math.abs(side) * lapse * penalty * weights[i]));
    const H = add(smooth, yield* reporting(response.hessian(bent), { iteration, stage }));
    const gradient = response.gradient(room.slopes(path));
    addScaled(gradient, lapse * sigma, u);
    const [from, before] = [u, held];
    let isWhole = true;
    if (isPlain) {
      const step = stepWith(H, gradient, u, held, prices);
      const slope = step.slice();
      applyMatrix(H, step, slope);
      u = held.map((side, k) => (side ? (side < 0 ? lower : upper) : from[k] + step[k]));
      // An entry that leaves one bound becomes free. Sent straight to the other, as printed, the sets cycle.
      held = held.map((side, k) =>
        side
          ? side * Number(side * (gradient[k] + slope[k]) < 0)
          : Math.sign(from[k] + step[k] - clamp(from[k] + step[k], lower, upper)),
      );
      path = response.states(u);
    } else {
      const step = minimiseOnBox(
        H,
        gradient,
        from.map((v) => lower - v),
        from.map((v) => upper - v),
      )?.point;
      if (!step) throw illPosed();
      const cost = room.measures(from, path).J;
      for (let length = 1; length > 1e-6; length /= 2) {
        u = confined(from.map((value, k) => value + length * step[k]));
        path = response.states(u);
        isWhole = length === 1;
        if (room.measures(u, path).J <= cost * (1 + 1e-13)) break;
      }
      held = u.map((value) => Number(value === upper) - Number(value === lower));
    }
    const next = sidesOf(path);
    const changed = (a: Vector, b: Vector): number => countOf(a.map((value, i) => value - b[i]));
    const changes = next.reduce((sum, flags, k) => sum + changed(flags, sides[k]), changed(held, before));
    sides = next;
    yield { iteration, stage, residual: changes || undefined };
    if (changes === 0 && isWhole) return { u, path, converged: true, sizes };
    const mark = `${held.join()} ${sides.map(countOf).join()}`;
    if (isPlain && (seen.has(mark) || seen.add(mark).size === MOST_PLAIN_STEPS)) {
      [isPlain, u] = [false, confined(u)];
      path = response.states(u);
      sides = sidesOf(path);
    }
  }
  return { u: confined(u), path, converged: false, sizes };
}

/** The a-posteriori bound on the distance of a control from the optimum, by one full state and two adjoint solves. */
export function errorBound(room: Room, { u, path: reduced }: Optimum): number {
  const { sigma, sigmaW, epsilon, lower, upper } = room.prices;
  const full = room.states(u);
  const excess = room.excess(reduced);
  // σ_w w / ε, for the w that puts the full state where the reduced one is allowed to be.
  const xi = full.map((y, k) => y.map((value, i) => room.penalty * (reduced[k][i] - excess[k][i] - value)));
  const wrongPart = (slope: number, side: number): number => (side * slope < 0 ? 0 : -slope);
  const zetaW = xi.map((y, k) => y.map((slope, i) => wrongPart(slope, Math.sign(excess[k][i]))));
  const { byControl } = room.adjoints(room.slopes(full, xi, -1));
  const zetaU = u.map((value, k) =>
    wrongPart(sigma * value + byControl[k], Number(value >= upper) - Number(value <= lower)),
  );
  if (sigmaW === 0) return room.controlNorm(zetaU) / sigma;
  addScaled(
    zetaU,
    1,
    room.adjoints(zetaW.map((y) => y.map((value, i) => room.step * room.weights[i] * value))).byControl,
  );
  return (
    Math.sqrt(room.controlNorm(zetaU) ** 2 + epsilon ** 2 * room.squaredNorm(zetaW)) / Math.min(sigma, sigmaW)
  );
}
