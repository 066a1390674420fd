/** The split of the controls into modes and a continuum, and whether each mode is linear-quadratic. */
import { polynomialDegree } from '../../../formula/degree';
import { dependsOn } from '../../../formula/tree';
import { slotNames } from '../../../model/compile';
import { sampleControls } from '../../../model/controls';
import { expandCost, lineariseDynamics } from '../../../model/linearise';
import { controlSlot, type Model, stateSlot, type Vector } from '../../../model/model';
import { formulasOf, hasFormulas } from '../../../model/symbolic';
import { isBounded } from '../../../numerics/axis';
import { factorCholesky } from '../../../numerics/cholesky';
import { fromRows, multiply, transpose, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { eigenvalues } from '../../../numerics/schur';
import { toDense } from '../../../numerics/sparse';
import { usesTime } from '../../riccati/applicability';

const MOST_STATES = 4;
export const MOST_MODES = 256;
export const MOST_STEPS = 2000;
const MOST_SWITCHES = 4;

/** The controls that range over all numbers. The others are sampled, and each combination is a mode. */
export const freeControls = ({ controls: { axes, set } }: Model): number[] =>
  set ? [] : axes.flatMap((axis, j) => (isBounded(axis) ? [] : [j]));

export const modeControls = ({ controls }: Model, count: number): Vector[] =>
  sampleControls(
    controls,
    controls.axes.map(() => count),
  );

export function noiseAt(
  model: Model,
  u: Vector,
  x: Vector = new Float64Array(model.stateCount),
  t: number = 0,
): Matrix {
  const sigma = zeros(model.stateCount, model.noise!.count);
  model.noise!.matrix(x, u, t, sigma.data);
  return sigma;
}

export function covarianceAt(model: Model, u: Vector): Matrix {
  const sigma = noiseAt(model, u);
  return multiply(sigma, transpose(sigma));
}

/** A lone control that only scales the noise is best at an end of its range. */
export function usualModeCount(model: Model): number {
  const free = freeControls(model);
  const switches = model.controls.axes.flatMap((_, j) => (free.includes(j) ? [] : [controlSlot(j)]));
  if (switches.length !== 1) return [2, 9, 5, 3][switches.length] ?? 3;
  const { dynamics, runningCost } = formulasOf(model);
  if ([...dynamics, runningCost].some((formula) => dependsOn(formula, new Set(switches)))) return 9;
  const covariances = modeControls(model, 9).map((u) => covarianceAt(model, u).data);
  const [first, last] = [covariances[0], covariances.at(-1)!];
  const moving = first.findIndex((value, k) => value !== last[k]);
  const isBetween = (entries: Vector): boolean => {
    const share = (entries[moving] - first[moving]) / (last[moving] - first[moving]);
    const onLine = entries.every(
      (value, k) => Math.abs(first[k] + share * (last[k] - first[k]) - value) < 1e-12,
    );
    return onLine && share >= 0 && share <= 1;
  };
  return covariances.every(isBetween) ? 2 : 9;
}

/** The horizon over the shortest time scale of any mode. Euler's rule needs at least so many steps. */
export function leastSteps(model: Model): number {
  const state = new Float64Array(model.stateCount);
  const poles = modeControls(model, 3).flatMap((control) =>
    eigenvalues(toDense(lineariseDynamics(model, { state, control }).A)),
  );
  return Math.ceil(model.horizon.time * Math.max(...poles.map(({ re, im }) => Math.hypot(re, im))) - 1e-9);
}

function hasConstantNoise(model: Model, mode: Vector): boolean {
  const free = freeControls(model);
  const { data } = noiseAt(model, mode);
  return [0.07, 0.43, 0.96].every((share) => {
    const x = Float64Array.from(model.states, ({ min, max }, i) => min + (max - min) * share ** (i + 1));
    const u = mode.map((value, j) => (free.includes(j) ? 4 * share - 2 + j : value));
    return noiseAt(model, u, x, share * model.horizon.time).data.every((value, k) => value === data[k]);
  });
}

export function whyNot(model: Model): string | undefined {
  const { stateCount, controls, states } = model;
  if (!model.noise) return 'needs noise on every state, as it reads derivatives from random steps';
  if (model.field || stateCount > MOST_STATES || !hasFormulas(model))
    return `takes an ODE of at most ${MOST_STATES} states`;
  if (model.horizon.kind !== 'finite') return 'needs a finite horizon';
  if (usesTime(model)) return 'needs formulas free of t';
  if (model.boundary.kind !== 'window' || states.some(({ periodic }) => periodic))
    return 'needs states that are free: not periodic, and with no rule at the edge of the box';
  const free = freeControls(model);
  const lopsided = free
    .map((j) => controls.axes[j])
    .find(({ min, max }) => min > -Infinity || max < Infinity);
  if (lopsided) return `needs both bounds on ${lopsided.name}, or none`;
  const modes = controls.set?.kind === 'list' ? controls.set.vectors.length : 0;
  if (modes > MOST_MODES) return `takes a list of at most ${MOST_MODES} controls`;
  if (!modes && model.controlCount - free.length > MOST_SWITCHES)
    return `takes at most ${MOST_SWITCHES} bounded controls`;
  const continuous = new Set([...slotNames(stateSlot, stateCount), ...free.map(controlSlot)]);
  const { dynamics, runningCost } = formulasOf(model);
  if (
    dynamics.some((formula) => polynomialDegree(formula, continuous) > 1) ||
    polynomialDegree(runningCost, continuous) > 2
  )
    return 'needs linear dynamics and a quadratic running cost, in the state and the unbounded controls';
  for (const control of modeControls(model, 3)) {
    if (!hasConstantNoise(model, control)) return 'needs noise that depends on bounded controls alone';
    if (!factorCholesky(covarianceAt(model, control)))
      return 'needs noise in every direction of the state, under every control';
    const { R } = expandCost(model, { state: new Float64Array(stateCount), control });
    if (
      free.length > 0 &&
      !factorCholesky(fromRows(free.map((i) => free.map((j) => R.data[i * R.cols + j]))))
    )
      return 'needs a quadratic penalty on every unbounded control';
  }
  return leastSteps(model) <= MOST_STEPS
    ? undefined
    : `takes at most ${MOST_STEPS} explicit steps, too few for dynamics this fast`;
}
