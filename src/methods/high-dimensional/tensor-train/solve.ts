import type { Vector } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { maxNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { isLinearQuadratic } from '../../riccati/applicability';
import { ignoredLimits } from '../../riccati/state-dependent/applicability';
import { Feedback, type InnerBox } from './feedback';
import { approachFigure, historyFigures } from './figures';
import { type Errors, type Fit, fitTrain, reporting, testTrain } from './fitting';
import { Law } from './law';
import { boxOf } from './layout';
import type { TrainOptions } from './options';
import { Regulator } from './regulator';
import { SamplingTeam } from './sampling-team';

/** Relative errors of the gradient, from which a fit gets a warning, and from which it has failed. */
const [ROUGH, USELESS] = [0.02, 0.2];
/** As shares of the box. A loop that strays farther from rest does not hold it. */
const [SMALLEST_INNER_BOX, LARGEST_INNER_BOX] = [1e-6, 0.5];
/** Time constants of the linear regulator, for which the loop is watched at rest. */
const WATCH = 10;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

function faultsOf({ options }: Task<TrainOptions>, fit: Fit, errors: Errors, holdsRest: boolean): string[] {
  const faults: string[] = [];
  if (!fit.settled) {
    faults.push(
      `Not converged: sweep ${fit.history.length} still changed the train by ${percent(fit.change)}. Raise the sweep limit or the rank, or shrink the box.`,
    );
  }
  if (options.noise > 0) return faults;
  if (!(errors.gradientError < USELESS)) {
    faults.push(
      `The fit fails: at new points its gradient is off by ${percent(errors.gradientError)}. V may have a kink. Shrink the box, or use more polynomials${options.sampler === 'pontryagin' ? ' or intervals' : ''}.`,
    );
  }
  if (!holdsRest)
    faults.push('The fitted feedback does not hold the rest point. Shrink the box, or use more polynomials.');
  return faults;
}

function caveatsOf({ model, options }: Task<TrainOptions>, law: Law, { gradientError }: Errors): string[] {
  const caveats = law.softens
    ? [
        'The bounds are softened with tanh, at a penalty that V includes. So V lies above the cost paid, and the feedback is not quite optimal for the hard bounds.',
      ]
    : ignoredLimits({ ...model, boundary: { kind: 'window' } }).map(
        () => 'The samples ignore the bounds on the control; the closed loop clips to them.',
      );
  if (model.boundary.kind !== 'window')
    caveats.push('The samples ignore the edge of the box. Use a grid method if a path gets there.');
  if (options.sampler === 'sdre' && !isLinearQuadratic(model))
    caveats.push(
      'V is fitted to the SDRE estimate xᵀP(x)x, which is neither the optimal cost nor what this feedback pays.',
    );
  if (model.states.some(({ periodic }) => periodic))
    caveats.push(
      'An angle is cut opposite the rest point, and no sample goes the other way round. Near the cut V may be too high.',
    );
  if (options.noise > 0)
    caveats.push(`With the added noise, the gradient is off by ${percent(gradientError)}.`);
  else if (gradientError > ROUGH && gradientError < USELESS)
    caveats.push(
      `At new points the gradient is off by ${percent(gradientError)}. Use more polynomials, or shrink the box.`,
    );
  return caveats;
}

/** How far the loop strays when it starts at rest, as a share of the box. */
function driftFromRest(feedback: Feedback, { rest, decay }: Regulator): number {
  const { times, displacements, diverged } = feedback.fly(rest.state, WATCH / decay);
  const { halfWidth } = feedback.train.box;
  // Under a discount the best path need not stay near rest, so the drift is weighed as the cost is.
  const weight = (k: number): number => Math.exp((-feedback.model.horizon.discount * times[k]) / 2);
  const shares = displacements.map((z, k) => weight(k) * maxNorm(z.map((entry, i) => entry / halfWidth[i])));
  return diverged ? Infinity : Math.max(...shares);
}

function* fitAndClose(task: Task<TrainOptions>, regulator: Regulator, team: SamplingTeam): Solver {
  const { model, options, starts, duration } = task;
  const { rest } = regulator;
  const law = new Law(model, rest, options.sampler === 'pontryagin');
  const box = boxOf(task, rest.state);
  const fit = yield* fitTrain(task, team, law, box);
  const { train, history } = fit;
  const samples = team.count;
  const errors = yield* reporting(testTrain(task, team, law, train), () => ({
    iteration: history.length,
    stage: 'testing at new points',
  }));

  const single = new Feedback(model, law, train);
  const share = Math.max(2 * driftFromRest(single, regulator), SMALLEST_INNER_BOX);
  const holdsRest = share < LARGEST_INNER_BOX;
  const halfWidth = box.halfWidth.map((size) => share * size);
  let inner: InnerBox | undefined;
  if (holdsRest && options.twoBoxes === 'lqr') inner = { halfWidth, value: regulator };
  if (holdsRest && options.twoBoxes === 'fit') {
    const small = { centre: box.centre.map(() => 0), halfWidth };
    const scaled = { ...options, noise: 0, gradientWeight: options.gradientWeight * share ** 2 };
    inner = {
      halfWidth,
      value: (yield* fitTrain({ ...task, options: scaled }, team, law, small, fit)).train,
    };
  }
  const feedback = new Feedback(model, law, train, inner);
  yield { iteration: history.length, stage: 'flying' };
  const watched = (2 * WATCH) / regulator.decay;
  const [alone, together] = [single, inner && feedback].map(
    (one) => starts[0] && one?.fly(starts[0], watched),
  );
  const softenedCost = law.softens && starts[0] && model.sign * feedback.fly(starts[0], duration).cost;

  const faults = faultsOf(task, fit, errors, holdsRest);
  // A flight itself reports that it left the problem's own box.
  const isOutside = (x: Vector): boolean =>
    feedback.displace(x).some((z, i) => !isBounded(model.states[i]) && Math.abs(z) > box.halfWidth[i]);
  return {
    value: (x) => feedback.value(x),
    control: (x, _t, u) => feedback.control(x, u),
    doubt: (x) =>
      isOutside(x)
        ? 'The path leaves the box of the fit, beyond which the polynomials are extrapolated. Give the states a box.'
        : undefined,
    converged: faults.length === 0,
    iterations: history.length,
    residual: fit.change,
    warnings: [...faults, ...caveatsOf(task, law, errors)],
    metrics: {
      rank: Math.max(...train.ranks),
      samples,
      coefficients: train.coefficientCount,
      workers: team.size,
      ...errors,
      ...(inner && { innerRadius: maxNorm(halfWidth) }),
      ...(softenedCost && Number.isFinite(softenedCost) && { softenedCost }),
    },
    figures: [...historyFigures(task, history, train), ...(alone ? [approachFigure(alone, together)] : [])],
    program: async () => (await import('./export')).trainProgram(feedback),
  };
}

export function* solve(task: Task<TrainOptions>): Solver {
  yield { iteration: 0, stage: 'at the rest point' };
  const regulator = new Regulator(task.model);
  const team = new SamplingTeam(task, regulator.rest.state);
  try {
    return yield* fitAndClose(task, regulator, team);
  } finally {
    team.dismiss();
  }
}
