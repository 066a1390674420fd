/** What the end of a path says about the infinite future that was not simulated. */
import { brief, describeState } from '../../model/describe';
import { findEquilibrium, stateDistance } from '../../model/equilibrium';
import { expandSplitCost, splitCostScale } from '../../model/cost-factor';
import type { Model, Vector } from '../../model/model';
import { maxNorm } from '../../numerics/dense';
import type { Path } from './recorder';

const SETTLED_SHARE = 1e-3;
const NEGLIGIBLE_COST = 1e-12;

/** The rows that bound two stretches of about equal length at the end of the path. */
interface Windows {
  early: number;
  middle: number;
  last: number;
}

export function judgeTail(
  model: Model,
  path: Path,
  sampled: boolean,
): { settled: boolean; warnings: string[] } {
  const { times, costs } = path;
  const last = times.length - 1;
  const rowAt = (share: number): number => times.findLastIndex((t) => t <= share * times[last]);
  const windows = { early: rowAt(0.6), middle: rowAt(0.8), last };
  const growing = isGrowing(model, path, windows);
  const remaining = costToPay(model, path, windows, growing, sampled);
  const settled = remaining <= Math.max(SETTLED_SHARE * Math.abs(costs[last]), NEGLIGIBLE_COST);

  const warnings: string[] = [];
  const finalState = describeState(model, stateAt(model, path, last));
  if (growing) {
    warnings.push(
      `The state is still growing at t = ${brief(times[last])} (${finalState}): the closed loop looks unstable. ` +
        'Try a longer duration to be sure, then wider control bounds or a smaller discount.',
    );
  }
  const missed = growing ? undefined : missedEquilibrium(model, path, windows);
  if (missed) {
    warnings.push(
      `The closed loop never reaches the equilibrium (${describeState(model, missed)}): it ends at ` +
        `${finalState}, still paying. Try a nearer start, wider control bounds or a method that sees the whole box.`,
    );
  }
  if (!settled && warnings.length === 0) {
    warnings.push(
      `Cost was still being paid when the simulation stopped at t = ${brief(times[last])}, so the total is ` +
        'incomplete. Try a longer duration.',
    );
  }
  return { settled, warnings };
}

function stateAt({ stateCount: n }: Model, { states }: Path, row: number): Vector {
  return states.subarray(row * n, (row + 1) * n);
}

function overRows(from: number, to: number, measure: (row: number) => number): number[] {
  return Array.from({ length: to - from + 1 }, (_, k) => measure(from + k));
}

/** Some state sets a new record, by a clear margin and without slowing down much. */
function isGrowing({ states: axes, stateCount: n }: Model, { states }: Path, windows: Windows): boolean {
  const peak = (to: number): number => {
    let largest = 0;
    for (let at = 0; at < (to + 1) * n; at++) {
      if (!axes[at % n].periodic) largest = Math.max(largest, Math.abs(states[at]));
    }
    return largest;
  };
  const [early, middle, last] = [windows.early, windows.middle, windows.last].map(peak);
  return last > 1.05 * middle && last - middle > 0.8 * (middle - early) && last > 1e-9;
}

/** Continues the decay of the payments from one window to the next as a geometric series. */
function costToPay(model: Model, path: Path, windows: Windows, growing: boolean, sampled: boolean): number {
  const { times, costs } = path;
  const { early, middle, last } = windows;
  if (early === middle || middle === last) return Infinity;
  const meanRate = (from: number, to: number): number =>
    overRows(from + 1, to, (row) => Math.abs(costs[row] - costs[row - 1])).reduce((a, b) => a + b) /
    (times[to] - times[from]);
  const length = times[last] - times[middle];
  const rate = meanRate(middle, last);
  if (rate === 0) return 0;
  const observed = rate / meanRate(early, middle);
  if (growing && observed >= 1) return Infinity;
  const ratio = growing ? observed : Math.min(observed, Math.exp(-model.horizon.discount * length));
  // Rounding, and the chatter of a sampled law, never decay: they count for a limited time.
  const windowsToCome = Math.min(ratio < 1 ? ratio / (1 - ratio) : Infinity, sampled ? 10 : 1e4);
  return rate * length * windowsToCome;
}

/** The equilibrium of a regulation problem, when the path stays far from it and is not closing in. */
function missedEquilibrium(model: Model, path: Path, { early, middle, last }: Windows): Vector | undefined {
  const { traits, controlCount: m } = model;
  if (traits.dynamicsUseTime || traits.costUsesTime || middle === last) return undefined;
  const rateAt = (row: number): number =>
    model.runningCost(stateAt(model, path, row), path.controls.subarray(row * m, (row + 1) * m), 0);
  const lateRate = Math.min(...overRows(middle, last, rateAt));
  const peakRate = Math.max(...overRows(0, last, rateAt));
  // The search for the equilibrium is spared when the cost has plainly died away.
  if (Math.abs(lateRate) <= 1e-3 * Math.abs(peakRate)) return undefined;

  const equilibrium = findEquilibrium(model);
  if (!equilibrium) return undefined;
  const cost = expandSplitCost(model, equilibrium);
  const regulates = Math.max(maxNorm(cost.q), maxNorm(cost.r)) <= 1e-6 * splitCostScale(cost);
  if (!regulates || lateRate - cost.constant <= 1e-2 * (peakRate - cost.constant)) return undefined;
  const farthest = (from: number, to: number): number =>
    Math.max(
      ...overRows(from, to, (row) => stateDistance(model, equilibrium.state, stateAt(model, path, row))),
    );
  const [before, after] = [farthest(early, middle), farthest(middle, last)];
  const closingIn = after < 0.9 * before || isSteadilyFalling(overRows(early, last, rateAt));
  const width = Math.min(...model.states.map(({ min, max }) => max - min));
  const far = after > 0.1 * farthest(0, last) && (width === Infinity || after > 0.02 * width);
  return far && !closingIn ? equilibrium.state : undefined;
}

function isSteadilyFalling(values: number[]): boolean {
  return values.every((value, k) => k === 0 || value <= values[k - 1]) && values.at(-1)! < 0.99 * values[0];
}
