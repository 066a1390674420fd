/** A model's linear-quadratic expansion as the coefficients of one Riccati equation. */
import { expandSplitCost, splitTerminalWeight } from '../../../model/cost-factor';
import { lineariseDynamics, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { splitDiagonal, type SplitMatrix } from '../../../model/split-matrix';
import { scattered } from '../../../numerics/arnoldi';
import { allFinite, dot, fromBlocks, fromRows, zeros } from '../../../numerics/dense';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { addSparse, type Entry, forEachEntry, fromEntries, sparseIdentity } from '../../../numerics/sparse';
import { SolverFailure } from '../../solution';
import { requireUsable, usesTime } from '../applicability';
import type { Coefficients } from '../differential/equation';

const SCANNED_INTERVALS = 997;
const MOST_JUMPS = 500;

/** With one more row, of zeros, and one more column. */
function bordered(M: SparseMatrix, column?: Vector): SparseMatrix {
  const n = M.rows;
  const entries: Entry[] = [];
  forEachEntry(M, (i, j, value) => value === 0 || entries.push([i, j, value]));
  column?.forEach((value, i) => value === 0 || entries.push([i, n, value]));
  return fromEntries(n + 1, n + 1, entries);
}

function extended(values: Vector, last: number = 0): Vector {
  const longer = new Float64Array(values.length + 1).fill(last);
  longer.set(values);
  return longer;
}

/** xᵀQx + 2qᵀx + constant as a form in (x, 1). The border is one more outer product. */
function borderedForm({ local, outer }: SplitMatrix, q: Vector, constant: number): SplitMatrix {
  const pairs: SplitMatrix['outer'] = outer.map(([a, b]) => [extended(a), extended(b)]);
  pairs.push([extended(new Float64Array(q.length), 1), extended(q, constant / 2)]);
  return { local: bordered(local), outer: pairs };
}

/** The state is z = (x − point, 1), so that drift, tracking and constant costs are part of X. */
export function coefficientsOf(model: Model, point: OperatingPoint): (t: number) => Coefficients {
  const { dynamicsUseTime, costUsesTime } = model.traits;
  let last: { t: number; at: Coefficients } | undefined;
  return (t) => {
    if (last && (last.t === t || !usesTime(model))) return last.at;
    const linear = { ...lineariseDynamics(model, point, t), ...expandSplitCost(model, point, t) };
    const { A, B, drift, Q, R, N, q, r, constant } = linear;
    requireUsable(model, { ...linear, Q: { ...sparseIdentity(A.rows), values: splitDiagonal(Q) } });
    const at = {
      A:
        last && !dynamicsUseTime
          ? last.at.A
          : addSparse(bordered(A, drift), sparseIdentity(A.rows + 1), -model.horizon.discount / 2),
      B: fromBlocks([[B], [zeros(1, B.cols)]]),
      Q: last && !costUsesTime ? last.at.Q : borderedForm(Q, q, constant),
      R,
      N: fromBlocks([[N], [fromRows([r])]]),
    };
    last = { t, at };
    return at;
  };
}

export function terminalForm(model: Model, { state }: OperatingPoint): SplitMatrix {
  const { time } = model.horizon;
  const gradient = new Float64Array(model.stateCount);
  model.derivatives.terminalGradient(state, time, gradient);
  const q = gradient.map((entry) => entry / 2);
  const form = borderedForm(splitTerminalWeight(model, state, time), q, model.terminalCost(state, time));
  if (allFinite(form.local.values) && allFinite(splitDiagonal(form))) return form;
  throw new SolverFailure('The terminal cost has no finite derivatives at the equilibrium. Smooth it.');
}

/** Where a function of time jumps: there its change does not shrink with the interval. */
function jumpsOf(signal: (t: number) => number, end: number): number[] {
  const jumps: number[] = [];
  for (let k = 0; k < SCANNED_INTERVALS; k++) {
    let [from, to] = [k, k + 1].map((index) => (end * index) / SCANNED_INTERVALS);
    let [before, after] = [signal(from), signal(to)];
    const least = Math.max(0.2 * Math.abs(after - before), 1e-9 * Math.abs(before));
    while (Math.abs(after - before) > least && to - from > 1e-14 * end) {
      const middle = (from + to) / 2;
      const value = signal(middle);
      if (Math.abs(value - before) > Math.abs(after - value)) [to, after] = [middle, value];
      else [from, before] = [middle, value];
    }
    if (Math.abs(after - before) > least) jumps.push(to);
  }
  return jumps;
}

/** 0, the times to go at which the dynamics or the cost jump, and the horizon. */
export function breakpoints(model: Model, { state, control }: OperatingPoint): number[] {
  const { time: horizon } = model.horizon;
  if (!usesTime(model)) return [0, horizon];
  const weights = scattered(model.stateCount + model.controlCount);
  const x = state.map((entry, i) => entry + 0.1 * weights[i]);
  const u = control.map((entry, j) => entry + 0.1 * weights[x.length + j]);
  const rate = new Float64Array(x.length);
  const motion = (t: number): number => {
    model.dynamics(x, u, t, rate);
    return dot(rate, weights);
  };
  const points = [0];
  const jumps = [motion, (t: number) => model.runningCost(x, u, t)].flatMap((signal) =>
    jumpsOf(signal, horizon),
  );
  for (const s of jumps.map((t) => horizon - t).toSorted((a, b) => a - b)) {
    if (Math.min(s - points[points.length - 1], horizon - s) > 1e-8 * horizon) points.push(s);
  }
  if (points.length > MOST_JUMPS) {
    throw new SolverFailure(
      `The problem jumps more than ${MOST_JUMPS} times. Shorten the horizon, or smooth the jumps.`,
    );
  }
  return [...points, horizon];
}
