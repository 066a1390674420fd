/**
 * The state and costate equations by Hermite–Simpson collocation and damped Newton steps. A bound on the control
 * becomes u = umax·tanh(v/umax) with the matching penalty, as in Dolgov, Kalise and Saluzzi (2023).
 */
import type { Vector } from '../../../model/model';
import { BandedLu } from '../../../numerics/banded-lu';
import { factorCholesky, solveCholesky } from '../../../numerics/cholesky';
import { addScaled, applyTransposed, maxNorm, norm, zeros } from '../../../numerics/dense';
import { differenceJacobian } from '../../../numerics/differences';
import { type Entry, fromEntries, onPattern } from '../../../numerics/sparse';
import { SolverFailure } from '../../solution';
import { freeEnding, horizonEnding } from '../ending';
import type { Iterating } from '../optimise';
import { addTransposed, type Plant } from '../plant';
import { saturationCost } from '../saturation';
import { pose, type Quest } from './attempt';
import { endOf } from './mesh';
import { pathAlong, trackerOf, trackingGains } from './plan';
import { type Curve, interpolator, remainderOf, segmentAt } from './route';
import type { Found } from './search';

interface Point {
  /** Of w, the state followed by the costate. */
  rate: Vector;
  control: Vector;
  cost: number;
}

function pointAt(plant: Plant, w: Vector, t: number): Point {
  const { stateCount: n, controlCount: m, derivatives, controls, horizon } = plant.model;
  const [x, p] = [plant.locate(w.subarray(0, n)).slice(), w.subarray(n)];
  const [zero, slope, pull, B] = [new Float64Array(m), new Float64Array(m), new Float64Array(m), zeros(n, m)];
  const rate = new Float64Array(2 * n);
  const change = rate.subarray(n);
  const { uu, xu } = derivatives.costHessian(x, zero, t);
  derivatives.costGradient(x, zero, t, change, slope);
  const bounded = controls.axes.some(({ max }) => max < Infinity);
  const coupled =
    maxNorm(xu.data) + maxNorm(slope) > 0 || uu.data.some((value, k) => value !== 0 && k % (m + 1) > 0);
  const factor = bounded && coupled ? undefined : factorCholesky(uu);
  if (!factor) {
    throw new SolverFailure(
      'Collocation needs a cost of the form R·u² with R > 0 for each control. Use the direct transcription.',
    );
  }
  derivatives.controlJacobian(x, zero, t, B.data);
  applyTransposed(B, p, pull);
  const free = solveCholesky(
    factor,
    pull.map((value, j) => -value - slope[j]),
  );
  const control = free.map((v, j) =>
    controls.axes[j].max < Infinity ? controls.axes[j].max * Math.tanh(v / controls.axes[j].max) : v,
  );
  let cost = plant.cost(x, control, t);
  controls.axes.forEach(({ max }, j) => {
    if (max < Infinity)
      cost +=
        uu.data[j * (m + 1)] * (max ** 2 * saturationCost(Math.abs(free[j]) / max) - control[j] ** 2 / 2);
  });
  const A = onPattern(derivatives.statePattern());
  plant.rate(x, control, t, rate.subarray(0, n));
  derivatives.stateJacobian(x, control, t, A.values);
  derivatives.costGradient(x, control, t, change, slope);
  addTransposed(A, A.values, p, change);
  change.set(change.map((value, i) => horizon.discount * p[i] - value));
  return { rate, control, cost };
}

/** The cubic through both ends of an interval, its defect in the middle, and the cost by Simpson's rule. */
function cubicOn(
  plant: Plant,
  ends: Vector,
  from: number,
  to: number,
): { at(s: number): Vector; defect: Vector; cost: number } {
  const [a, b] = [ends.subarray(0, ends.length / 2), ends.subarray(ends.length / 2)];
  const h = to - from;
  const [first, last] = [pointAt(plant, a, from), pointAt(plant, b, to)];
  const at = (s: number): Vector =>
    a.map(
      (value, i) =>
        value +
        s * s * (3 - 2 * s) * (b[i] - value) +
        h * s * (1 - s) * ((1 - s) * first.rate[i] - s * last.rate[i]),
    );
  const middle = pointAt(plant, at(0.5), from + h / 2);
  const paid = [first, middle, last].map(
    ({ cost }, j) => cost * Math.exp(-plant.model.horizon.discount * (from + (j * h) / 2)),
  );
  return {
    at,
    defect: a.map((value, i) => b[i] - value - (h / 6) * (first.rate[i] + 4 * middle.rate[i] + last.rate[i])),
    cost: (h / 6) * (paid[0] + 4 * paid[1] + paid[2]),
  };
}

