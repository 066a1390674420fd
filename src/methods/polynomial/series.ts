/** Al'brekht's recursion: each degree of V solves one linear equation, and gives the next degree of the feedback. */
import type { Model } from '../../model/model';
import {
  add,
  addScaled,
  allFinite,
  multiply,
  rowOf,
  rowsOf,
  scale,
  shift,
  transpose,
  fromRows,
} from '../../numerics/dense';
import { leftDivide } from '../../numerics/lu';
import type { Matrix } from '../../numerics/matrix-types';
import {
  addProduct,
  compose,
  constant,
  gradient,
  partOf,
  type Polynomial,
  variablesAbout,
} from '../../numerics/polynomial/algebra';
import { solveFlowEquation, solveStepEquation } from '../../numerics/polynomial/homological';
import { Monomials } from '../../numerics/polynomial/monomials';
import { solveRiccati } from '../../numerics/riccati/algebraic';
import { growthOf } from '../../numerics/riccati/modes';
import { eigenvalues } from '../../numerics/schur';
import type { Solver } from '../method';
import { reporting } from '../reporting';
import { explainFailure } from '../riccati/stationary';
import { SolverFailure } from '../solution';
import type { PolynomialLaw } from './law';
import { byControls, expandIn, type Rest, restOf } from './rest';

export interface Series extends Required<PolynomialLaw> {
  rest: Rest;
  /** The Riccati matrix. */
  P: Matrix;
  /** How fast the linearised closed loop decays, per unit of time; negative if it grows. */
  decay: number;
}

/** The series up to a lower degree of V, which is the series of that degree. */
export function truncated(series: Series, degree: number): Series {
  const { space, value, controls } = series;
  return {
    ...series,
    value: value.subarray(0, space.start[degree + 1]),
    controls: controls.map((control) => control.subarray(0, space.start[degree])),
  };
}

/** V to the given degree, and the feedback to one less. */
export function* powerSeries(model: Model, degree: number): Solver<Series> {
  const { stateCount: n, controlCount: m, discrete, horizon } = model;
  const rest = restOf(model);
  const { factor, formulas } = rest;
  const { A, B, Q, R, N } = rest.linear;
  const discounted = discrete
    ? { A: scale(A, Math.sqrt(factor)), B: scale(B, Math.sqrt(factor)) }
    : { A: shift(A, -horizon.discount / 2), B };
  const riccati = yield* reporting(solveRiccati({ ...discounted, Q, R, N }, { discrete }), {
    iteration: 2,
    stage: 'degree 2',
  });
  if (!riccati.solved) throw new SolverFailure(explainFailure(model, riccati));
  const { X: P, gain } = riccati;
  const F = add(A, multiply(B, gain), -1);
  const curvature = scale(discrete ? add(R, multiply(multiply(transpose(B), P), B), factor) : R, 2);
  const decay = -Math.max(...eigenvalues(F).map((pole) => growthOf(pole, discrete)));

  const space = new Monomials(n, degree);
  const x = variablesAbout(space, rest.state);
  const value = constant(space, 0);
  P.data.forEach((entry, k) => (value[space.times(1 + Math.floor(k / n), 1 + (k % n))] += entry));
  const controls = Array.from(rest.control, (atRest, j) => {
    const control = constant(space, atRest, degree - 1);
    addScaled(partOf(space, control, 1), -1, rowOf(gain, j));
    return control;
  });
  const own = [formulas.runningCost, ...formulas.dynamics];
  const exprs = [...own, ...byControls(own, m).flat()];

  for (let k = 3; k <= degree; k++) {
    const progress = { iteration: k, stage: `degree ${k}`, fraction: space.start[k] / space.count };
    yield progress;
    const expanded = expandIn(space, exprs, x, controls, k);
    const known = expanded[0];
    const motion = expanded.slice(1, n + 1).map((p) => p.with(0, 0));
    const byControl = (formula: number, j: number): Polynomial => expanded[n + 1 + formula * m + j];
    const upTo = value.subarray(0, space.start[k + 1]);
    yield progress;

    if (discrete) addScaled(known, factor, compose(space, upTo, motion, k));
    else gradient(space, upTo).forEach((slope, i) => addProduct(space, known, slope, motion[i]));
    const equation = discrete
      ? solveStepEquation(space, k, F, partOf(space, known, k), factor)
      : solveFlowEquation(space, k, F, partOf(space, known, k), horizon.discount);
    const terms = yield* reporting(equation, progress);
    if (!allFinite(terms)) {
      throw new SolverFailure(
        `The terms of degree ${k} are not finite${decay > 0 ? '' : ', since the discount lets the closed loop grow'}. Try a lower degree${decay > 0 ? '' : ' or a smaller discount'}.`,
      );
    }
    partOf(space, value, k).set(terms);

    const slopes: Polynomial[] = [];
    for (const slope of gradient(space, upTo)) {
      slopes.push(discrete ? compose(space, slope, motion, k - 1) : slope);
      yield progress;
    }
    const pulls = controls.map((_, j) => {
      const pull = byControl(0, j).slice(0, space.start[k]);
      slopes.forEach((slope, i) => addProduct(space, pull, slope, byControl(1 + i, j), factor));
      return partOf(space, pull, k - 1);
    });
    rowsOf(leftDivide(curvature, fromRows(pulls))).forEach((row, j) =>
      addScaled(partOf(space, controls[j], k - 1), -1, row),
    );
  }
  value[0] = rest.level;
  value.set(rest.slope, 1);
  return { space, states: model.states, centre: rest.state, value, controls, rest, P, decay };
}
