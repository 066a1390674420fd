/** The march from the horizon back to t = 0, which restarts at every jump of the coefficients. */
import { brief } from '../../../model/describe';
import type { OperatingPoint } from '../../../model/linearise';
import type { Model } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { usesTime } from '../applicability';
import { type Coefficients, type Equation, spectralNorm, type Storage } from '../differential/equation';
import { march } from '../differential/march';
import { isAdaptive } from '../differential/schemes';
import type { Point } from '../differential/steps';
import { breakpoints, coefficientsOf, terminalForm } from './coefficients';
import type { DifferentialRiccatiOptions } from './method';

export interface Sweep<S> {
  model: Model;
  point: OperatingPoint;
  storage: Storage<S>;
  options: DifferentialRiccatiOptions;
}

/** `opens` marks the first point of a smooth stretch, which repeats the last point of the one before. */
export type Visitor<S> = (point: Point<S>, at: Coefficients, opens: boolean) => void;

/** Relative errors count against at least this share of what the running cost alone would add up to. */
const FLOOR_SHARE = 1e-6;

function breakdown({ scheme, storage }: DifferentialRiccatiOptions, t: number): SolverFailure {
  const remedies = [
    isAdaptive(scheme) ? 'a looser tolerance' : 'a shorter step or an adaptive scheme',
    ...(storage === 'low-rank' ? ['dense storage'] : []),
  ];
  return new SolverFailure(
    `The Riccati equation cannot be continued back past t = ${brief(t)}. Its solution may escape to infinity ` +
      `there: check the signs in the costs, or shorten the horizon. Otherwise try ${remedies.join(', or ')}.`,
  );
}

/** Returns X at t = 0. */
export function* sweep<S>(
  { model, point, storage, options }: Sweep<S>,
  stage?: string,
  visit?: Visitor<S>,
): Solver<S> {
  const {
    stateCount: n,
    horizon: { time: horizon },
  } = model;
  const coefficients = coefficientsOf(model, point);
  const breaks = breakpoints(model, point);
  const inset = 1e-12 * horizon;
  const { tolerance = 0, errorScale } = options;
  let last = { s: 0, X: storage.fromSplit(terminalForm(model, point)) };
  let iteration = 0;
  for (const [k, end] of breaks.slice(1).entries()) {
    const at = (s: number): Coefficients => coefficients(horizon - clamp(s, breaks[k] + inset, end - inset));
    const equation: Equation<S> = { storage, order: n + 1, leading: n, varies: usesTime(model), at };
    const weights = [0, 0.37, 1].map((share) => storage.fromSplit(at(last.s + share * (end - last.s)).Q));
    const largest = (block: number): number =>
      Math.max(...weights.map((Q) => spectralNorm(equation, Q, block)));
    const floor = FLOOR_SHARE * horizon * (largest(n) || largest(n + 1));
    const allowed = (size: number): number =>
      tolerance * (errorScale === 'absolute' ? 1 : Math.max(size, floor));
    visit?.(last, at(last.s), true);
    for (const next of march(equation, last, end, { ...options, allowed })) {
      if (next) {
        last = next;
        iteration++;
        visit?.(next, at(next.s), false);
      }
      yield { iteration, stage, fraction: last.s / horizon };
    }
    if (last.s < end) throw breakdown(options, horizon - last.s);
  }
  return last.X;
}
