/** Several fields on one mesh. The state holds all values of the first field, then all of the second, and so on. */
import type { SparsePattern } from '../../numerics/matrix-types';
import { type Entry, forEachEntry, fromEntries, onPattern } from '../../numerics/sparse';
import { lazy } from '../lazy';
import type { Vector } from '../model';
import type { Rates } from './rates';

export function joined(parts: Vector[]): Vector {
  const whole = new Float64Array(parts.length * parts[0].length);
  parts.forEach((part, k) => whole.set(part, k * part.length));
  return whole;
}

/** Each part gives `rows` rates, as functions of the whole state. */
export function stackedRates(parts: Rates[], rows: number, controlCount: number): Rates {
  if (parts.length === 1) return parts[0];
  const size = parts.length * rows;
  const rates = new Float64Array(size);
  const pattern = lazy((): SparsePattern => {
    const entries: Entry[] = [];
    parts.forEach((part, k) =>
      forEachEntry(onPattern(part.pattern()), (i, j) => entries.push([k * rows + i, j, 0])),
    );
    return fromEntries(size, size, entries);
  });
  return {
    evaluate(x, u, t) {
      parts.forEach((part, k) => rates.set(part.evaluate(x, u, t), k * rows));
      return rates;
    },
    writeOut: (inputs) => parts.flatMap((part) => part.writeOut(inputs)),
    along: (whole) =>
      parts.flatMap((part, k) => part.along!(whole.map((row) => row.subarray(k * rows, (k + 1) * rows)))),
    pattern,
    jacobian(x, u, t, byState, byControl) {
      const { rowStart } = pattern();
      parts.forEach((part, k) =>
        part.jacobian(
          x,
          u,
          t,
          byState?.subarray(rowStart[k * rows]),
          byControl?.subarray(k * rows * controlCount),
        ),
      );
    },
  };
}
