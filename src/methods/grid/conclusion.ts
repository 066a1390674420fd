/** What every grid solve ends with: its error estimate, warnings and metrics. */
import type { Vector } from '../../model/model';
import type { Solver, Task } from '../method';
import { estimateOf, type GridEstimate } from './estimate';
import { type Level, WarmStart } from './level';
import { errorMetrics, eulerCost } from './metrics';
import type { GridOptions } from './options';
import { polish } from './polish';
import { scalesOf } from './scales';
import type { Scheme } from './scheme';
import type { Tracker } from './tracker';
import { isExtended } from './uncertainty';

interface Result {
  scheme: Scheme;
  fine: GridEstimate;
  /** The stored values that the feedback reads: for a finite horizon, at every step from time 0 on. */
  slices: ArrayLike<number>[];
  /** On the grid with twice the spacing. Absent if that did not converge. */
  coarse?: GridEstimate;
  converged: boolean;
  iterations: number;
}

/** An error estimate above this share of V deserves a warning. */
const COARSE_SHARE = 0.25;

/** Hundreds of noisy paths are flown, so each samples the feedback at most this often. */
const NOISY_HOLDS = 250;

const brief = (value: number): number => Number(value.toPrecision(2));

function warningsOf({ model, anchors, step }: Scheme): string[] {
  const warnings: string[] = [];
  if (anchors.widenedTarget) {
    warnings.push(
      'The target holds no node, so its nearest node stands in for it. Widen the target, or use more nodes.',
    );
  }
  if (anchors.blocked && !anchors.blocked.includes(1)) {
    warnings.push(
      'The grid sees no obstacle: it is too small or lies outside the box. Widen it, or use more nodes.',
    );
  }
  if (!model.discrete && step * scalesOf(model).stiffness > 2) {
    warnings.push(
      `The step Δt = ${brief(step)} is too long for the fastest dynamics in the box. Try a shorter one.`,
    );
  }
  return warnings;
}

function doubtAtStart({ model }: Scheme, x: Vector, value: number, error = 0): string | undefined {
  if (model.obstacle && model.obstacle.margin(x) <= 0) return 'The start lies in the obstacle. Move it out.';
  if (Number.isNaN(value)) return 'The start lies outside the box, where V is not known. Widen the box.';
  if (value === Infinity) {
    const what =
      model.horizon.kind === 'target' ? 'the target cannot be reached' : 'no control has a finite cost';
    return `On this grid ${what} from the start. Try a wider box, stronger controls or more nodes.`;
  }
  if (!(error > COARSE_SHARE * Math.abs(value))) return undefined;
  return 'V at the start changes a lot between the two finest grids, so it is rough. Try more nodes.';
}

function doubtInGame({ model, grid }: Scheme, x: Vector): string | undefined {
  if (!model.disturbances || model.boundary.kind !== 'window') return undefined;
  const isAtEdge = grid.axes.some(
    ({ min, max, periodic }, k) => !periodic && Math.min(x[k] - min, max - x[k]) < grid.spacing[k],
  );
  return isAtEdge
    ? 'The opponent drives the state to the edge of the grid, so V depends on the box, and the game may have no ' +
        'finite value. Weaken the disturbance or raise its price, or widen the box.'
    : undefined;
}

function touchesAnchor({ grid, model }: Scheme, isTarget: (node: number) => boolean, x: Vector): boolean {
  if (!grid.contains(x) || !model.targetMargin) return false;
  grid.locate(x);
  return grid.corners.some(isTarget);
}

export function* conclude(task: Task<GridOptions>, tracker: Tracker, result: Result): Solver {
  const { scheme, fine, coarse, converged, iterations } = result;
  const { model, starts, duration } = task;
  const span = Math.min(duration, model.horizon.time);
  // The scheme is first order, so V_2h - V_h is about the error of V_h.
  const valueError =
    coarse &&
    ((x: Vector, t: number): number => {
      const value = fine.value(x, t);
      return Number.isFinite(value) ? Math.abs(coarse.value(x, t) - value) : NaN;
    });
  const isTarget = (node: number): boolean =>
    scheme.isAnchored(node) &&
    !scheme.anchors.blocked?.[node] &&
    !(model.boundary.kind === 'value' && scheme.grid.isOnEdge(node));
  const metrics: Record<string, number> = { step: scheme.step, ...errorMetrics(scheme, fine) };
  const paperCost =
    task.options.paperMode && starts[0] && !isExtended(model)
      ? yield* eulerCost(scheme, fine, tracker, starts[0], duration)
      : NaN;
  if (Number.isFinite(paperCost)) metrics.eulerCost = paperCost;
  return {
    ...fine,
    converged,
    iterations,
    valueError,
    holdTime: model.noise && !model.discrete ? Math.max(scheme.step, span / NOISY_HOLDS) : scheme.step,
    program:
      model.formulas && !isExtended(model)
        ? async () => (await import('./export/program')).gridProgram(scheme, result.slices)
        : undefined,
    nearTarget: scheme.anchors.thinTarget ? (x) => touchesAnchor(scheme, isTarget, x) : undefined,
    doubt: (x, t) =>
      t === 0 ? doubtAtStart(scheme, x, fine.value(x, 0), valueError?.(x, 0)) : doubtInGame(scheme, x),
    warnings: warningsOf(scheme),
    metrics,
  };
}

/** `levels` run from fine to coarse; the `counted` ones make up the method's work. */
export function* concludeStationary(
  task: Task<GridOptions>,
  tracker: Tracker,
  levels: Level[],
  counted: Level[],
): Solver {
  const [finest, second] = levels;
  const { scheme, converged, residual } = finest;
  const sum = (of: (level: Level) => number): number =>
    counted.reduce((total, level) => total + of(level), 0);
  const iterations = sum((level) => level.iterations);
  const evaluations = sum((level) => level.scheme.search.evaluations);
  const polished = yield* polish(finest, tracker);
  const solution = yield* conclude(task, tracker, {
    scheme,
    fine: { ...estimateOf(finest), control: estimateOf(polished).control },
    slices: [polished.values],
    coarse: converged && second?.converged ? estimateOf(second) : undefined,
    converged,
    iterations,
  });
  if (!converged) {
    solution.warnings.unshift(
      `Not converged: after ${finest.iterations} iterations V still changes by ${brief(residual)}, and the ` +
        `tolerance is ${brief(task.options.tolerance)}. Raise maxIterations, or try a larger discount.`,
    );
  }
  const split = counted.length > 1 && {
    coarseIterations: iterations - finest.iterations,
    fineIterations: finest.iterations,
  };
  return {
    ...solution,
    residual,
    metrics: { ...solution.metrics, ...split, evaluations },
    warmStart: new WarmStart(levels),
  };
}
