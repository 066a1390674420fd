/** MPC on a POD-DEIM model (Alla 2013, Algorithm 10): plan on the modes, steer the full model, and measure the error. */
import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { controllerOf, flawAt, PATIENCE_MS } from '../../trajectory/mpc/controller';
import { distance, distanceOfLoops, distributedControlFigures } from '../../trajectory/mpc/figures';
import { isClassical, meshOf, sampleCount } from '../../trajectory/mpc/options';
import { type Plan, Planner } from '../../trajectory/mpc/planner';
import { emptyRehearsal, type Rehearsal, rehearse } from '../../trajectory/mpc/rehearsal';
import { type Reporter, reporterOn } from '../../trajectory/mpc/reporter';
import type { Iterating } from '../../trajectory/optimise';
import { byStart, failureWarnings } from '../../trajectory/per-start';
import { designTail, type Tail } from '../../trajectory/tail';
import { deimModel } from '../deim/model';
import type { Subspace } from '../subspace';
import { planningBasis } from './basis';
import { basisFigures, certifiedSteps, errorFigure, horizonFigure, loopsFigure } from './figures';
import type { PodMpcOptions } from './options';

/** Below this share of its largest size a state has settled, and its relative error says nothing. */
const SETTLED = 0.02;
/** A state is out of the plans' sight if this share of its size lies outside the modes. */
const UNSEEN = 0.3;

interface Flown {
  loop: Rehearsal;
  /** Err of each step; NaN where the state has settled. */
  errors: number[];
}

function* rehearseOnModes(
  task: Task<PodMpcOptions>,
  planner: Planner,
  subspace: Subspace,
  loop: Rehearsal,
): Iterating<Flown> {
  const { model, options } = task;
  const predictions: Vector[] = [];
  function* plan(x: Vector, t: number, earlier?: Plan): Iterating<Plan | undefined> {
    const made = yield* planner.plan(subspace.project(x), t, earlier);
    if (made) predictions.push(subspace.lift(made.path.states[1]));
    return made;
  }
  yield* rehearse(task, { options, plan }, loop);
  if (loop.controls.length < sampleCount(task, options))
    loop.flaw ??= flawAt(
      loop.times.at(-1)!,
      'the full model blows up under the plans. Try more modes or a longer horizon.',
    );
  const sizes = predictions.map((x) => distance(model, subspace.centre, x));
  const floor = SETTLED * sizes.reduce((a, b) => Math.max(a, b), 0);
  const errors = loop.states.slice(1).map((x, k) =>
    // A last step that the duration cuts short is not the one that was predicted.
    (sizes[k] > floor || distance(model, subspace.centre, x) > floor) &&
    loop.times[k + 1] - loop.times[k] > 0.999 * options.sampleTime
      ? distance(model, predictions[k], x) / Math.max(sizes[k], floor)
      : NaN,
  );
  return { loop, errors };
}

const largestOf = (errors: number[]): number => errors.reduce((most, error) => Math.max(most, error || 0), 0);

function feedbackOf(
  model: Model,
  planner: Planner,
  subspace: Subspace,
  start: Vector,
  flown?: Flown,
): Solution {
  const loop = flown?.loop;
  const { control, doubt, holdTime } = controllerOf(planner, loop?.plans[0], loop ? Infinity : PATIENCE_MS);
  const size = (loop?.states ?? [start]).reduce(
    (most, x) => Math.max(most, distance(model, subspace.centre, x)),
    0,
  );
  return {
    holdTime,
    control: (x, t, u) => control!(subspace.project(x), t, u),
    doubt: (x, t) =>
      doubt!(x, t) ??
      (size > 0 && subspace.distanceTo(x) > UNSEEN * size
        ? 'The path strays far from the span of the modes, where the plans cannot see it. Try more modes, or add a start like it.'
        : undefined),
    converged: !loop?.flaw,
    iterations: 0,
    warnings: loop?.flaw ? [loop.flaw] : [],
    metrics: {},
  };
}

function* tailOf(
  model: Model,
  { terminalCost }: PodMpcOptions,
  reporting: Reporter,
): Solver<Tail | undefined | 'failed'> {
  if (terminalCost !== 'riccati' || model.horizon.kind !== 'infinite') return undefined;
  return (yield* reporting('terminal cost', designTail(model))) ?? 'failed';
}

