import type { Vector } from '../../../model/model';
import { fromRows, multiply, transpose } from '../../../numerics/dense';
import { type Operator, unchanged } from '../../../numerics/krylov/iteration';
import { applySparse, type Entry, fromEntries } from '../../../numerics/sparse';
import { factorSparse } from '../../../numerics/sparse-lu';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { Equation } from './equation';

/** Approximates the inverse of A + diag(diagonal), or of its transpose. */
export type Preconditioner = (diagonal: Vector, transposed: boolean) => Operator;

/** Exact for the diffusion with the mean reaction, in the eigenvectors of the two Riesz matrices. */
export function spectral({ n, riesz, square }: Equation): Preconditioner {
  const [across, up] = riesz.map(symmetricEigen).map(({ values, vectors }) => {
    const into = fromRows(vectors);
    return { values, into, back: transpose(into) };
  });
  return (diagonal) => {
    const mean = Math.max(0, diagonal.reduce((a, b) => a + b) / diagonal.length);
    return (x, out) => {
      const { data } = multiply(multiply(up.into, square(x)), across.back);
      for (let k = 0; k < data.length; k++)
        data[k] /= across.values[k % n] + up.values[Math.floor(k / n)] + mean;
      out.set(multiply(multiply(up.back, square(data)), across.into).data);
    };
  };
}

interface Column {
  nodes: number[];
  values: number[];
}

function along({ nodes, values }: Column, x: Vector): number {
  let sum = 0;
  for (let k = 0; k < nodes.length; k++) sum += values[k] * x[nodes[k]];
  return sum;
}

/** Keeps the unit entry, which comes first, and those of at least the size `drop`. */
function subtract(from: Column, factor: number, { nodes, values }: Column, drop: number): void {
  nodes.forEach((node, k) => {
    const at = from.nodes.indexOf(node);
    const value = (at < 0 ? 0 : from.values[at]) - factor * values[k];
    if (Math.abs(value) >= drop) {
      from.values[at < 0 ? from.nodes.push(node) - 1 : at] = value;
    } else if (at > 0) {
      from.nodes.splice(at, 1);
      from.values.splice(at, 1);
    }
  });
}

/** A⁻¹ ≈ W D⁻¹ Zᵀ by biconjugation with dropping (Benzi and Tůma). A new diagonal changes only D. */
export function* approximateInverse(equation: Equation, drop: number): Generator<void, Preconditioner, void> {
  const size = equation.n ** 2;
  const [W, Z] = [0, 1].map(() =>
    Array.from({ length: size }, (_, node): Column => ({ nodes: [node], values: [1] })),
  );
  const [pivots, right, left] = Array.from({ length: 3 }, () => new Float64Array(size));
  for (let i = 0; i < size; i++) {
    right.fill(0);
    left.fill(0);
    W[i].nodes.forEach((node, k) => equation.addColumn(node, W[i].values[k], false, right));
    Z[i].nodes.forEach((node, k) => equation.addColumn(node, Z[i].values[k], true, left));
    pivots[i] = along(Z[i], right);
    for (let j = i + 1; j < size; j++) {
      const [w, z] = [along(W[j], left), along(Z[j], right)];
      if (w !== 0) subtract(W[j], w / pivots[i], W[i], drop);
      if (z !== 0) subtract(Z[j], z / pivots[i], Z[i], drop);
    }
    if (i % 16 === 0) yield;
  }
  const overlaps = W.map(({ nodes, values }, i) => ({
    nodes,
    values: values.map((value, k) => value * (Z[i].values[Z[i].nodes.indexOf(nodes[k])] ?? 0)),
  }));
  return (diagonal, transposed) => {
    const D = pivots.map((pivot, i) => pivot + along(overlaps[i], diagonal));
    const [first, second] = transposed ? [W, Z] : [Z, W];
    return (x, out) => {
      out.fill(0);
      for (let i = 0; i < size; i++) {
        const [share, { nodes, values }] = [along(first[i], x) / D[i], second[i]];
        for (let k = 0; k < nodes.length; k++) out[nodes[k]] += share * values[k];
      }
    };
  };
}

/**
 * Solves with [[L, diag(gain)], [diag(bend), L]], where L is the five-point matrix with the operator's factors and
 * `bend` is negative. Eliminating the first block leaves one symmetric system.
 */
export function saddle({ n, stiffness }: Equation, gain: Vector, bend: Vector): Operator {
  const size = n * n;
  const rows = Array.from({ length: size }, (_, node): Entry[] => [
    [node, node, 2 * (stiffness[0] + stiffness[1])],
    ...[node % n, Math.floor(node / n)].flatMap((place, axis) =>
      [-1, 1].flatMap((side): Entry[] =>
        place + side < 0 || place + side >= n ? [] : [[node, node + side * (axis ? n : 1), -stiffness[axis]]],
      ),
    ),
  ]);
  const L = fromEntries(size, size, rows.flat());
  const entries = rows.flatMap((row, node): Entry[] => [
    [node, node, gain[node]],
    ...row.flatMap(([, i, a]) => row.map(([, j, b]): Entry => [i, j, (-a * b) / bend[node]])),
  ]);
  const factors = factorSparse(fromEntries(size, size, entries));
  if (!factors) return unchanged;
  const image = new Float64Array(size);
  return (r, out) => {
    const second = r.subarray(size);
    applySparse(
      L,
      second.map((value, k) => value / bend[k]),
      image,
    );
    const q = factors.solve({ rows: size, cols: 1, data: image.map((value, k) => r[k] - value) }).data;
    applySparse(L, q, image);
    out.set(second.map((value, k) => (value - image[k]) / bend[k]));
    out.set(q, size);
  };
}
