/** What can be told from a finished V: its errors where the exact one is known, its kinks, and doubts. */
import type { Model, Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import { Grid } from '../../../numerics/grid';
import type { Solution } from '../../solution';
import { perAxis } from '../options';

type Value = (x: Vector, t: number) => number;

/** Per axis, by dimension. */
const INNER_POINTS = [201, 201, 21, 9];
/** A kink makes a fourth difference at least half the second; a resolved V keeps it far smaller. */
const KINK_SHARE = 0.45;
/** Second differences below this share of the range of V are too faint to matter. */
const FAINT = 1e-3;
/** An error estimate above this share of the size of V deserves a warning. */
const ROUGH = 0.1;

export function errorsOn(grid: Grid, value: Value, reference: Value): { max: number; rms: number } {
  const errors = grid.tabulate((x) => value(x, 0) - reference(x, 0) || 0);
  return { max: maxNorm(errors), rms: Math.sqrt(errors.reduce((sum, e) => sum + e * e, 0) / grid.size) };
}

/** At time 0, on the nodes of the box and on a fine grid over the middle half of each axis. */
export function exactErrors({ exactValue, states }: Model, box: Grid, value: Value): Record<string, number> {
  if (!exactValue) return {};
  const middle = states.map((axis) => ({
    ...axis,
    min: 0.75 * axis.min + 0.25 * axis.max,
    max: 0.25 * axis.min + 0.75 * axis.max,
    periodic: false,
  }));
  const all = errorsOn(box, value, exactValue);
  const inner = errorsOn(
    new Grid(middle, perAxis(INNER_POINTS[states.length - 1], states.length)),
    value,
    exactValue,
  );
  return { maxError: all.max, rmsError: all.rms, innerMaxError: inner.max, innerRmsError: inner.rms };
}

/** The node of the box at which V(·, t) is least like a smooth function, if it has a kink at all. */
export function findKink(box: Grid, value: Value, t: number): Vector | undefined {
  const values = box.tabulate((x) => value(x, t));
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  let [worst, where] = [Math.max(FAINT * range, 1e-9 * maxNorm(values)), -1];
  box.axes.forEach(({ periodic }, k) => {
    const count = box.counts[k];
    const differences = (data: Float64Array, inset: number): Float64Array =>
      data.map((middle, node) => {
        const i = box.indexOn(k, node);
        if (!periodic && (i < inset || i >= count - inset)) return 0;
        const beside = (shift: number): number =>
          data[node + (((i + shift + count) % count) - i) * box.strides[k]];
        return beside(-1) - 2 * middle + beside(1);
      });
    const second = differences(values, 1);
    const least = KINK_SHARE * maxNorm(second);
    differences(second, 2).forEach((fourth, node) => {
      if (Math.abs(fourth) > Math.max(least, worst)) [worst, where] = [Math.abs(fourth), node];
    });
  });
  return where < 0 ? undefined : box.point(where, new Float64Array(box.dimension));
}

/** The error estimate from a coarser solve, and the doubts about a start that follow from it. */
export function trustIn(box: Grid, value: Value, coarse?: Value): Pick<Solution, 'valueError' | 'doubt'> {
  const valueError = coarse && ((x: Vector, t: number): number => Math.abs(value(x, t) - coarse(x, t)));
  const least = 0.01 * maxNorm(box.tabulate((x) => value(x, 0)));
  return {
    valueError,
    doubt(x, t) {
      if (t > 0) return undefined;
      if (Number.isNaN(value(x, 0)))
        return 'The start lies outside the box, where V is not known. Widen the box.';
      return valueError && valueError(x, 0) > ROUGH * Math.max(Math.abs(value(x, 0)), least)
        ? 'V at the start changes a lot on a coarser grid, so it is rough. Try more nodes.'
        : undefined;
    },
  };
}
