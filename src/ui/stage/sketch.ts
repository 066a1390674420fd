/** A profile drawn by hand: heights at evenly spaced places, and the short formula that stands for them. */
import { maxNorm } from '../../numerics/dense';

const SINES = 12;
/** Terms under this share of the profile's height are the hand's tremor. */
const TREMOR = 0.01;

export type PenPoint = [index: number, height: number];

/** The heights with a straight stroke laid over them. */
export function stroked(heights: Float64Array, [i, a]: PenPoint, [j, b]: PenPoint): Float64Array {
  return heights.map((old, k) =>
    k === j ? b : (k - i) * (k - j) <= 0 ? a + ((b - a) * (k - i)) / (j - i) : old,
  );
}

/** The line through both ends, plus a sine series of what is left. */
export function formulaOf(heights: Float64Array, name: string, from: number, to: number): string {
  const cells = heights.length - 1;
  const [first, rise] = [heights[0], heights[cells] - heights[0]];
  const shifted = from === 0 ? name : `(${name} ${from < 0 ? '+' : '-'} ${Math.abs(from)})`;
  const width = Number((to - from).toPrecision(12));
  const share = width === 1 ? shifted : `${shifted}/${width}`;
  const sines = Array.from({ length: SINES }, (_, k): [number, string] => [
    heights.reduce(
      (sum, height, i) =>
        sum + (2 / cells) * (height - first - (rise * i) / cells) * Math.sin(((k + 1) * Math.PI * i) / cells),
      0,
    ),
    `*sin(${k ? `${k + 1}*` : ''}pi*${share})`,
  ]);
  const terms: [number, string][] = [[first, ''], [rise, `*${share}`], ...sines];
  const size = maxNorm(heights);
  const written = terms
    .filter(([coefficient]) => Math.abs(coefficient) > TREMOR * size)
    .map(([coefficient, shape]) => {
      const digits = Math.abs(coefficient) > 0.2 * size ? 3 : 2;
      return `${coefficient < 0 ? '-' : '+'} ${Number(Math.abs(coefficient).toPrecision(digits))}${shape}`;
    });
  return written.join(' ').replace(/^\+ /, '').replace(/^- /, '-') || '0';
}
