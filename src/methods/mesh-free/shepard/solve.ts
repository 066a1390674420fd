/**
 * Semi-Lagrangian value iteration in which Shepard's average takes the place of interpolation (Alla, Oliveira
 * and Santin, 2021). `docs/methods/shepard.md` lists the departures from the paper.
 */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import type { Estimate } from '../../solution';
import { chartOf, Feedback, type Rehearsal } from './feedback';
import { figuresOf } from './figures';
import { iterate, type Iterated, tabulate, weigh } from './iteration';
import { layOut, sampledControls } from './layout';
import type { ShepardOptions } from './options';
import type { Scheme } from './scheme';
import { bestOf, type Scored, searchShapes } from './selection';
import { nearThinTarget } from './target';

const MOST_REHEARSALS = 4;
/** Shares beyond which a warning is due. */
const TOLERATED = { misprediction: 0.05, excess: 0.03, emptySupports: 0.5 };

export interface Trial extends Scored, Iterated {
  feedback: Feedback;
  rehearsals: Rehearsal[];
  /** The mean over the rehearsals. */
  cost: number;
  emptyShare: number;
  error?: number;
}

/** The paper's E: the largest error on the nodes over the largest value, of 1 − exp(−V) if there is a target. */
function relativeError(scheme: Scheme, values: Vector): number | undefined {
  const { model, cloud, hasTarget } = scheme;
  if (!model.exactValue) return undefined;
  const exact = Float64Array.from(cloud.states, (x) => scheme.encode(model.exactValue!(x, 0)));
  const error =
    maxNorm(exact.map((v, i) => v - values[i])) / maxNorm(exact.map((v) => (hasTarget ? 1 + v : v)));
  return Number.isFinite(error) ? error : undefined;
}

function warningsOf({ model }: Scheme, trial: Trial, constantCosts: number[]): string[] {
  const { converged, sweeps, emptyShare, feedback, rehearsals } = trial;
  const shown = (value: number): string => brief(model.sign * value);
  const warnings: string[] = [];
  if (!converged)
    warnings.push(`V still changed after ${sweeps} sweeps. Try a longer time step or a looser tolerance.`);
  if (emptyShare > TOLERATED.emptySupports) {
    warnings.push(
      `${Math.round(100 * emptyShare)}% of the steps end out of reach of every node. Try a smaller θ or more nodes.`,
    );
  }
  const values = rehearsals.map(({ path }) => feedback.value(path[0]));
  const lost = values.indexOf(Infinity);
  if (lost >= 0) {
    warnings.push(
      `The nodes show no way from start ${lost + 1} to the target. If there is one, try more nodes, a smaller θ or a wider box.`,
    );
  }
  const gaps = rehearsals.map(({ total }, s) =>
    Number.isFinite(values[s] + total) && total ? Math.abs(values[s] / total - 1) : 0,
  );
  const worst = gaps.indexOf(Math.max(...gaps));
  if (gaps[worst] > TOLERATED.misprediction) {
    warnings.push(
      `From start ${worst + 1}, V is ${shown(values[worst])} but the feedback gets about ${shown(rehearsals[worst].total)}: averaging blurs V. Trust the closed loop, or try more nodes.`,
    );
  }
  const beaten = constantCosts.findIndex(
    (constant, s) => rehearsals[s].cost - constant > TOLERATED.excess * Math.abs(constant),
  );
  if (beaten >= 0) {
    warnings.push(
      `From start ${beaten + 1} a constant control does better than this feedback. Try more constant controls, a shorter time step or other values of θ.`,
    );
  }
  return warnings;
}

export function* solve(task: Task<ShepardOptions>): Solver {
  const { model, starts, duration, options } = task;
  const { scheme, constantCosts } = yield* layOut(task);
  const { cloud, stepper } = scheme;
  const table = yield* tabulate(scheme, sampledControls(model, options.controls));
  const flightControls = sampledControls(model, options.feedbackControls);
  const nearTarget = nearThinTarget(model, cloud);
  const rehearsed = starts.slice(0, options.seeds ?? MOST_REHEARSALS);
  const byCost = options.selection === 'cost' && rehearsed.length > 0;
  const picture = chartOf(cloud);
  const estimateOf = (feedback: Feedback): Estimate => ({ ...picture, value: (x) => feedback.value(x) });
  let iterations = 0;
  let start: Vector = new Float64Array(cloud.states.length);

  function* attempt(shape: number): Solver<Trial> {
    const radius = cloud.spacing / shape;
    const weights = yield* weigh(scheme, table, radius, iterations);
    const sweeps = iterate(table, weights, start, options);
    let state = sweeps.next();
    for (; !state.done; state = sweeps.next()) {
      const { values, residual, sweeps: done } = state.value;
      yield {
        iteration: iterations + done,
        residual: done > 0 ? residual : undefined,
        stage: `θ = ${brief(shape)}`,
        estimate: estimateOf(new Feedback(scheme, flightControls, radius, values)),
      };
    }
    const { values, residual } = state.value;
    iterations += state.value.sweeps;
    // Residuals can be compared only from the same start.
    if (byCost && !scheme.hasTarget) start = values;
    const feedback = new Feedback(scheme, flightControls, radius, values);
    const rehearsals: Rehearsal[] = [];
    for (const x of rehearsed) rehearsals.push(yield* feedback.rehearse(x, duration, iterations, nearTarget));
    const cost = rehearsals.reduce((total, rehearsal) => total + rehearsal.cost, 0) / rehearsals.length;
    // With no start to fly from, the first and smallest θ is the safe one.
    const score = byCost ? cost : options.selection === 'cost' ? 0 : residual;
    return {
      ...state.value,
      shape,
      score,
      feedback,
      rehearsals,
      cost,
      emptyShare: weights.emptyShare,
      error: relativeError(scheme, values),
    };
  }

  const trials = yield* searchShapes(options, attempt);
  const best = bestOf(trials);
  const { feedback } = best;
  return {
    ...estimateOf(feedback),
    support: feedback.support(),
    control: (x, _t, u) => u.set(feedback.choose(x)),
    doubt: (x) => feedback.doubt(x),
    holdTime: scheme.hasTarget ? stepper.step / 4 : stepper.step,
    nearTarget,
    converged: best.converged,
    iterations,
    residual: best.residual,
    warnings: warningsOf(scheme, best, constantCosts),
    metrics: {
      nodes: cloud.states.length,
      spacing: cloud.spacing,
      shape: best.shape,
      step: stepper.step,
      emptyShare: best.emptyShare,
      ...(best.error !== undefined && { relativeError: best.error }),
    },
    figures: figuresOf(scheme, trials, best),
  };
}
