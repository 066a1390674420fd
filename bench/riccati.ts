import { identity, scale, shift, zeros } from '../src/numerics/dense';
import { invert, leftDivide } from '../src/numerics/lu';
import type { Matrix } from '../src/numerics/matrix-types';
import {
  solveCare,
  solveDare,
  withoutCrossTerm,
  type LinearQuadratic,
} from '../src/numerics/riccati/algebraic';
import { defectOf } from '../src/numerics/riccati/equation';
import { finish } from '../src/numerics/sliced-product';
import { announcePeer, printRatio, race } from './scipy';

/** The catalogue's unstable heat equation, on n inner nodes. */
function heat(n: number): LinearQuadratic {
  const h = 1 / (n + 1);
  const [A, B] = [shift(zeros(n), 1.5 - 0.2 / h ** 2), zeros(n, 1)];
  for (let i = 0; i < n; i++) {
    if (i > 0) A.data[i * n + i - 1] = A.data[(i - 1) * n + i] = 0.1 / h ** 2;
    B.data[i] = Math.exp(-50 * ((i + 1) * h - 0.3) ** 2);
  }
  return { A, B, Q: scale(identity(n), h), R: scale(identity(1), 0.1) };
}

/** By implicit Euler steps. */
function sampled({ A, B, Q, R }: LinearQuadratic, step: number): LinearQuadratic {
  const implicit = shift(scale(A, -step), 1);
  return {
    A: invert(implicit),
    B: leftDivide(implicit, scale(B, step)),
    Q: scale(Q, step),
    R: scale(R, step),
  };
}

export function benchRiccati(): void {
  if (!announcePeer('Riccati equations of the heat example')) return;
  for (const discrete of [false, true]) {
    for (const n of [10, 100, 200]) {
      const problem = discrete ? sampled(heat(n), 0.05) : heat(n);
      const solve = discrete ? solveDare : solveCare;
      const ours = solve(problem);
      if (!ours.solved) throw new Error(`No solution: ${ours.reason}.`);
      const times = race(() => solve(problem), discrete ? 'dare' : 'care', [
        problem.A,
        problem.B,
        problem.Q,
        problem.R,
      ]);
      const residual = (X: Matrix): string =>
        finish(defectOf(withoutCrossTerm(problem, discrete), X)).relativeResidual.toExponential(1);
      const note = `residual ${residual(ours.X)}, peer ${residual({ ...ours.X, data: Float64Array.from(times.result) })}`;
      printRatio(`${discrete ? 'discrete' : 'continuous'}, n = ${n}`, times, note);
    }
  }
}
