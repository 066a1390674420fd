/** Laub's Schur method (1979) on the balanced equation, polished by Newton's method. */
import { sumOfProducts } from '../compensated';
import {
  add,
  allFinite,
  frobeniusNorm,
  fromBlocks,
  identity,
  scale,
  submatrix,
  symmetrise,
  transpose,
  zeros,
} from '../dense';
import { leftDivide } from '../lu';
import type { Matrix } from '../matrix-types';
import { realSchur } from '../schur';
import { orderSchur } from '../schur-order';
import { balancingScales, defectOf, rescale, type RiccatiEquation, type Work } from './equation';
import { solveDiscreteLyapunov, solveLyapunov } from './lyapunov';

/** The graph of X is its stable invariant subspace. In discrete time it is a pencil's Cayley transform. */
function hamiltonian({ A, G, Q, discrete }: RiccatiEquation): Matrix {
  if (!discrete) {
    return fromBlocks([
      [A, scale(G, -1)],
      [scale(Q, -1), scale(transpose(A), -1)],
    ]);
  }
  const [I, O] = [identity(A.rows), zeros(A.rows)];
  const now = fromBlocks([
    [A, O],
    [scale(Q, -1), I],
  ]);
  const next = fromBlocks([
    [I, G],
    [O, transpose(A)],
  ]);
  return leftDivide(add(now, next), add(now, next, -1));
}

/** With a pole near the imaginary axis, the rounding error of a plain residual would cost half the digits. */
function preciseResidual({ A, G, Q }: RiccatiEquation, X: Matrix): Matrix {
  const GX = sumOfProducts([[G, X]]);
  const negated = scale(X, -1);
  const { high, low } = sumOfProducts([
    [transpose(A), X],
    [X, A],
    [negated, GX.high],
    [negated, GX.low],
    [identity(X.rows), Q],
  ]);
  return symmetrise(add(high, low));
}

function* refine(equation: RiccatiEquation, guess: Matrix): Work<Matrix> {
  let X = guess;
  let lastChange = Infinity;
  for (let iteration = 1; iteration <= 30 && lastChange > 1e-15; iteration++) {
    const { A, Q } = yield* defectOf(equation, X);
    const step = equation.discrete
      ? solveDiscreteLyapunov(A, Q)
      : solveLyapunov(A, preciseResidual(equation, X));
    const change = frobeniusNorm(step) / (frobeniusNorm(X) || 1);
    // Steps that no longer shrink are rounding error.
    if (!(change < lastChange)) break;
    X = add(X, step);
    lastChange = change;
    yield { iteration, change };
  }
  return X;
}

/** A candidate for the stabilising solution, which the caller must check. */
export function* solveBySchur(equation: RiccatiEquation): Work<Matrix | undefined> {
  const n = equation.A.rows;
  const scales = balancingScales(equation);
  const balanced = {
    A: rescale(equation.A, scales, -1, 1),
    G: rescale(equation.G, scales, -1, -1),
    Q: rescale(equation.Q, scales, 1, 1),
    discrete: equation.discrete,
  };
  const schur = realSchur(hamiltonian(balanced));
  if (orderSchur(schur, ({ re }) => re < 0) !== n) return undefined;
  const X = symmetrise(leftDivide(submatrix(schur.basis, 0, 0, n, n), submatrix(schur.basis, 0, n, n, n)));
  return allFinite(X.data) ? rescale(yield* refine(balanced, X), scales, -1, -1) : undefined;
}
