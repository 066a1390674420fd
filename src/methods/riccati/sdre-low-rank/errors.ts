/** The distance of reduced paths from full-order ones, in the L² norm of a PDE's mesh. */
import type { Model, Vector } from '../../../model/model';
import { add, rowOf } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Frame } from './march';

export interface ErrorCurve {
  /** At each frame, the mean over the checked members. */
  mean: number[];
  /** At each frame, an estimate of ‖Y − Yᵣ‖_F / p for the whole family of p. */
  frobenius: number[];
  /** The mean over time, as a share of the full-order mean norm. */
  relative: number;
}

export interface Errors {
  state: ErrorCurve;
  control: ErrorCurve;
}

export const meanOf = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

function normsOf(M: Matrix, weights: Vector): number[] {
  return Array.from({ length: M.rows }, (_, k) =>
    Math.sqrt(rowOf(M, k).reduce((sum, value, i) => sum + weights[i] * value ** 2, 0)),
  );
}

function curveOf(own: Matrix[], reference: Matrix[], weights: Vector, members: number): ErrorCurve {
  const gaps = own.map((M, at) => normsOf(add(M, reference[at], -1), weights));
  const mean = gaps.map(meanOf);
  const size = meanOf(reference.map((M) => meanOf(normsOf(M, weights))));
  return {
    mean,
    frobenius: gaps.map((norms) => Math.sqrt(meanOf(norms.map((norm) => norm ** 2)) / members)),
    relative: meanOf(mean) / (size || 1),
  };
}

export function errorsOf(model: Model, own: Frame[], reference: Frame[], members: number): Errors {
  const controlWeights = new Float64Array(model.controlCount).fill(1);
  for (const { first } of model.field?.controls ?? []) controlWeights.set(model.weights, first);
  const curve = (part: 'states' | 'controls', weights: Vector): ErrorCurve =>
    curveOf(
      own.map((frame) => frame[part]),
      reference.map((frame) => frame[part]),
      weights,
      members,
    );
  return { state: curve('states', model.weights), control: curve('controls', controlWeights) };
}

export function errorMetrics({ state, control }: Errors): Record<string, number> {
  return {
    stateError: meanOf(state.mean),
    controlError: meanOf(control.mean),
    finalStateError: state.mean.at(-1)!,
    relativeStateError: state.relative,
    relativeControlError: control.relative,
    frobeniusStateError: meanOf(state.frobenius),
    frobeniusControlError: meanOf(control.frobenius),
    finalFrobeniusStateError: state.frobenius.at(-1)!,
  };
}
