import { addScaled, dot, norm, shift, submatrix, zeros } from './dense';
import { factorLu, solveLu } from './lu';
import type { Matrix } from './matrix-types';
import { eigenvalues, type Complex } from './schur';

const STEPS = 80;
const CHECK_STEPS = 65;

/** A fixed sequence in (-1, 1) that shares no symmetry with any mesh. */
export function scattered(length: number): Float64Array {
  return Float64Array.from({ length }, (_, i) => Math.sin(1 + 0.7548776662466927 * (i + 1) ** 2));
}

/**
 * Some dozens of the eigenvalues nearest to a real centre, by Arnoldi's method on the shifted inverse: those
 * that two lengths of the iteration agree on. A multiple eigenvalue may appear once.
 */
export function eigenvaluesNear(A: Matrix, centre: number): Complex[] {
  const lu = factorLu(shift(A, -centre));
  const start = scattered(A.rows);
  const startLength = norm(start);
  const basis: Float64Array[] = [start.map((value) => value / startLength)];
  const H = zeros(STEPS + 1);
  let exhausted = false;
  let steps = 0;
  for (; steps < STEPS && !exhausted; steps++) {
    const next = solveLu(lu, basis[steps]);
    const before = norm(next);
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach((vector, i) => {
        const overlap = dot(vector, next);
        H.data[i * H.cols + steps] += overlap;
        addScaled(next, -overlap, vector);
      });
    }
    const length = (H.data[(steps + 1) * H.cols + steps] = norm(next));
    basis.push(next.map((value) => value / length));
    exhausted = !(length > 1e-13 * before);
  }
  const ritz = (size: number): Complex[] => eigenvalues(submatrix(H, 0, 0, size, size));
  const earlier = ritz(exhausted ? steps : CHECK_STEPS);
  return ritz(steps)
    .filter(({ re, im }) => earlier.some((z) => Math.hypot(z.re - re, z.im - im) < 1e-7 * Math.hypot(re, im)))
    .map(({ re, im }) => ({ re: centre + re / (re * re + im * im), im: -im / (re * re + im * im) + 0 }));
}
