/** The search for a saddle point of J: down in the first weights, and up in the others. */
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { addScaled, dot, norm, rowOf, symmetrise, zeros } from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import type { HinfOptions } from './options';
import type { Payoff } from './payoff';

const [FASTER, SLOWER] = [1.05, 0.95];
/** A step that makes the gradient this much longer is taken back. */
const SURGE = 10;
const MOST_NEWTON_STEPS = 40;
const NUDGE = 1e-6;

export interface Game {
  evaluate(weights: Vector): Payoff;
  controlWeights: number;
  /** The size of J, against which gradients and dampings are measured. */
  size: number;
}

export interface Point extends Payoff {
  weights: Vector;
}

/** Yields each accepted point, and nothing between them. */
export type Search = Generator<Point | undefined, Point, void>;

export const pointAt = (game: Game, weights: Vector): Point => ({ ...game.evaluate(weights), weights });

/** Against which both players step. */
const signed = ({ controlWeights }: Game, { gradient }: Payoff): Vector =>
  gradient.map((slope, k) => (k < controlWeights ? slope : -slope));

function momentum(direction: HinfOptions['direction'], next: Vector, last: Vector, search: Vector): number {
  const change = next.map((slope, k) => slope - last[k]);
  const above =
    direction === 'fletcher-reeves' || direction === 'dai-yuan' ? dot(next, next) : dot(next, change);
  const below =
    direction === 'fletcher-reeves' || direction === 'polak-ribiere' ? dot(last, last) : dot(search, change);
  return above / below || 0;
}

/** No line search: one rate grows while the gradient keeps its direction, and shrinks when it turns (SuperSAB). */
export function* conjugateGradients(game: Game, first: Point, options: HinfOptions): Search {
  let [point, rate] = [first, options.rate];
  let slope = signed(game, point);
  let search = slope.map((value) => -value);
  for (let k = 0; k < options.maxIterations && norm(slope) > options.tolerance * game.size; k++) {
    const next = pointAt(
      game,
      point.weights.map((weight, i) => weight + rate * search[i]),
    );
    const nextSlope = signed(game, next);
    if (Number.isNaN(next.J) || norm(nextSlope) > SURGE * norm(slope)) {
      rate /= 2;
      search = slope.map((value) => -value);
    } else {
      const agreement = dot(nextSlope, slope);
      rate *= agreement > 0 ? FASTER : agreement < 0 ? SLOWER : 1;
      const kept = clamp(momentum(options.direction, nextSlope, slope, search), 0, options.mostMomentum);
      search = search.map((value, i) => kept * value - nextSlope[i]);
      [point, slope] = [next, nextSlope];
    }
    yield point;
  }
  return point;
}

export function* hessianAt(game: Game, { weights, gradient }: Point): Generator<undefined, Matrix, void> {
  const hessian = zeros(weights.length);
  for (let k = 0; k < weights.length; k++) {
    const nudged = game.evaluate(weights.with(k, weights[k] + NUDGE));
    rowOf(hessian, k).set(nudged.gradient.map((slope, i) => (slope - gradient[i]) / NUDGE));
    yield;
  }
  return symmetrise(hessian);
}

/** Steps are judged by the gradient alone: at a saddle point J itself says nothing. */
export function* newtonFinish(game: Game, first: Point, tolerance: number): Search {
  let [point, damping] = [first, 0.01 * game.size];
  let hessian: Matrix | undefined;
  for (let k = 0; k < MOST_NEWTON_STEPS && norm(point.gradient) > tolerance * game.size; k++) {
    hessian ??= yield* hessianAt(game, point);
    const damped = { ...hessian, data: hessian.data.slice() };
    for (let i = 0; i < damped.rows; i++)
      damped.data[i * (damped.rows + 1)] += i < game.controlWeights ? damping : -damping;
    const weights = point.weights.slice();
    addScaled(weights, -1, solveLu(factorLu(damped), point.gradient));
    const next = pointAt(game, weights);
    if (Number.isNaN(next.J) || norm(next.gradient) > SURGE * norm(point.gradient)) damping *= 10;
    else [point, damping, hessian] = [next, damping / 5, undefined];
    yield point;
  }
  return point;
}
