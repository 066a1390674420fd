import { brief, describeState } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { finish } from '../../../numerics/sliced-product';
import type { Solver, Task } from '../../method';
import { reporting } from '../../reporting';
import { type Estimate, SolverFailure } from '../../solution';
import { sweepEnvelopes, sweepGrid } from './backward';
import { envelopeFigure, finalFigures } from './figures';
import type { ProbabilisticOptions } from './options';
import { type Level, UpperEnvelope } from './quadratics';
import { Scheme } from './scheme';
import { type Trial, tryFeedback } from './trial';

const REFERENCE_NODES = 1201;
const TRIAL_PATHS = 48;
const CHECKED_STARTS = 3;
const NOTABLE_GAP = 0.1;

/** Before the sweep has reached a time, the earliest known level stands in. */
function estimateOf(scheme: Scheme, levels: Level[], first: number): Estimate {
  const last = levels.length - 1;
  const { model } = scheme;
  return {
    value(x, t) {
      const place = clamp(t / scheme.step, first, last);
      const k = Math.floor(place);
      return -(place === k
        ? levels[k].at(x)
        : (k + 1 - place) * levels[k].at(x) + (place - k) * levels[k + 1].at(x));
    },
    control(x, t, u) {
      const k = clamp(Math.floor(t / scheme.step + 1e-6), Math.max(0, first - 1), last - 1);
      scheme.writeControl(scheme.decide(k, x, levels[k + 1]), x, u);
    },
    resolution: model.states.map(() => (model.stateCount === 1 ? 201 : 41)),
  };
}

/** A grid for a figure, which the solution can do without. */
function* gridBeside(
  scheme: Scheme,
  iteration: number,
  nodes: number = REFERENCE_NODES,
): Solver<Level[] | undefined> {
  const levels: Level[] = [];
  try {
    yield* reporting(sweepGrid(scheme, nodes, levels), {
      iteration,
      stage: 'a grid for comparison',
    });
    return levels;
  } catch (error) {
    if (error instanceof SolverFailure) return undefined;
    throw error;
  }
}

export function* solve(task: Task<ProbabilisticOptions>): Solver {
  const { model, options, starts, seed } = task;
  const { steps, variant } = options;
  const scheme = new Scheme(model, options, seed);
  const through = starts.at(0) ?? Float64Array.from(model.states, ({ min, max }) => (min + max) / 2);
  const levels: Level[] = [];
  const sweep =
    variant === 'grid'
      ? sweepGrid(scheme, options.nodes!, levels)
      : sweepEnvelopes(task, scheme, options, levels);
  for (const k of sweep) {
    yield {
      iteration: steps - k,
      stage: `t = ${brief(k * scheme.step)}`,
      fraction: 1 - (k + 1) / (steps + 1),
      ...(k < steps && {
        estimate: estimateOf(scheme, levels, k + 1),
        figures: () => [envelopeFigure(scheme, levels, through, [k + 1])],
      }),
    };
  }

  const monotone = scheme.order >= scheme.monotoneOrder;
  const warnings = monotone
    ? []
    : [
        `With k = ${scheme.order} some weights are negative, so V cannot be trusted. Take k = ${scheme.monotoneOrder}, or leave it out.`,
      ];
  const gapOf = (start: Vector, { earned }: Trial): number => Math.abs(earned - levels[0].at(start));
  const trials = new Map<string, Trial>();
  let isRough = false;
  for (const start of starts.length > 0 ? starts.slice(0, CHECKED_STARTS) : [through]) {
    const trial = yield* reporting(tryFeedback(scheme, levels, start, TRIAL_PATHS, seed), {
      iteration: steps,
      stage: 'trying the feedback',
    });
    trials.set(start.join(), trial);
    const allowed = NOTABLE_GAP * Math.abs(trial.earned) + 2 * trial.standardError + 1e-12;
    if (isRough || (Number.isFinite(allowed) && gapOf(start, trial) <= allowed)) continue;
    isRough = true;
    warnings.push(
      `V is rough: at ${describeState(model, start)} it is ${brief(-model.sign * levels[0].at(start))}, but its feedback gives ` +
        `${brief(-model.sign * trial.earned)} ± ${brief(trial.standardError, 1)}. Try more time steps${variant === 'grid' ? ' and nodes' : ' and paths'}` +
        `${variant === 'regression' ? ', or the "frozen" variant' : ''}.`,
    );
  }

  const fitsGrid = model.stateCount === 1 && monotone;
  const reference = fitsGrid && variant !== 'grid' ? yield* gridBeside(scheme, steps) : undefined;
  const older =
    fitsGrid && scheme.monotoneOrder > 0 && (reference || variant === 'grid')
      ? yield* gridBeside(new Scheme(model, { ...options, order: 0 }, seed), steps, options.nodes)
      : undefined;
  return {
    ...estimateOf(scheme, levels, 0),
    converged: monotone,
    iterations: steps,
    warnings,
    metrics: {
      modes: scheme.modes.length,
      order: scheme.order,
      ...(variant !== 'grid' && {
        quadratics: Math.max(
          ...levels.map((level) => (level instanceof UpperEnvelope ? level.members.length : 0)),
        ),
      }),
    },
    figures: finalFigures(scheme, levels, through, {
      reference,
      older: older?.[0],
      paths: trials.get(through.join())?.paths,
    }),
    holdTime: scheme.step,
    valueError(x) {
      const trial = trials.get(x.join()) ?? finish(tryFeedback(scheme, levels, x, TRIAL_PATHS / 4, seed));
      const error = gapOf(x, trial) + 2 * trial.standardError;
      return Number.isNaN(error) ? Infinity : error;
    },
  };
}
