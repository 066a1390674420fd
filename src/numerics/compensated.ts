import { zeros } from './dense';
import type { Matrix } from './matrix-types';

/** A matrix in twice the working precision: `high + low`. */
export interface PreciseMatrix {
  high: Matrix;
  low: Matrix;
}

/** The leading 26 bits, by Veltkamp's splitting. */
function upperHalf(value: number): number {
  const spread = 134217729 * value;
  return spread - (spread - value);
}

/** The sum of the products A·B, carrying every rounding error along (Ogita, Rump and Oishi, 2005). */
export function sumOfProducts(pairs: readonly (readonly [Matrix, Matrix])[]): PreciseMatrix {
  const [rows, cols] = [pairs[0][0].rows, pairs[0][1].cols];
  const [high, low] = [zeros(rows, cols), zeros(rows, cols)];
  for (const [A, B] of pairs) {
    A.data.forEach((a, place) => {
      if (a === 0) return;
      const target = Math.floor(place / A.cols) * cols;
      const source = (place % A.cols) * cols;
      const aHigh = upperHalf(a);
      const aLow = a - aHigh;
      for (let j = 0; j < cols; j++) {
        const b = B.data[source + j];
        const bHigh = upperHalf(b);
        const bLow = b - bHigh;
        const product = a * b;
        const productError = aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
        const before = high.data[target + j];
        const sum = before + product;
        const taken = sum - before;
        high.data[target + j] = sum;
        low.data[target + j] += productError + (before - (sum - taken) + (product - taken));
      }
    });
  }
  return { high, low };
}
