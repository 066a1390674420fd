/** Sequential homotopy: Gauss–Newton steps with proximal terms λ and δ, each a tree-coupled system. */
import type { Vector } from '../../../model/model';
import { addScaled, dot, maxNorm, norm } from '../../../numerics/dense';
import { flexibleGmres } from '../../../numerics/krylov/flexible-gmres';
import type { Progress, Solver } from '../../method';
import { reporting } from '../../reporting';
import { Interface, throughInterface } from './interface';
import { type CYCLES, NESTED, type TreeOptions, type TreeSolver } from './method';
import { nested } from './nested';
import { Singular, type Vertex } from './system';

export const FIRST_DAMPING = 0.01;
const LEAST_DAMPING = 1e-7;
const MOST_DAMPING = 1e12;
const SLACK = 1e-10;
const LINEAR_TOLERANCE = 1e-8;
const MOST_HALVINGS = 10;

export function preconditioner(root: Vertex, kind: TreeSolver, delta: number): (r: Vector) => Vector {
  const own = NESTED.find((name) => name === kind);
  if (own) return nested(root, own, delta);
  const S = new Interface(root, delta);
  if (kind === 'exact-schur') return throughInterface(root, S.smoother([S.inner]));
  return throughInterface(
    root,
    kind === 'block-diagonal'
      ? S.smoother(S.inner.map((vertex) => [vertex]))
      : S.multilevel(kind as (typeof CYCLES)[number]),
  );
}

/** Full GMRES from zero, preconditioned from the right. The vertices have been factored. */
export function* solveLinear(
  root: Vertex,
  kind: TreeSolver,
  delta: number,
  right: Vector,
  most: number,
): Generator<void, { step: Vector; residuals: number[]; converged: boolean }, void> {
  const precondition = preconditioner(root, kind, delta);
  const residuals = [1];
  function* expand(v: Vector): Generator<void, [Vector, Vector], void> {
    const [z, image] = [precondition(v), v.slice()];
    root.apply(z, image, 0, delta);
    yield;
    return [z, image];
  }
  const step = yield* flexibleGmres(
    expand,
    right,
    most,
    (residual) => residuals.push(residual) > most || !(residual > LINEAR_TOLERANCE),
  );
  return { step, residuals, converged: residuals.at(-1)! <= LINEAR_TOLERANCE };
}

export interface Standing {
  /** The variables and all multipliers. */
  z: Vector;
  /** Minus the gradient of the Lagrangian, the defects and the gaps. */
  right: Vector;
  cost: number;
  infeasibility: number;
}

/** Moves the pieces there. By default they stay, with multipliers of 0. */
export function standAt(root: Vertex, given?: Vector): Standing {
  const [z, slope] = [given ?? new Float64Array(root.end), new Float64Array(root.end)];
  let [cost, infeasibility] = [0, 0];
  for (const vertex of root.all()) {
    const { piece, at, arcsAt, end } = vertex;
    const n = piece.values.length;
    if (given) piece.values = z.slice(at, at + n);
    else z.set(piece.values, at);
    const local = (vertex.local = piece.at(piece.values));
    slope.set(local.gradient, at);
    slope.set(local.defects, at + n);
    for (const [i, j, value] of local.jacobian) slope[at + j] += value * z[at + n + i];
    slope.set(vertex.gaps(z, 0), arcsAt);
    vertex.spread(z.subarray(arcsAt, end), slope, 0);
    cost += local.cost;
    infeasibility += slope.subarray(at + n, end).reduce((sum, value) => sum + Math.abs(value), 0);
  }
  return { z, right: slope.map((value) => -value), cost, infeasibility };
}

export interface Outcome extends Standing {
  converged: boolean;
  residual: number;
  /** Of GMRES, per step. */
  iterations: number[];
}

/** `onStep` is called at the start and after each step, with the pieces there. */
export function* homotopy(
  root: Vertex,
  options: TreeOptions,
  onStep: () => Partial<Progress>,
): Solver<Outcome> {
  const vertices = root.all();
  const iterations: number[] = [];
  // This preconditioner divides by δ.
  const delta = options.solver === 'nested-diagonal' ? 1e-6 : SLACK;
  let here = standAt(root);
  let [largest, lambda, price, shown] = [0, FIRST_DAMPING, 0, onStep()];
  for (;;) {
    largest = Math.max(largest, norm(here.right));
    const residual = largest === 0 ? 0 : norm(here.right) / largest;
    const progress = { iteration: iterations.length, residual, ...shown };
    if (
      !(residual > options.tolerance) ||
      iterations.length === options.maxIterations ||
      lambda > MOST_DAMPING
    )
      return { ...here, converged: residual <= options.tolerance, residual, iterations };
    try {
      for (const vertex of vertices) {
        vertex.factor(lambda, delta);
        yield progress;
      }
    } catch (error) {
      if (!(error instanceof Singular)) throw error;
      lambda *= 100;
      continue;
    }
    const { step, residuals } = yield* reporting(
      solveLinear(root, options.solver, delta, here.right, 200),
      progress,
    );
    iterations.push(residuals.length - 1);
    const aim = here.z.map((value, k) => value + step[k]);
    const multiplier = Math.max(
      ...vertices.map(({ at, piece, end }) => maxNorm(aim.subarray(at + piece.values.length, end))),
    );
    price = Math.max(1.5 * multiplier, price / 2) || 0;
    const merit = ({ cost, infeasibility }: Standing): number => cost + price * infeasibility;
    let halvings = 0;
    for (; halvings < MOST_HALVINGS; halvings++) {
      const z = here.z.slice();
      addScaled(z, 0.5 ** halvings, step);
      const there = standAt(root, z);
      // Near the end the merit is lost in rounding, or rises with the curvature of the defects.
      const isNearer = residual < 1e-2 && dot(there.right, there.right) < 0.81 * dot(here.right, here.right);
      if (!(merit(there) < merit(here)) && !isNearer) continue;
      [here, shown] = [there, onStep()];
      break;
    }
    if (halvings === MOST_HALVINGS) standAt(root, here.z);
    lambda =
      halvings === 0 ? Math.max(LEAST_DAMPING, lambda / 4) : lambda * (halvings < MOST_HALVINGS ? 3 : 30);
  }
}