/** Starts from the direct transcription's path. */
export function* collocate(quest: Quest, guess: Found): Iterating<Found> {
  const { model, plant, start, options } = quest;
  const n = model.stateCount;
  const count = options.intervals;
  const finite = model.horizon.kind === 'finite';
  const end = finite ? model.horizon.time : options.horizon!;
  const ending = finite ? horizonEnding(model) : freeEnding(model);
  const times = Array.from({ length: count + 1 }, (_, k) => end * (k / count) ** 2);
  const finalDefect = (w: Vector): Vector => {
    const slope = new Float64Array(n);
    ending.gradient!(plant.locate(w.subarray(0, n)), end, slope);
    return slope.map((value, i) => w[n + i] - value);
  };
  const blocks = [
    { row: 0, column: 0, width: n, of: (x: Vector) => x.map((value, i) => value - start[i]) },
    ...times.slice(1).map((to, k) => ({
      row: n + 2 * n * k,
      column: 2 * n * k,
      width: 4 * n,
      of: (ends: Vector) => cubicOn(plant, ends, times[k], to).defect,
    })),
    { row: n + 2 * n * count, column: 2 * n * count, width: 2 * n, of: finalDefect },
  ];
  const defectsOf = (all: Vector): Vector =>
    Float64Array.from(
      blocks.flatMap(({ column, width, of }) => [...of(all.subarray(column, column + width))]),
    );

  let w: Vector = Float64Array.from(
    times.flatMap((t) => [...guess.curve.stateAt(t), ...guess.costateAt(Math.min(t, endOf(guess.curve)))]),
  );
  let defects = defectsOf(w);
  const isSolved = (): boolean => maxNorm(defects) <= 1e-10 * maxNorm(w);
  for (
    let iteration = 0, moved = true;
    moved && iteration < options.maxIterations && !isSolved();
    iteration++
  ) {
    const entries: Entry[] = [];
    for (const { row, column, width, of } of blocks) {
      const part = w.slice(column, column + width);
      differenceJacobian(
        of,
        part,
        part.map((value) => 1 + Math.abs(value)),
      ).data.forEach((value, k) => entries.push([row + Math.floor(k / width), column + (k % width), value]));
      yield;
    }
    const system = fromEntries(w.length, w.length, entries);
    const lu = new BandedLu(system);
    if (!lu.factor(system.values)) break;
    const step = defects.slice();
    lu.solve(step);
    moved = false;
    for (let length = 1; !moved && length > 1e-4; length /= 2) {
      const trial = w.slice();
      addScaled(trial, -length, step);
      const reached = defectsOf(trial);
      moved = norm(reached) < norm(defects);
      if (moved) [w, defects] = [trial, reached];
    }
    yield maxNorm(defects) / maxNorm(w);
  }

  const cubics = times
    .slice(1)
    .map((to, k) => cubicOn(plant, w.subarray(2 * n * k, 2 * n * (k + 2)), times[k], to));
  const wAt = (t: number): Vector => {
    const k = segmentAt(times, t);
    return cubics[k].at(Math.min(1, (t - times[k]) / (times[k + 1] - times[k])));
  };
  const curve: Curve = {
    times,
    ending,
    stateAt: (t) => wAt(t).subarray(0, n),
    controlAt: (t) => pointAt(plant, wAt(t), t).control,
  };
  const last = plant.locate(curve.stateAt(end)).slice();
  const cost = cubics.reduce(
    (sum, cubic) => sum + cubic.cost,
    Math.exp(-model.horizon.discount * end) * ending.cost(last, end),
  );
  const settled = finite || remainderOf(quest, last, curve.controlAt(end), end) <= 1e-4 * Math.abs(cost);
  // The tracking gains come from a transcription that is linearised along the path.
  const problem = pose(quest, curve, cost, count);
  yield* pathAlong(problem, curve);
  const mesh = [...problem.intervals.map(({ from }) => from), end];
  return {
    curve,
    costateAt: interpolator(
      times,
      times.map((t) => wAt(t).subarray(n)),
    ),
    control: trackerOf(
      model,
      { ...curve, times: mesh },
      yield* trackingGains(problem),
      finite ? undefined : quest.tail?.control,
    ),
    cost,
    error: NaN,
    intervals: count,
    status: isSolved() ? (settled ? 'converged' : 'unsettled') : 'unfinished',
  };
}
