import type { Matrix } from '../matrix-types';
import { openWorkspace } from '../wasm/workspace';
import { fastestRate, type ClosedLoop, type RiccatiEquation } from './equation';

/** More doublings mean a pole near the stability boundary, where a small residual no longer vouches for X. */
const MOST_DOUBLINGS = 11;

/** Doubling for a small equation, wholly inside the kernels. Undefined unless it is solved to rounding level. */
export function solveByDenseDoubling(
  equation: RiccatiEquation,
): { X: Matrix; defect: ClosedLoop } | undefined {
  const { A, G, Q, discrete } = equation;
  const n = A.rows;
  const space = openWorkspace();
  const { kernels } = space;
  const [a, g, x] = [space.put(A.data), space.put(G.data), space.put(Q.data)];
  // An irrational divisor keeps the rate off the eigenvalues of A.
  if (!discrete) kernels.discretise(n, a, g, x, fastestRate(equation) / (Math.SQRT1_2 * n));
  if (!kernels.double(n, a, g, x, MOST_DOUBLINGS)) return undefined;
  const loop = space.put(A.data);
  const relativeResidual = kernels.checkRiccati(n, loop, space.put(G.data), space.put(Q.data), x, discrete);
  if (!(relativeResidual <= Math.max(4, n * n) * Number.EPSILON)) return undefined;
  return { X: space.take(x, n), defect: { A: space.take(loop, n), discrete, relativeResidual } };
}
