import type { Feedback } from '../../../model/closed-loop';
import { brief } from '../../../model/describe';
import type { OperatingPoint } from '../../../model/linearise';
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { frobeniusNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { type Solution, SolverFailure } from '../../solution';
import { expansionPoint, isLinearQuadratic } from '../applicability';
import { denseStorage } from '../differential/dense';
import { stepsIn } from '../differential/schemes';
import { breakpoints } from '../differential-riccati/coefficients';
import { differentialRiccati } from '../differential-riccati/method';
import { SweepRecord } from '../differential-riccati/record';
import { sweep } from '../differential-riccati/sweep';
import { displace, feedbackOf, subtractGain } from '../linear-law';
import { approximationCaveats } from '../lqr/caveats';
import { noiseCaveats } from '../noise-caveats';
import { designRegulator } from '../stationary';
import { type Brief, design, type Design, observerOf } from './design';
import { lqgFigures } from './figures';
import { bytesPerStep, lengthOf, type LqgOptions, MOST_STEPS } from './method';

/** A held control with gain rate ρ goes unstable at hρ = 2, and is poor well before. */
const STEP_TIMES_RATE = { most: 0.5, wanted: 0.15 };
const MOST_BYTES = 1.5e9;

function* pilotOf(task: Task<LqgOptions>, equilibrium: OperatingPoint): Solver<Feedback> {
  const { model, options } = task;
  if (options.reference === 'uncontrolled') return (_x, _t, u) => void u.fill(0);
  if (model.horizon.kind === 'infinite') {
    const work = designRegulator(model);
    let next = work.next();
    for (; !next.done; next = work.next()) yield { iteration: 0 };
    const feedback = feedbackOf(next.value.law);
    return (x, _t, u) => feedback(x, u);
  }
  // The midpoint rule of `lqr` is far slower than these steps when every node has a control.
  const stepping = differentialRiccati.fitOptions(task, { storage: 'dense' });
  const job = {
    model: { ...model, noise: undefined },
    point: equilibrium,
    storage: denseStorage,
    options: stepping,
  };
  const record = new SweepRecord(job, breakpoints(model, equilibrium).length - 1);
  yield* sweep(job, 'reference gains', record.visit);
  const z = new Float64Array(model.stateCount + 1);
  return (x, t, u) => {
    u.set(equilibrium.control);
    displace({ states: model.states, equilibrium }, x, z);
    const toGo = model.horizon.time - t;
    record.stretchAt(toGo).gains.blend(toGo, (K, weight) => subtractGain(K, weight, z, u));
  };
}

function solutionOf({ model, options }: Brief, made: Design, length: number): Solution {
  const { h, stages, prediction } = made;
  const predicts =
    model.horizon.kind === 'finite' &&
    options.equations === 'differential' &&
    options.window > length - h / 2;
  return {
    observer: observerOf(model, made),
    holdTime: h,
    control: (_x, t, u) => u.set(stages[clamp(Math.floor(t / h + 1e-6), 0, stages.length - 1)].control),
    value: predicts ? (_x, t) => (t === 0 ? prediction : NaN) : undefined,
    converged: true,
    iterations: 2 * stages.length,
    warnings: [],
    metrics: {},
  };
}

export function* solve(task: Task<LqgOptions>): Solver {
  const { model, options, starts, seed } = task;
  const equilibrium = expansionPoint(model);
  const job = { model, options, equilibrium, pilot: yield* pilotOf(task, equilibrium) };
  const length = lengthOf(task);
  const warnings = [
    ...approximationCaveats(task, equilibrium).slice(isLinearQuadratic(model) ? 0 : 1),
    ...noiseCaveats(model, equilibrium),
  ];
  if (!isLinearQuadratic(model)) {
    warnings.push(
      'The gains and V come from a linearisation, and the reference path need not be optimal. Judge by the mean cost paid.',
    );
  }
  const first = starts[0] ?? equilibrium.state;
  let count = stepsIn(length, options.step);
  // The gains at rest tell a safe step before any path is flown with it.
  const { fastest } = yield* design(job, equilibrium.state, length, Math.min(count, 16));
  if ((fastest * length) / count > STEP_TIMES_RATE.most) {
    count = stepsIn(length, STEP_TIMES_RATE.wanted / fastest);
    if (count > Math.min(MOST_STEPS, MOST_BYTES / bytesPerStep(task))) {
      throw new SolverFailure(
        `Gains this high need ${count} steps, which is too many. Make the control dearer, or the run shorter.`,
      );
    }
    warnings.push(`The gains are too high for the step, which was shortened to ${brief(length / count)}.`);
  }
  const made = yield* design(job, first, length, count);
  const own = solutionOf(job, made, length);
  const middle = made.stages[count >> 1];
  return {
    converged: true,
    iterations: own.iterations,
    warnings,
    metrics: {
      step: made.h,
      midwayControlGain: frobeniusNorm(middle.K),
      midwayFilterGain: frobeniusNorm(middle.L),
      midwayErrorVariance: middle.variance,
    },
    figures: lqgFigures(model, made, seed),
    forStart(start: Vector): Solution {
      if (start.every((entry, i) => entry === first[i])) return own;
      try {
        const work = design(job, start, length, count);
        for (let next = work.next(); ; next = work.next())
          if (next.done) return solutionOf(job, next.value, length);
      } catch (failure) {
        if (!(failure instanceof SolverFailure)) throw failure;
        const warning = `${failure.message} No control is applied from this start.`;
        return { converged: false, iterations: 0, warnings: [warning], metrics: {} };
      }
    },
  };
}
