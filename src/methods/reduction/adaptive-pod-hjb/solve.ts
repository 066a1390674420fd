/** Time-adaptive POD-HJB (Alla's thesis, section 4.3): a feedback that changes its basis from window to window. */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { Solver, Task } from '../../method';
import { type Solution, SolverFailure } from '../../solution';
import { reported } from '../../reporting';
import { distance } from '../subspace';
import { compare } from './comparison';
import { type Design, design, type Leg } from './design';
import { adaptiveFigures } from './figures';
import { type AdaptiveOptions, MOST_DESIGNS } from './options';
import { openingValue, placeIn, stateAtPlace, unitAxes } from './window';

/** A state is far from the modes if what they cannot see exceeds this share of the box's widest side. */
const FAR = 0.5;

function warningsOf({ options }: Task<AdaptiveOptions>, { legs, residualTolerance }: Design): string[] {
  const warnings = [...new Set(legs.flatMap(({ inner }) => inner.warnings))];
  const crowded = legs.find(({ frame }) => frame.span.basis.energyLost > options.tolerance);
  if (crowded) {
    warnings.push(
      `The window from t = ${brief(crowded.frame.from)} is too short to cut, and its modes still miss more energy than the tolerance. Try more modes.`,
    );
  }
  const rough = legs.find(({ foreseen }) => foreseen.residual > residualTolerance);
  if (rough) {
    warnings.push(
      `The residual of the window from t = ${brief(rough.frame.from)} stays above its tolerance, so the reduced model is rough there. Try more modes, a lower energy tolerance or a better guess.`,
    );
  }
  return warnings;
}

function feedbackOf({ model, options }: Task<AdaptiveOptions>, { legs }: Design): Solution {
  const legAt = (t: number): Leg =>
    legs.findLast(({ frame }) => frame.from <= t + 1e-9 * frame.to) ?? legs[0];
  const ownValue = ({ frame, inner }: Leg, x: Vector, t: number): number =>
    inner.value!(frame.project(x, t), t - frame.from);
  // A window that ends at no cost knows nothing of the later ones, so what they foresaw on the trial flight is added.
  const openings = legs.map((leg) => ({ t: leg.frame.from, value: openingValue(leg, leg.flown.states[0]) }));
  const laterValue = ({ frame }: Leg, now: number): number =>
    openings
      .filter(({ t }) => options.windowEnd === 'free' && t > frame.from)
      .reduce((sum, { t, value }) => sum + Math.exp(-model.horizon.discount * (t - now)) * value, 0);
  return {
    converged: true,
    iterations: legs.length,
    warnings: [],
    metrics: {},
    holdTime: options.eulerStep ?? Math.min(...legs.map(({ inner }) => inner.holdTime!)),
    value: (x, t) => ownValue(legAt(t), x, t) + laterValue(legAt(t), t),
    control(x, t, u) {
      const { frame, inner } = legAt(t);
      inner.control!(frame.project(x, t), t - frame.from, u);
    },
    doubt(x, t) {
      const { frame, grid } = legAt(t);
      if (!grid.contains(frame.project(x, t))) {
        const advice = options.coordinates === 'deviation' ? 'a larger reach' : 'a grid over the deviation';
        return `The path leaves a window’s reduced box, where the feedback is a guess. Try ${advice}.`;
      }
      return frame.unseen(x, t) > FAR * Math.max(...grid.axes.map(({ min, max }) => max - min))
        ? 'The path strays far from the span of a window’s modes, where the feedback cannot see it. Try more modes, or make this state a start.'
        : undefined;
    },
    chart: {
      axes: unitAxes(legs).map((axis) => ({ ...axis, name: `${axis.name} in its box` })),
      project: (x, place, t = 0) => place.fill(0).set(placeIn(legAt(t), x, t)),
      lift: (place, x, t = 0) => x.set(stateAtPlace(legAt(t), place, t)),
    },
  };
}

export function* solveAdaptivePodHjb(task: Task<AdaptiveOptions>): Solver {
  const { model, options } = task;
  const starts = task.starts.slice(0, MOST_DESIGNS);
  if (starts.length === 0)
    throw new SolverFailure('The snapshots are taken along the path from a start. Add a start.');
  yield { iteration: 0, stage: 'snapshots' };
  let iteration = 0;
  const counted = <T>(solver: Solver<T>): Solver<T> => {
    const before = iteration;
    return reported(solver, (progress) => ({
      ...progress,
      iteration: (iteration = Math.max(iteration, before + progress.iteration)),
    }));
  };
  const designs: Design[] = [];
  for (const start of starts) designs.push(yield* counted(design(task, start)));
  const [first] = designs;
  const comparison = yield* counted(compare(model, first));
  const feedbacks = designs.map((one, k) => ({
    ...feedbackOf(task, one),
    warnings: k === 0 ? [] : warningsOf(task, one),
  }));
  const { legs, residualSplits, boxRefits } = first;
  return {
    ...feedbacks[0],
    iterations: iteration,
    warnings: [
      ...warningsOf(task, first),
      'V is the value of the windows’ reduced models on their grids, and may lie above or below the true one. Judge the feedback by the cost that it pays.',
    ],
    metrics: {
      windows: legs.length,
      ...(legs.length > 1 && { firstCut: legs[1].frame.from, lastCut: legs[legs.length - 1].frame.from }),
      energyLost: Math.max(...legs.map(({ frame }) => frame.span.basis.energyLost)),
      residualSplits,
      boxRefits,
      ...comparison.metrics,
    },
    figures: adaptiveFigures(model, first, comparison, options.tolerance),
    forStart(start) {
      const gaps = starts.map((known) => distance(model.weights, known, start));
      return feedbacks[Math.max(0, gaps.indexOf(Math.min(...gaps)))];
    },
  };
}
