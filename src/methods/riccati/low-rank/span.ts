import type { Vector } from '../../../model/model';
import { addScaled, dot, norm, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';

/** An orthonormal basis that grows by Gram–Schmidt, applied twice. */
export class Span {
  readonly vectors: Vector[] = [];

  /** Returns the coordinates of x. Its part outside the span joins the basis, unless under this share of x. */
  absorb(x: Vector, negligible: number = 1e-14): number[] {
    const rest = x.slice();
    const coordinates = this.vectors.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      this.vectors.forEach((vector, k) => {
        const overlap = dot(vector, rest);
        coordinates[k] += overlap;
        addScaled(rest, -overlap, vector);
      });
    }
    const length = norm(rest);
    if (length > negligible * norm(x) && this.vectors.length < x.length) {
      for (let i = 0; i < rest.length; i++) rest[i] /= length;
      this.vectors.push(rest);
      coordinates.push(length);
    }
    return coordinates;
  }

  /** Returns the basis vectors that the block adds. */
  extend(block: Vector[], negligible: number = 1e-12): Vector[] {
    const before = this.vectors.length;
    for (const x of block) this.absorb(x, negligible);
    return this.vectors.slice(before);
  }

  /** A row per list of coordinates, padded to the present dimension. */
  stack(coordinates: number[][]): Matrix {
    const result = zeros(coordinates.length, this.vectors.length);
    coordinates.forEach((row, i) => result.data.set(row, i * result.cols));
    return result;
  }
}

/** The entries aᵢ · bⱼ. */
export function overlaps(a: Vector[], b: Vector[]): Matrix {
  const data = Float64Array.from(a.flatMap((x) => b.map((y) => dot(x, y))));
  return { rows: a.length, cols: b.length, data };
}

/** Σ amounts[k] · vectors[k], of the given length. */
export function combine(vectors: Vector[], amounts: ArrayLike<number>, length: number): Vector {
  const sum = new Float64Array(length);
  vectors.forEach((vector, k) => addScaled(sum, amounts[k], vector));
  return sum;
}
