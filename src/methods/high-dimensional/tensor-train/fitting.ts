/** Sweeps until the train settles, and tests it at points that it has not seen. */
import type { Vector } from '../../../model/model';
import { Random } from '../../../numerics/random';
import type { Progress, Solver, Task } from '../../method';
import { Cross } from './cross';
import { Feedback } from './feedback';
import { type History, historyFigures } from './figures';
import type { Law } from './law';
import { orderOf } from './layout';
import type { TrainOptions } from './options';
import type { Pause, SamplingTeam } from './sampling-team';
import type { Box, TensorTrain } from './train';

/** From a random start the slopes of the interfaces are wild, and would stall a fit that weighs them. */
const PLAIN_SWEEPS = 2;
const NOISY_SWEEPS = 6;
const START_RANK = 4;
const ENRICHMENT = 4;
const MOST_DRAWN_POINTS = 600;
const TEST_POINTS = 60;

export interface Fit {
  train: TensorTrain;
  history: History;
  change: number;
  settled: boolean;
}

export function* reporting<Result>(
  work: Generator<Pause, Result, void>,
  report: () => Progress,
): Solver<Result> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    yield { ...report(), waiting: step.value };
  }
}

/** `earlier` is the fit on the outer box, which stays on show while an inner one is made. */
export function* fitTrain(
  task: Task<TrainOptions>,
  team: SamplingTeam,
  law: Law,
  box: Box,
  earlier?: Fit,
): Solver<Fit> {
  const { model, options, seed } = task;
  const { basisSize: size, rank, maxRank, truncation, gradientWeight, maxIterations } = options;
  const order = orderOf(model, options.order);
  const ranks = {
    startRank: rank ?? Math.min(START_RANK, maxRank),
    enrichment: rank ? 0 : ENRICHMENT,
    maxRank,
  };
  const cross = new Cross({ box, order, size, truncation, ...ranks }, new Random(seed));
  const history: History = [];
  const oracle = team.oracle(box, cross.basis.nodes, (z) => {
    const { points } = history.at(-1)!;
    if (points.length < MOST_DRAWN_POINTS) points.push(z.map((entry, i) => entry + law.rest.state[i]));
  });
  let fit: Fit | undefined;
  let estimate: Progress['estimate'];
  for (let sweep = 0; sweep < maxIterations && !fit?.settled; sweep++) {
    const entry: History[number] = { ranks: cross.ranks, samples: team.count, points: [] };
    history.push(entry);
    const shown = (earlier ?? fit)?.train;
    const feedback = shown && new Feedback(model, law, shown);
    estimate = feedback && { value: (x) => feedback.value(x), control: (x, _t, u) => feedback.control(x, u) };
    const weight = sweep < Math.min(PLAIN_SWEEPS, maxIterations - 1) ? 0 : gradientWeight;
    const change = yield* reporting(cross.sweep(oracle, weight), () => {
      Object.assign(entry, { ranks: cross.ranks, samples: team.count });
      return {
        iteration: (earlier?.history.length ?? 0) + sweep,
        stage: `${earlier ? 'inner box, ' : ''}core ${cross.position + 1} of ${order.length}, rank ${Math.max(...entry.ranks)}, ${team.count} samples`,
        estimate,
        figures: () => historyFigures(task, earlier?.history ?? history, shown),
      };
    });
    const train = cross.train();
    Object.assign(entry, { ranks: cross.ranks, samples: team.count });
    // Noise is fitted anew at every choice of points, so such a train cannot settle, and gets a fixed number of sweeps.
    const isQuiet =
      options.noise > 0 ? sweep + 1 >= Math.min(NOISY_SWEEPS, maxIterations) : change <= options.tolerance;
    fit = { train, history, change, settled: weight === gradientWeight && isQuiet };
    yield {
      iteration: (earlier?.history.length ?? 0) + sweep + 1,
      residual: change,
      estimate,
      stage: earlier ? 'inner box' : 'whole box',
    };
  }
  return fit!;
}

export interface Errors {
  /** Root mean squares, relative to those of the samples. */
  valueError: number;
  gradientError: number;
  /** The root mean square of the control's own error. */
  controlError: number;
}

/** Against the sampler at random points of the box, without noise and with twice the intervals in a path. */
export function* testTrain(
  { model, seed, options }: Task<TrainOptions>,
  team: SamplingTeam,
  law: Law,
  train: TensorTrain,
): Generator<Pause, Errors, void> {
  const random = new Random(seed, 1);
  const { centre, halfWidth } = train.box;
  const points = Array.from({ length: TEST_POINTS }, () =>
    centre.map((at, i) => at + halfWidth[i] * (2 * random.uniform() - 1)),
  );
  const finer = options.sampler === 'pontryagin' ? { ...options, intervals: 2 * options.intervals } : options;
  const samples = yield* team.sample(points, true, finer);
  const [gradient, u, wanted] = [centre.slice(), law.rest.control.slice(), law.rest.control.slice()];
  const squares = (a: Vector, b?: Vector): number =>
    a.reduce((sum, entry, i) => sum + (entry - (b?.[i] ?? 0)) ** 2, 0);
  let [value, values, slope, slopes, control] = [0, 0, 0, 0, 0];
  points.forEach((z, k) => {
    const [x, exact] = [z.map((entry, i) => entry + law.rest.state[i]), samples[k].subarray(1)];
    value += (train.evaluate(z, gradient) - samples[k][0]) ** 2;
    values += samples[k][0] ** 2;
    slope += squares(gradient, exact);
    slopes += squares(exact);
    law.control(x, gradient, u);
    law.control(x, exact, wanted);
    control += squares(u, wanted);
  });
  return {
    valueError: Math.sqrt(value / (values || 1)),
    gradientError: Math.sqrt(slope / (slopes || 1)),
    controlError: Math.sqrt(control / (TEST_POINTS * model.controlCount)),
  };
}
