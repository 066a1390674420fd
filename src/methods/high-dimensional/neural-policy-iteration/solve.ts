import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { Random } from '../../../numerics/random';
import type { Figure } from '../../figure';
import type { Progress, Solver, Task } from '../../method';
import type { Estimate, Solution } from '../../solution';
import { Comparison, defectAt, pathFrom, rootMeanSquare, sizeOf } from './assessment';
import { cloudFigure, comparisonFigures, movingCostFigure, pathsFigure, trainingFigure } from './figures';
import type { NeuralOptions } from './options';
import { FRAMES, solveReference, whyNoReference } from './reference';
import type { Pausing } from './residuals';
import { Training } from './training';

const HOLDS = 250;
const PATHS_PER_START = 4;
const MOST_STARTS = 4;
/** As a share of V's size over the box. */
const NEGLIGIBLE = 1e-4;
/** In percent of the horizon: the times of the paper's tables. */
const REPORTED_TIMES = [0, 20, 25, 40, 50, 60, 75, 80];

function estimateOf({ network, game }: Training): Estimate {
  const { model } = game;
  const p = new Float64Array(model.stateCount);
  const early = (t: number): number => Math.min(t, model.horizon.time);
  return {
    value: (x, t) => network.value(x, early(t)),
    control(x, t, u) {
      network.gradient(x, early(t), p);
      game.saddle(x, p, t);
      u.set(game.u);
    },
    disturbance:
      model.disturbances &&
      ((x, u, t, w) => {
        network.gradient(x, early(t), p);
        game.answer(x, p, t, u);
        w.set(game.w);
      }),
  };
}

/** Reports at each pause, and tells `spend` the seconds since the last. */
function* reporting<Result>(
  work: Pausing<Result>,
  report: () => Progress,
  spend?: (seconds: number) => void,
): Solver<Result> {
  for (;;) {
    const began = performance.now();
    const next = work.next();
    spend?.((performance.now() - began) / 1000);
    if (next.done) return next.value;
    yield report();
  }
}

function* comparisonOf(
  { options, seed }: Task<NeuralOptions>,
  { game, network }: Training,
  warnings: string[],
): Pausing<Comparison | undefined> {
  if (options.referenceNodes === 0) return undefined;
  const refusal = whyNoReference(game, options, new Random(seed, 1));
  const reference = refusal ? undefined : yield* solveReference(game, options);
  const comparison = reference && new Comparison(network, reference);
  if (comparison?.nodes.every(({ length }) => length > 1)) return comparison;
  const cause = refusal ?? 'the finite differences failed on this grid. Try a smaller reference margin';
  warnings.push(`There is no reference: ${cause}.`);
  return undefined;
}

/** Relative errors at t = 0: over the box, and the worst at the starts; then doubts about starts where V is small. */
function* estimateErrors(
  { starts, model, options: { margin, acceptedError } }: Task<NeuralOptions>,
  { network, game, sampler, probes }: Training,
): Pausing<[number, number, string[]]> {
  const paths = model.noise ? PATHS_PER_START : 1;
  const size = sizeOf(network, probes);
  const defects: number[] = [];
  for (const x of probes) defects.push(yield* defectAt(network, game, sampler, x, paths, margin));
  let worst = 0;
  const doubts: string[] = [];
  for (const [k, x] of starts.slice(0, MOST_STARTS).entries()) {
    const defect = Math.abs(yield* defectAt(network, game, sampler, x, paths ** 2, margin));
    const value = Math.abs(network.value(x, 0));
    worst = Math.max(worst, defect / Math.max(size, value));
    if (Number.isFinite(defect) && defect > Math.max(acceptedError * value, NEGLIGIBLE * size))
      doubts.push(
        `At start ${k + 1} V is off by about ${brief(defect, 2)}, which is much for its size there. Try a smaller box about the start, or more steps and points.`,
      );
  }
  return [
    defects.every(Number.isFinite) ? rootMeanSquare(Float64Array.from(defects)) / size : Infinity,
    worst,
    doubts,
  ];
}

