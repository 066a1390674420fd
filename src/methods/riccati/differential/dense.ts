/** Full matrices, with Lyapunov equations solved on a real Schur form. */
import { denseSplit } from '../../../model/split-matrix';
import {
  add,
  addScaled,
  allFinite,
  applyMatrix,
  multiply,
  scale,
  shift,
  symmetrise,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { blockEigenvalues, diagonalBlocks, realSchur, type Schur } from '../../../numerics/schur';
import { toDense } from '../../../numerics/sparse';
import { type Coefficients, remembered, type Storage } from './equation';

const denseOf = remembered(toDense);
const weightOf = remembered(denseSplit);
const inverseOf = remembered(invert);

const couplingOf = ({ B, N }: Coefficients, X: Matrix): Matrix => add(multiply(X, B), N);
const gain = (at: Coefficients, X: Matrix): Matrix => multiply(inverseOf(at.R), transpose(couplingOf(at, X)));

function stableForm(M: Matrix): Schur | undefined {
  if (!allFinite(M.data)) return undefined;
  const form = realSchur(M);
  const decays = diagonalBlocks(form.T).every((block) =>
    blockEigenvalues(form.T, block).every(({ re }) => re < 0),
  );
  return decays ? form : undefined;
}

export const denseStorage: Storage<Matrix> = {
  fromSplit: denseSplit,
  combine(...terms) {
    const sum = zeros(terms[0][1].rows);
    for (const [weight, { data }] of terms) addScaled(sum.data, weight, data);
    return sum;
  },
  apply: applyMatrix,
  entry: (X, i, j) => X.data[i * X.cols + j],
  bytes: (X) => X.data.byteLength,
  gain,
  rate(at, X) {
    const coupling = couplingOf(at, X);
    const saving = multiply(coupling, multiply(inverseOf(at.R), transpose(coupling)));
    return symmetrise(add(add(weightOf(at.Q), multiply(X, denseOf(at.A)), 2), saving, -1));
  },
  lyapunov(at, X, factor) {
    const form = stableForm(shift(scale(add(denseOf(at.A), multiply(at.B, gain(at, X)), -1), factor), -0.5));
    return function* (W) {
      yield;
      const Y = form && solveLyapunov(form, W);
      return Y && allFinite(Y.data) ? Y : undefined;
    };
  },
};
