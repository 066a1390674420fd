/** Least squares bound the absolute error of Ψ, but V and the feedback need the relative one. */
import type { Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import { Random } from '../../../numerics/random';
import { Desirability } from './desirability';
import { type Separated, valueAtNode } from './separated';
import type { Step } from './sequential';

const SAMPLES = 3000;
/** Ψ counts as unknown where its error is more than this share of it. */
const DOUBTFUL = 0.5;
/** The error often falls more slowly than the residual. */
const SAFETY = 4;
/** The edge values peak near 1, so these are no small errors. */
const CLEARLY_NEGATIVE = { direct: -0.01, fitted: -0.5 };
/** An estimated floor is cautious. To divide by it would switch off a feedback that still points the right way. */
const DIVISOR_SHARE = 0.01;
/** Rounding in a sum of terms that peak near 1. */
const LEAST_FLOOR = 1e-12;

export interface Floors {
  /** The largest error among the points where Ψ is unknown or least. Below it, Ψ is not to be trusted anywhere. */
  floor: number;
  /** The feedback divides by Ψ, but by no less than this. */
  leastDivisor: number;
}

export interface Accuracy extends Floors {
  isNegative: boolean;
  errorAt(x: Vector): number;
}

function floorOf(values: Vector, errors: Vector): number {
  const lowest = values.reduce((best, value, at) => (value < values[best] ? at : best), 0);
  return errors.reduce(
    (floor, error, at) => (error > DOUBTFUL * values[at] ? Math.max(floor, error, values[at]) : floor),
    Math.max(LEAST_FLOOR, errors[lowest]),
  );
}

/** The error of the fit at every node. */
export function nodalErrors(grid: Grid, terms: Separated, direct: Vector): Vector {
  const indices = grid.counts.map(() => 0);
  return direct.map((exact, node) => {
    for (let k = 0; k < indices.length; k++) indices[k] = grid.indexOn(k, node);
    return valueAtNode(terms, indices) - exact;
  });
}

/** A direct solution that is negative shows an error of the grid, which counts too. */
export function measuredAccuracy(grid: Grid, terms: Separated, direct: Vector): Accuracy {
  const signed = nodalErrors(grid, terms, direct);
  const errors = signed.map((error, node) => Math.abs(error) + Math.max(0, -direct[node]));
  const fitted = direct.map((exact, node) => exact + signed[node]);
  const floor = floorOf(fitted, errors);
  return {
    floor,
    leastDivisor: floor,
    isNegative: direct.some((value) => value < CLEARLY_NEGATIVE.direct),
    errorAt: (x) => grid.interpolate(errors, x),
  };
}

/**
 * From the change since a clearly worse fit, one of twice the residual or two thirds of the rank, and from negative
 * values. The samples lie between a start and a random point: in many dimensions the latter are all near an edge.
 */
export function estimatedAccuracy(grid: Grid, history: Step[], starts: Vector[]): Accuracy {
  const { terms, residual } = history.at(-1)!;
  const worse = history.findLast(
    (step) => step.residual >= 2 * residual || 3 * step.terms.length <= 2 * terms.length,
  );
  const [psi, earlier] = [terms, worse?.terms ?? terms].map((own) => new Desirability(grid, own));
  const share = worse ? Math.min(1, (SAFETY * residual) / Math.abs(worse.residual - residual)) : 0;
  const errorAt = (x: Vector): number => {
    const value = psi.at(x);
    return Math.max(-value, worse ? share * Math.abs(value - earlier.at(x)) : SAFETY * residual);
  };
  const random = new Random(SAMPLES);
  const [values, errors] = [new Float64Array(SAMPLES), new Float64Array(SAMPLES)];
  for (let sample = 0; sample < SAMPLES; sample++) {
    const from = starts[sample % starts.length];
    const reach = from ? Math.sqrt(random.uniform()) : 1;
    // At nodes, since the splines ring where the edge values jump.
    const x = Float64Array.from(grid.axes, ({ min, max }, k) => {
      const own = (1 - reach) * (from?.[k] ?? 0) + reach * (min + (max - min) * random.uniform());
      return min + grid.spacing[k] * Math.round((own - min) / grid.spacing[k]);
    });
    values[sample] = psi.at(x);
    errors[sample] = errorAt(x);
  }
  const floor = floorOf(values, errors);
  return {
    floor,
    leastDivisor: DIVISOR_SHARE * floor,
    isNegative: values.some((value) => value < CLEARLY_NEGATIVE.fitted),
    errorAt,
  };
}
