import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { add, dot, fromRows, multiply, rowOf, shift } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { toSparse } from '../../../numerics/sparse';
import { finish } from '../../../numerics/sliced-product';
import type { Figure, Series } from '../../figure';
import type { Setting } from '../../method';
import { linearSnapshots } from '../../reduction/linear-snapshots';
import { SolverFailure } from '../../solution';
import type { Projected } from '../low-rank/projection';
import { hasAffineTerms } from '../low-rank/regulator';
import { overlaps } from '../low-rank/span';
import type { SparseProblem } from '../low-rank/system';

const OUTPUT_STEPS = 400;

export function shiftFigure(shifts: number[], { poles }: Projected): Figure {
  const rates = poles.map(({ re }) => Math.abs(re)).sort((a, b) => a - b);
  const ranks = (values: number[]): number[] => values.map((_, k) => k + 1);
  return {
    kind: 'lines',
    title: 'Shifts and Ritz values',
    caption:
      'The shifts in the order chosen, each where those before it served the reduced closed loop worst, and that loop’s decay rates by size.',
    x: { label: 'number' },
    y: { label: 'rate', log: true },
    series: [
      { name: 'shifts', x: ranks(shifts), y: shifts, style: 'points' },
      { name: 'Ritz values, mirrored', x: ranks(rates), y: rates, style: 'dashed' },
    ],
  };
}

/** The reduced model follows the output from any start, since W spans what the output sees. */
export function outputFigure(
  { model, starts, duration }: Setting,
  problem: SparseProblem,
  { basis, reduced }: Projected,
  V: Vector[],
  gain: Matrix,
): Figure[] {
  if (starts.length === 0 || hasAffineTerms(problem)) return [];
  const displaced = starts[0].map((value, i) => value - problem.equilibrium.state[i]);
  const start = overlaps([displaced], basis).data;
  const free = shift(reduced.A, model.horizon.discount / 2);
  const reducedGain = fromRows(
    problem.system.inputs.map((_, j) => V.slice(0, basis.length).map((v) => dot(rowOf(gain, j), v))),
  );
  const x = linspace(0, duration, OUTPUT_STEPS + 1);
  const curve = (name: string, A: Matrix, style: Series['style']): Series[] => {
    try {
      const path = finish(linearSnapshots(toSparse(A), [start], duration, OUTPUT_STEPS));
      return [{ name, style, x, y: path.map((state) => dot(rowOf(reduced.C, 0), state)) }];
    } catch (error) {
      if (error instanceof SolverFailure) return [];
      throw error;
    }
  };
  const series = [
    ...curve('controlled', add(free, multiply(reduced.B, reducedGain), -1), 'line'),
    ...curve('uncontrolled', free, 'dashed'),
  ];
  const caption =
    'The first output of the reduced linear model, from the first start. The cost holds its square.';
  return [{ kind: 'lines', title: 'Output', caption, x: { label: 't' }, y: { label: 'output' }, series }];
}
