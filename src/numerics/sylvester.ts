import { multiply, multiplyTransposed, transpose } from './dense';
import type { Matrix } from './matrix-types';
import { asSchur, type Schur } from './schur';
import { openWorkspace } from './wasm/workspace';

/** X with AX + XB = C (Bartels and Stewart, 1972). Not finite when an eigenvalue of A and one of B sum to zero. */
export function solveSylvester(A: Matrix | Schur, B: Matrix | Schur, C: Matrix): Matrix {
  const [left, right] = [asSchur(A), asSchur(B)];
  const turned = multiply(left.basis, multiply(C, transpose(right.basis)));
  const { rows, cols } = turned;
  if (rows * cols === 0) return turned;
  const space = openWorkspace();
  const y = space.put(turned.data);
  space.kernels.solveSylvester(rows, cols, space.put(left.T.data), rows, space.put(right.T.data), cols, y);
  return multiplyTransposed(left.basis, multiply(space.take(y, rows, cols), right.basis));
}