function* compare(
  { model, starts }: Task<NeuralOptions>,
  comparison: Comparison,
  metrics: Solution['metrics'],
): Pausing<Figure[]> {
  const found: Vector[] = [];
  while (found.length <= FRAMES) {
    found.push(comparison.found(found.length));
    yield;
  }
  for (const percent of REPORTED_TIMES) {
    const frame = (percent * FRAMES) / 100;
    metrics[`error${percent}`] = comparison.error(frame, found[frame]);
  }
  metrics.referenceSize = rootMeanSquare(comparison.expected[0]);
  if (model.stateCount === 2) {
    starts
      .slice(0, MOST_STARTS)
      .forEach((x, k) => (metrics[`referenceNearStart${k + 1}`] = model.sign * comparison.expectedNear(x)));
  }
  return comparisonFigures(model, comparison, found);
}

function pathFigures({ model, starts }: Task<NeuralOptions>, { network, sampler }: Training): Figure[] {
  if (!model.noise || starts.length === 0) return [];
  const paths = starts
    .slice(0, MOST_STARTS)
    .map((x) => Array.from({ length: PATHS_PER_START }, () => pathFrom(network, sampler, x)));
  const isMoving = model.traits.costUsesTime && model.stateCount === 2;
  return [pathsFigure(model, paths), ...(isMoving ? [movingCostFigure(model, paths.flat())] : [])];
}

function doubtAbout(error: number, where: string): string {
  return Number.isFinite(error)
    ? `V is off by about ${brief(100 * error)}% ${where}. Try more steps and points, a wider network, a smaller box or a shorter horizon.`
    : `V could not be checked ${where}, since paths of the closed loop run far beyond the box or leave the formulas’ domain. V may be infinite. Try a larger margin or a shorter horizon.`;
}

export function* solve(task: Task<NeuralOptions>): Solver {
  const { model, options } = task;
  const training = new Training(task);
  const estimate = estimateOf(training);
  const warnings: string[] = [];
  const live = (): Figure[] =>
    training.rounds.length ? [trainingFigure(training.rounds), cloudFigure(model, training.points)] : [];
  const report = (stage?: string): Progress => ({
    iteration: training.steps,
    fraction: training.steps / options.maxIterations,
    figures: live,
    ...(stage ? { stage } : { residual: training.residual, estimate }),
  });

  const comparison = yield* reporting(comparisonOf(task, training, warnings), () =>
    report('finite-difference reference'),
  );
  yield* reporting(training.run(comparison), report, (seconds) => (training.seconds += seconds));
  const [inBox, atStarts, doubts] = yield* reporting(estimateErrors(task, training), () =>
    report('estimating the error'),
  );
  const metrics: Solution['metrics'] = {
    weights: training.network.weights.length,
    policies: training.policies,
    ...(Number.isFinite(inBox) && { estimatedError: Number(brief(inBox, 2)) }),
  };
  const maps = comparison
    ? yield* reporting(compare(task, comparison, metrics), () => report('comparing'))
    : [];

  const errors: [number, string][] = [
    [inBox, 'over the box'],
    [metrics.error0 ?? 0, 'against the reference'],
    // One place may be worse than the mean over the box.
    [atStarts > 2 * options.acceptedError ? atStarts : 0, 'at a start'],
  ];
  const excess = errors.find(([error]) => !(error <= options.acceptedError));
  warnings.unshift(...(excess ? [doubtAbout(...excess)] : doubts));
  if (!model.noise && !training.game.isSmooth) {
    warnings.push(
      'Without noise V may have kinks, which a network rounds off, and the estimated error can be far too low. Compare with a grid, or add a little noise.',
    );
  }
  return {
    ...estimate,
    converged: !excess,
    iterations: training.steps,
    residual: training.residual,
    warnings,
    metrics,
    figures: [...maps, ...live(), ...pathFigures(task, training)],
    holdTime: training.game.isSmooth && !model.noise ? undefined : model.horizon.time / HOLDS,
  };
}
