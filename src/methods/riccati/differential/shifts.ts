/** Real shifts for the ADI iteration, from estimates of a stable spectrum (Mena 2007, section 4.4). */
import type { Vector } from '../../../model/model';
import { scattered } from '../../../numerics/arnoldi';
import { addScaled, allFinite, dot, norm, submatrix, zeros } from '../../../numerics/dense';
import { type Complex, eigenvalues } from '../../../numerics/schur';

/** By some steps of Arnoldi's iteration. */
export function ritzValues(apply: (v: Vector) => Vector, order: number, steps: number): Complex[] {
  const H = zeros(steps + 1);
  const basis: Vector[] = [];
  let next = scattered(order);
  let length = norm(next);
  while (basis.length < Math.min(steps, order)) {
    const column = basis.push(next.map((entry) => entry / length)) - 1;
    next = apply(basis[column]);
    const before = norm(next);
    basis.forEach((v, row) => addScaled(next, -(H.data[row * H.cols + column] = dot(v, next)), v));
    length = H.data[(column + 1) * H.cols + column] = norm(next);
    if (!(length > 1e-10 * before)) break;
  }
  return allFinite(H.data) ? eigenvalues(submatrix(H, 0, 0, basis.length, basis.length)) : [];
}

/** The complete integral K and the function dn, for the modulus whose complement is given, by the AGM. */
function elliptic(complement: number): { K: number; dn(u: number): number } {
  const ratios: number[] = [];
  let [a, b] = [1, complement];
  do {
    ratios.push((a - b) / (a + b));
    [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  } while (a - b > 1e-15 * a && ratios.length < 40);
  return {
    K: Math.PI / (2 * a),
    dn(u) {
      const start = 2 ** ratios.length * a * u;
      const angle = ratios.reduceRight((phi, ratio) => (phi + Math.asin(ratio * Math.sin(phi))) / 2, start);
      return Math.hypot(Math.cos(angle), complement * Math.sin(angle));
    },
  };
}

/**
 * Wachspress's shifts for eigenvalues with real parts in [−b, −a], within `angle` of the real axis. Where the
 * best shifts would be complex, there is one real shift instead.
 */
export function wachspressShifts(a: number, b: number, tolerance: number, angle: number = 0): number[] {
  const m = Math.cos(angle) ** 2 * (1 + (a / b + b / a) / 2) - 1;
  if (!(m > 1 + 1e-9)) return [-Math.sqrt(a * b) / Math.cos(angle)];
  const k1 = 1 / (m + Math.sqrt(m * m - 1));
  const { K, dn } = elliptic(k1);
  const count = Math.ceil((K * Math.log(4 / tolerance)) / (2 * Math.PI * elliptic(Math.sqrt(1 - k1 * k1)).K));
  return Array.from(
    { length: count },
    (_, j) => -Math.sqrt((a * b) / k1) * dn(((2 * j + 1) * K) / (2 * count)),
  );
}

/** Penzl's greedy choice: each shift answers the Ritz value that the earlier ones damp least. */
export function penzlShifts(spectrum: Complex[], count: number): number[] {
  const shifts: number[] = [];
  const left = ({ re, im }: Complex, by: number[]): number =>
    by.reduce((product, p) => (product * Math.hypot(re - p, im)) / Math.hypot(re + p, im), 1);
  const candidates = spectrum.map(({ re, im }) => -Math.hypot(re, im));
  const worst = (p: number): number => Math.max(...spectrum.map((value) => left(value, [p])));
  shifts.push(candidates.reduce((best, p) => (worst(p) < worst(best) ? p : best)));
  while (shifts.length < Math.min(count, spectrum.length)) {
    const remains = spectrum.map((value) => left(value, shifts));
    shifts.push(candidates[remains.indexOf(Math.max(...remains))]);
  }
  return shifts;
}
