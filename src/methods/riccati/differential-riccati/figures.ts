import { linearise } from '../../../model/linearise';
import { maxNorm, shift, submatrix } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveRiccati } from '../../../numerics/riccati/algebraic';
import { toDense } from '../../../numerics/sparse';
import type { Figure, Series } from '../../figure';
import type { Solver } from '../../method';
import { usesTime } from '../applicability';
import { Adi } from '../differential/adi';
import type { Coefficients } from '../differential/equation';
import type { Factored } from '../differential/factored';
import { lowRankStorage } from '../differential/low-rank';
import { penzlShifts } from '../differential/shifts';
import type { SweepRecord } from './record';
import type { Sweep } from './sweep';

const MOST_STATES_FOR_LIMIT = 120;
const MOST_POINTS = 2000;
const MOST_ADI_STEPS_DRAWN = 40;

function thinned(values: number[]): number[] {
  const stride = Math.ceil(values.length / MOST_POINTS);
  return values.filter((_, k) => k % stride === 0 || k === values.length - 1);
}

/** The solution of the algebraic equation, where there is one and it is cheap. */
export function* limitOf<S>({ model, point }: Sweep<S>, iteration: number): Solver<Matrix | undefined> {
  if (usesTime(model) || model.stateCount > MOST_STATES_FOR_LIMIT) return undefined;
  const { A, B, Q, R, N } = linearise(model, point);
  const problem = { A: shift(toDense(A), -model.horizon.discount / 2), B, Q: toDense(Q), R, N };
  const work = solveRiccati(problem, { discrete: false });
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value.solved ? step.value.X : undefined;
    yield { iteration, fraction: 1 };
  }
}

export function historyFigure<S>(
  { model }: Sweep<S>,
  { toGo, traces, entries }: SweepRecord<S>,
  limit?: Matrix,
): Figure {
  const { time } = model.horizon;
  const x = thinned(toGo).map((s) => time - s);
  const limitAt = (i: number, j: number): number => limit?.data[i * limit.cols + j] ?? NaN;
  const curves =
    entries.length > 0
      ? entries.map(({ i, j, values }) => ({ name: `X${'₁₂₃'[i]}${'₁₂₃'[j]}`, values, level: limitAt(i, j) }))
      : [
          {
            name: 'trace of X',
            values: traces,
            level: model.states.reduce((sum, _, i) => sum + limitAt(i, i), 0),
          },
        ];
  const series: Series[] = curves.map(({ name, values }) => ({ name, x, y: thinned(values) }));
  if (limit) {
    series.push({
      name: 'infinite horizon',
      x: curves.flatMap(() => [0, time, NaN]),
      y: curves.flatMap(({ level }) => [level, level, NaN]),
      style: 'dashed',
    });
  }
  return {
    kind: 'lines',
    title: 'Riccati solution over time',
    caption: `X starts from the terminal cost at the right, and is found backward${limit ? ', towards the solution of the algebraic equation' : ''}.`,
    x: { label: 't' },
    y: { label: 'X' },
    series,
  };
}

export function stepFigure(toGo: number[]): Figure {
  const horizon = toGo[toGo.length - 1];
  const ends = toGo.slice(1);
  return {
    kind: 'lines',
    title: 'Step sizes',
    caption:
      'The steps are short where X changes fast: near the horizon, and just before a jump of the coefficients.',
    x: { label: 't' },
    y: { label: 'step', log: true },
    series: [
      { name: 'step', x: thinned(ends.map((s) => horizon - s)), y: thinned(ends.map((s, k) => s - toGo[k])) },
    ],
  };
}

export function errorFigure(steps: number[], errors: number[], order: number): Figure {
  return {
    kind: 'lines',
    title: 'Error against step',
    caption: 'The relative error of X at t = 0, estimated from runs with longer steps.',
    x: { label: 'step', log: true },
    y: { label: 'error', log: true },
    series: [
      { name: 'estimated', x: steps, y: errors, style: 'points' },
      {
        name: `order ${order}`,
        x: steps,
        y: steps.map((h) => errors[0] * (h / steps[0]) ** order),
        style: 'dashed',
      },
    ],
  };
}

export function decayFigure(eigenvalues: ArrayLike<number>): Figure {
  const sizes = Array.from(eigenvalues, Math.abs).toSorted((a, b) => b - a);
  const y = sizes.filter((size) => size > 1e-15 * sizes[0]);
  return {
    kind: 'lines',
    title: 'Eigenvalues of X at t = 0',
    caption: 'Where they fall fast, a few columns hold X, and low-rank storage pays.',
    x: { label: 'index' },
    y: { label: 'size', log: true },
    series: [{ name: 'eigenvalues', x: y.map((_, k) => k + 1), y, style: 'points' }],
  };
}

export const leadingBlock = (X: Matrix): Matrix => submatrix(X, 0, 0, X.rows - 1, X.rows - 1);

/** One Lyapunov equation of a step of length h, solved with three sets of shifts. */
export function* shiftFigure(at: Coefficients, X: Factored, h: number, iteration: number): Solver<Figure[]> {
  const adi = new Adi(at.A, at.B, lowRankStorage.gain(at, X), h);
  const W = lowRankStorage.combine([h, lowRankStorage.fromSplit(at.Q)], [1, X]);
  const best = adi.wachspress();
  if (best.length === 0 || !(maxNorm(W.d) > 0)) return [];
  const sets = {
    Wachspress: best,
    Penzl: penzlShifts(adi.spectrum, best.length),
    'one poor shift': [best[0]],
  };
  const series: Series[] = [];
  for (const [name, shifts] of Object.entries(sets)) {
    const y: number[] = [];
    const work = adi.solve(W, shifts, 0, y);
    while (y.length <= MOST_ADI_STEPS_DRAWN && !work.next().done) yield { iteration, fraction: 1 };
    series.push({ name, x: y.map((_, k) => k), y });
  }
  const caption =
    'The Lyapunov equation of one step. Shifts that spread over the spectrum need few iterations.';
  const axes = { x: { label: 'iteration' }, y: { label: 'relative residual', log: true } };
  return [{ kind: 'lines', title: 'ADI residual', caption, ...axes, series }];
}
