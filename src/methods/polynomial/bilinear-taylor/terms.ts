/** The Taylor terms of V for a bilinear system: equation (9) of Breiten, Kunisch and Pfeiffer, on monomials. */
import type { Model } from '../../../model/model';
import { add, addScaled, allFinite, multiply, rowOf, shift, zeros } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import { addProduct, constant, partial, partOf, type Polynomial } from '../../../numerics/polynomial/algebra';
import { solveFlowEquation } from '../../../numerics/polynomial/homological';
import { Monomials } from '../../../numerics/polynomial/monomials';
import { solveRiccati } from '../../../numerics/riccati/algebraic';
import { eigenvalues } from '../../../numerics/schur';
import type { Solver } from '../../method';
import { explainFailure } from '../../riccati/stationary';
import { SolverFailure } from '../../solution';
import { reporting } from '../../reporting';
import type { Bilinear } from './system';

export interface Terms {
  space: Monomials;
  value: Polynomial;
  /** For each degree p from 2 on: the controls −R⁻¹∇(V₂ + … + Vₚ)·(Nz + B)/2, top term included. */
  feedbacks: Polynomial[][];
  /** How fast the linearised closed loop decays. */
  decay: number;
}

export function* taylorTerms(model: Model, system: Bilinear, degree: number): Solver<Terms> {
  const { A, N, B, Q, R, discount } = system;
  const [r, m] = [A.rows, N.length];
  const riccati = yield* reporting(
    solveRiccati({ A: shift(A, -discount / 2), B, Q, R, N: zeros(r, m) }, { discrete: false }),
    {
      iteration: 2,
      stage: 'degree 2',
    },
  );
  if (!riccati.solved) throw new SolverFailure(explainFailure(model, riccati));
  const F = add(A, multiply(B, riccati.gain), -1);
  const inverse = invert(R).data;
  const space = new Monomials(r, degree);
  const value = constant(space, 0);
  riccati.X.data.forEach((entry, k) => (value[space.times(1 + Math.floor(k / r), 1 + (k % r))] += entry));
  // Per control, ∇V·(Nz + B) of the terms so far.
  const pulls = N.map(() => constant(space, 0));
  const feedbacks: Polynomial[][] = [];

  for (let k = 2; k <= degree; k++) {
    const progress = { iteration: k, stage: `degree ${k}`, fraction: space.start[k] / space.count };
    if (k > 2) {
      // The squares of the feedback so far; what V's next terms add to them is the left side's F.
      const known = constant(space, 0, k);
      for (let j = 0; j < m; j++) {
        for (let low = 1; 2 * low <= k; low++) {
          const [a, b] = [only(space, pulls[j], low), only(space, feedbacks[k - 3][j], k - low)];
          addProduct(space, known, a, b, 2 * low === k ? 0.5 : 1);
          yield progress;
        }
      }
      const terms = yield* reporting(
        solveFlowEquation(space, k, F, partOf(space, known, k), discount),
        progress,
      );
      if (!allFinite(terms))
        throw new SolverFailure(`The terms of degree ${k} are not finite. Try a lower degree.`);
      partOf(space, value, k).set(terms);
    }
    const latest = only(space, value, k);
    for (let i = 0; i < r; i++) {
      const slope = partial(space, latest, i);
      N.forEach((matrix, j) =>
        addProduct(space, pulls[j], slope, Float64Array.of(B.data[i * m + j], ...rowOf(matrix, i))),
      );
      yield progress;
    }
    feedbacks.push(
      pulls.map((_, j) => {
        const control = constant(space, 0, k);
        pulls.forEach((pull, l) => addScaled(control, -inverse[j * m + l] / 2, pull));
        return control;
      }),
    );
  }
  return { space, value, feedbacks, decay: -Math.max(...eigenvalues(F).map(({ re }) => re)) };
}

function only(space: Monomials, p: Polynomial, degree: number): Polynomial {
  const part = constant(space, 0, degree);
  partOf(space, part, degree).set(partOf(space, p, degree));
  return part;
}