export function* solvePodMpc(task: Task<PodMpcOptions>): Solver {
  const { model, starts, options } = task;
  const counter = { iteration: 0 };
  const reporting = reporterOn(counter);
  const planning = yield* planningBasis(task);
  const { basis, subspace, rest, training, forCosts } = planning;
  const { model: reduced, reports } = deimModel(
    model,
    subspace,
    { ...training, points: options.points },
    forCosts,
  );
  if (rest) reduced.equilibrium = { state: new Float64Array(subspace.dimension), control: rest };
  const tail = yield* tailOf(reduced, options, reporting);
  const plannerFor = (start: Vector): Planner =>
    new Planner(reduced, options, tail === 'failed' ? undefined : tail, subspace.project(start));

  const samples = sampleCount(task, options);
  const flights: Flown[] = [];
  const solutions: Solution[] = [];
  for (const [k, start] of starts.entries()) {
    const [planner, loop] = [plannerFor(start), emptyRehearsal(start)];
    const fraction = (): number => (k + loop.controls.length / (samples + 1)) / starts.length;
    flights.push(
      yield* reporting(
        `start ${k + 1} of ${starts.length}`,
        rehearseOnModes(task, planner, subspace, loop),
        fraction,
      ),
    );
    solutions.push(feedbackOf(model, planner, subspace, start, flights[k]));
  }

  const [{ loop, errors }] = flights;
  const largestError = largestOf(flights.flatMap((flight) => flight.errors));
  const [deim] = reports();
  const points = reports().reduce((total, { places }) => total + places.length, 0);
  const metrics: Record<string, number> = {
    modes: subspace.dimension,
    points,
    energyLost: basis.energyLost,
    largestError,
    steps: options.steps,
    lookAhead: meshOf(options, model.horizon.time).at(-1)!,
  };
  const figures = [
    errorFigure(loop.times, errors),
    ...basisFigures(model, planning, deim),
    ...distributedControlFigures(model, loop),
  ];
  const isWhole = loop.controls.length === samples;
  if (isWhole && model.horizon.kind === 'infinite') metrics.schemeCost = model.sign * loop.cost;

  const stepsAt = (error: number): number => certifiedSteps(model, starts, options.sampleTime, error);
  if (isClassical(options) && stepsAt(0) > 0) {
    const needed = stepsAt(largestError);
    if (needed > 0) metrics.certifiedSteps = needed;
    figures.splice(1, 0, horizonFigure(stepsAt, largestError, options.steps));
  }
  if (options.compare) {
    const [full, fullTail] = [emptyRehearsal(starts[0]), yield* tailOf(model, options, reporting)];
    const planner = new Planner(model, options, fullTail === 'failed' ? undefined : fullTail, starts[0]);
    yield* reporting('full MPC, to compare', rehearse(task, planner, full));
    if (isWhole && full.controls.length === samples)
      metrics.distanceToFull = distanceOfLoops(model, loop, full);
    figures.unshift(loopsFigure(model, subspace.centre, loop, full));
  }

  const warnings = [
    ...failureWarnings(solutions),
    tail === 'failed' &&
      'LQR finds no equilibrium that it can hold, so the plans have no terminal cost. Check that a longer horizon changes little.',
    subspace.dimension < options.modes &&
      `The snapshots have rank ${subspace.dimension}, so that many modes are used and not ${options.modes}.`,
    deim &&
      deim.places.length < (options.points ?? 0) &&
      `The nonlinear term has rank ${deim.places.length}, so that many points are used and not ${options.points}.`,
    largestError > UNSEEN &&
      `A prediction misses the next state by ${brief(100 * largestError)}% of its size. Try more modes or more points.`,
  ].filter((warning) => typeof warning === 'string');
  return {
    forStart: byStart(starts, solutions, (start) => feedbackOf(model, plannerFor(start), subspace, start)),
    holdTime: options.sampleTime,
    converged: solutions.every(({ converged }) => converged),
    iterations: counter.iteration,
    warnings,
    metrics,
    figures,
  };
}
