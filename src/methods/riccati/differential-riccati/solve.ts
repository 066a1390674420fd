import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { frobeniusNorm, submatrix } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { Figure } from '../../figure';
import type { Solver, Task } from '../../method';
import { type Solution, SolverFailure } from '../../solution';
import { expansionPoint } from '../applicability';
import { denseStorage } from '../differential/dense';
import { type Equation, excessOf, type Storage } from '../differential/equation';
import type { Factored } from '../differential/factored';
import { lowRankStorage } from '../differential/low-rank';
import { isAdaptive, orderOf, stepsIn } from '../differential/schemes';
import { displace, subtractGain } from '../linear-law';
import { approximationCaveats } from '../lqr/caveats';
import { gainHistory, lawFigures, lawMetrics } from '../lqr/figures';
import { noiseCaveats } from '../noise-caveats';
import { breakpoints } from './coefficients';
import {
  decayFigure,
  errorFigure,
  historyFigure,
  leadingBlock,
  limitOf,
  shiftFigure,
  stepFigure,
} from './figures';
import type { DifferentialRiccatiOptions } from './method';
import { SweepRecord } from './record';
import { type Sweep, sweep } from './sweep';

type Job = Task<DifferentialRiccatiOptions>;
type Inspect<S> = (record: SweepRecord<S>) => Solver<{ eigenvalues: ArrayLike<number>; figures: Figure[] }>;

const DOUBTFUL_ERROR = 0.02;

export function solve(task: Job): Solver<Solution> {
  if (task.options.storage === 'dense') {
    return solveWith<Matrix>(task, denseStorage, function* ({ last, toGo }) {
      yield { iteration: toGo.length - 1, fraction: 1 };
      return { eigenvalues: symmetricEigen(leadingBlock(last.X)).values, figures: [] };
    });
  }
  return solveWith<Factored>(task, lowRankStorage, function* ({ last: { at, X }, toGo }) {
    return { eigenvalues: X.d, figures: yield* shiftFigure(at, X, task.options.step, toGo.length - 1) };
  });
}

/** Fixed steps control no error, so it is estimated from runs with steps two, four and eight times as long. */
function* estimateError<S>(
  job: Sweep<S>,
  { last: { X, at } }: SweepRecord<S>,
): Solver<{ error: S; size: number; figure: Figure } | undefined> {
  const { model, storage, options } = job;
  const { stateCount: n, horizon } = model;
  const equation: Equation<S> = { storage, order: n + 1, leading: n, varies: false, at: () => at };
  const order = orderOf(options.scheme);
  const count = stepsIn(horizon.time, options.step);
  const sizeOf = (error: S): number => excessOf(equation, error, X, (size) => size);
  const [steps, sizes] = [[horizon.time / count], [] as number[]];
  let error: S | undefined;
  for (const ratio of n <= 30 ? [2, 4, 8] : [2]) {
    const step = horizon.time / Math.ceil(count / ratio);
    if (step <= steps[steps.length - 1]) break;
    try {
      const coarse = yield* sweep({ ...job, options: { ...options, step } }, 'estimating the error');
      const weight = 1 / ((step / steps[0]) ** order - 1);
      error ??= storage.combine([weight, coarse], [-weight, X]);
      sizes.push(sizeOf(storage.combine([1, coarse], [-1, X], [1, error])));
      steps.push(step);
    } catch (failure) {
      if (!(failure instanceof SolverFailure)) throw failure;
      break;
    }
  }
  return (
    error && { error, size: sizeOf(error), figure: errorFigure(steps, [sizeOf(error), ...sizes], order) }
  );
}

function* solveWith<S>(task: Job, storage: Storage<S>, inspect: Inspect<S>): Solver<Solution> {
  const { model, options } = task;
  const {
    stateCount: n,
    horizon: { time: horizon },
  } = model;
  const point = expansionPoint(model);
  const job = { model, point, storage, options };
  const record = new SweepRecord(job, breakpoints(model, point).length - 1);
  yield* sweep(job, undefined, record.visit);
  const { stretches, toGo, last } = record;
  const steps = toGo.length - 1;
  const adaptive = isAdaptive(options.scheme);
  const estimate = adaptive ? undefined : yield* estimateError(job, record);
  const limit = yield* limitOf(job, steps);
  const { eigenvalues, figures } = yield* inspect(record);

  const warnings = [...approximationCaveats(task, point), ...noiseCaveats(model, point)];
  if (!adaptive && !(estimate && estimate.size <= DOUBTFUL_ERROR)) {
    // Fixed steps can pass over a pole of X, where adaptive ones stop and say so.
    const careful = { ...options, scheme: 'bdf123', tolerance: 1e-3, errorScale: 'relative' } as const;
    yield* sweep({ ...job, options: careful }, 'looking for a pole');
    const fault = estimate
      ? `X is off by about ${brief(100 * estimate.size)}%`
      : 'the error of X cannot be estimated';
    warnings.push(`With steps this long ${fault}. Try a shorter step, or an adaptive scheme.`);
  }
  if (stretches.some(({ values }) => values.thinned)) {
    warnings.push(
      'To save memory V is kept at fewer times than were computed, and is rough except at t = 0.',
    );
  }
  const law = { states: model.states, equilibrium: point, gain: last.gain };
  const z = new Float64Array(n + 1);
  const [{ gains }] = stretches;
  const isSmooth = stretches.length === 1;
  const noiseCostAtStart = record.noiseCost(horizon);
  return {
    value(x: Vector, t: number): number {
      let sum = t === 0 ? noiseCostAtStart : record.noiseCost(horizon - t);
      displace(law, x, z);
      record
        .stretchAt(horizon - t)
        .values.blend(horizon - t, (X, weight) => (sum += weight * record.form(X, z)));
      return sum;
    },
    valueError: estimate && ((x) => Math.abs(record.form(estimate.error, displace(law, x, z)))),
    control(x: Vector, t: number, u: Vector): void {
      u.set(point.control);
      displace(law, x, z);
      record.stretchAt(horizon - t).gains.blend(horizon - t, (K, weight) => subtractGain(K, weight, z, u));
    },
    program: isSmooth
      ? async () => (await import('../export')).scheduledProgram(model, law, { horizon, gains })
      : undefined,
    converged: true,
    iterations: steps,
    warnings,
    metrics: {
      trace: model.sign * record.traces[steps],
      gainNorm: frobeniusNorm(submatrix(last.gain, 0, 0, last.gain.rows, n)),
      ...Object.fromEntries(
        record.entries.map(({ i, j, values }) => [`X${i + 1}${j + 1}`, model.sign * values[steps]]),
      ),
      ...(options.storage === 'low-rank' && { rank: eigenvalues.length }),
      ...(!isSmooth && { jumps: stretches.length - 1 }),
      ...(estimate && { estimatedError: estimate.size }),
      ...lawMetrics(model, law),
    },
    figures: [
      historyFigure(job, record, limit),
      ...(isSmooth ? gainHistory(model, { horizon, gains, values: gains, steps }) : []),
      ...(adaptive ? [stepFigure(toGo)] : []),
      ...(estimate && estimate.size > 0 ? [estimate.figure] : []),
      ...(n > 3 ? [decayFigure(eigenvalues)] : []),
      ...figures,
      ...lawFigures(model, law, ' at t = 0').slice(model.field ? 1 : 0, -1),
    ],
  };
}
