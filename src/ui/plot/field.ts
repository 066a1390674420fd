import { locate } from './range';

/** Values on a rectangle of increasing nodes, x running fastest. */
export interface Field {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  values: Float64Array;
}

/** Bilinear within cell (i, j); beside a value that is not finite, the nearest node's. */
export function blend({ x, y, values }: Field, i: number, s: number, j: number, t: number): number {
  const corner = j * x.length + i;
  const right = x.length > 1 ? 1 : 0;
  const above = y.length > 1 ? x.length : 0;
  const low = (1 - s) * values[corner] + s * values[corner + right];
  const high = (1 - s) * values[corner + above] + s * values[corner + above + right];
  const value = (1 - t) * low + t * high;
  return Number.isFinite(value) ? value : values[corner + (s < 0.5 ? 0 : right) + (t < 0.5 ? 0 : above)];
}

export function fieldAt(field: Field, x: number, y: number): number {
  return blend(field, ...locate(field.x, x), ...locate(field.y, y));
}

/**
 * Marching squares: the level lines as segments x0, y0, x1, y1, …. Cells with a corner that is not finite
 * are left out, so that no line traces the rim of an unreachable region.
 */
export function contourSegments({ x, y, values }: Field, levels: readonly number[]): number[] {
  const segments: number[] = [];
  for (let j = 0; j + 1 < y.length; j++) {
    for (let i = 0; i + 1 < x.length; i++) {
      const corner = j * x.length + i;
      const a = values[corner];
      const b = values[corner + 1];
      const c = values[corner + x.length + 1];
      const d = values[corner + x.length];
      if (!Number.isFinite(a + b + c + d)) continue;
      const low = Math.min(a, b, c, d);
      const high = Math.max(a, b, c, d);
      for (const level of levels) {
        if (level < low || level >= high) continue;
        const cross = (from: number, to: number, nodes: ArrayLike<number>, k: number): number =>
          nodes[k] + ((level - from) / (to - from)) * (nodes[k + 1] - nodes[k]);
        if (a > level !== b > level) segments.push(cross(a, b, x, i), y[j]);
        if (b > level !== c > level) segments.push(x[i + 1], cross(b, c, y, j));
        if (d > level !== c > level) segments.push(cross(d, c, x, i), y[j + 1]);
        if (a > level !== d > level) segments.push(x[i], cross(a, d, y, j));
      }
    }
  }
  return segments;
}
