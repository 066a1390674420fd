/**
 * The compact singular value decomposition: Gram–Schmidt with column pivoting finds the range, and one-sided
 * Jacobi rotations diagonalise the small factor that is left (Drmač and Veselić, SIMAX 29, 2008).
 * The work grows with the rank, so matrices of snapshots are cheap.
 */
import { addScaled, dot, fromRows, rowOf, transpose, zeros } from './dense';
import type { Matrix } from './matrix-types';

/** The matrix is Σ values[k] · left[k] · right[k]ᵀ, with orthonormal vectors and descending values. */
export interface Svd {
  values: number[];
  left: Float64Array[];
  right: Float64Array[];
}

const MOST_SWEEPS = 60;

/** Of the matrix with these columns. Singular values under `tolerance` times the largest are left out. */
export function svd(columns: readonly Float64Array[], tolerance: number = 1e-14): Svd {
  const { basis, rows } = findRange(columns, tolerance);
  const rotations = rows.map((_, k) => Float64Array.from(rows, (_row, j) => (j === k ? 1 : 0)));
  orthogonalise(rows, rotations);
  const norms = rows.map((row) => Math.sqrt(dot(row, row)));
  const least = tolerance * Math.max(...norms);
  const order = [...norms.keys()].filter((k) => norms[k] > least).sort((a, b) => norms[b] - norms[a]);
  return {
    values: order.map((k) => norms[k]),
    left: order.map((k) => {
      const vector = new Float64Array(basis[0].length);
      basis.forEach((direction, j) => addScaled(vector, rotations[k][j], direction));
      return vector;
    }),
    right: order.map((k) => rows[k].map((value) => value / norms[k])),
  };
}

/** An orthonormal basis of the columns' span, and a row of the columns' coefficients per basis vector. */
function findRange(
  columns: readonly Float64Array[],
  tolerance: number,
): { basis: Float64Array[]; rows: Float64Array[] } {
  const residuals = columns.map((column) => column.slice());
  const squares = residuals.map((residual) => dot(residual, residual));
  const negligible = tolerance ** 2 * squares.reduce((a, b) => Math.max(a, b), 0);
  const basis: Float64Array[] = [];
  const rows: Float64Array[] = [];
  while (basis.length < Math.min(columns.length, columns[0]?.length ?? 0)) {
    const pivot = squares.reduce((best, square, j) => (square > squares[best] ? j : best), 0);
    if (!(squares[pivot] > negligible)) break;
    // A second pass restores the orthogonality that cancellation has cost.
    const fresh = residuals[pivot].slice();
    for (const known of basis) addScaled(fresh, -dot(known, fresh), known);
    const length = Math.sqrt(dot(fresh, fresh));
    const direction = fresh.map((value) => value / length);
    basis.push(direction);
    rows.push(
      Float64Array.from(residuals, (residual, j) => {
        const share = dot(direction, residual);
        addScaled(residual, -share, direction);
        squares[j] = dot(residual, residual);
        return share;
      }),
    );
  }
  return { basis, rows };
}

/** Rotates pairs of vectors until all are orthogonal, and their companions by the same angles. */
function orthogonalise(vectors: Float64Array[], companions: Float64Array[]): void {
  for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
    moved = false;
    for (let p = 0; p < vectors.length; p++) {
      for (let q = p + 1; q < vectors.length; q++) {
        const first = dot(vectors[p], vectors[p]);
        const second = dot(vectors[q], vectors[q]);
        const overlap = dot(vectors[p], vectors[q]);
        if (Math.abs(overlap) <= 1e-15 * Math.sqrt(first * second)) continue;
        moved = true;
        const angle = Math.atan((2 * overlap) / (second - first)) / 2;
        rotate(vectors[p], vectors[q], angle);
        rotate(companions[p], companions[q], angle);
      }
    }
  }
}

function rotate(first: Float64Array, second: Float64Array, angle: number): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let i = 0; i < first.length; i++) {
    const held = first[i];
    first[i] = cos * held - sin * second[i];
    second[i] = sin * held + cos * second[i];
  }
}

export interface ThinSvd {
  U: Matrix;
  values: number[];
  V: Matrix;
}

export function thinSvd(A: Matrix, tolerance: number = 1e-14): ThinSvd {
  return leadingSvd(A, Infinity, tolerance);
}

export function leadingSvd(A: Matrix, count: number, tolerance: number = 1e-14): ThinSvd {
  const At = transpose(A);
  const { values, left, right } = svd(
    Array.from({ length: A.cols }, (_, j) => rowOf(At, j)),
    tolerance,
  );
  const join = (vectors: Float64Array[], rows: number): Matrix =>
    vectors.length ? transpose(fromRows(vectors.slice(0, count))) : zeros(rows, 0);
  return { U: join(left, A.rows), values: values.slice(0, count), V: join(right, A.cols) };
}
