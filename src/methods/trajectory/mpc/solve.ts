/**
 * Model predictive control (Alla 2013, Algorithm 9): at each sample minimise the cost of the next N steps, apply the
 * first control, and start the next plan from the rest. Growing steps and the Riccati terminal cost are additions.
 */
import { findEquilibrium } from '../../../model/equilibrium';
import type { Model, Vector } from '../../../model/model';
import type { Figure } from '../../figure';
import type { Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { byStart, failureWarnings } from '../per-start';
import { designTail } from '../tail';
import { type Certificate, certify } from './certificate';
import { controllerOf, PATIENCE_MS } from './controller';
import {
  certificateFigure,
  decayFigure,
  distance,
  distanceOfLoops,
  distributedControlFigures,
  predictionFigure,
} from './figures';
import { isClassical, meshOf, type MpcOptions, sampleCount } from './options';
import { Planner } from './planner';
import { compare, emptyRehearsal, type Loop, type Rehearsal, rehearse } from './rehearsal';
import { reporterOn } from './reporter';

/** Of the horizon, for the figure that compares several. */
const SHORTER = [0.2, 0.5];

function certificateMetrics(
  { steps, gain, boundAt }: Certificate,
  options: MpcOptions,
): Record<string, number> {
  const covered = isClassical(options) && options.steps > 1;
  return {
    certifiedSteps: steps,
    certifiedGain: gain,
    ...(covered && { alpha: boundAt(options.steps).alpha }),
  };
}

const breaksBounds = ({ controls: { axes } }: Model, { controls }: Loop): boolean =>
  controls.some((u) =>
    u.some(
      (value, j) => value < axes[j].min * (1 + 1e-9) - 1e-12 || value > axes[j].max * (1 + 1e-9) + 1e-12,
    ),
  );

export function* solve(task: Task<MpcOptions>): Solver {
  const { model, starts, options } = task;
  const samples = sampleCount(task, options);
  const counter = { iteration: 0 };
  const reporting = reporterOn(counter);

  const warnings: string[] = [];
  const wantsTail = options.terminalCost === 'riccati' && model.horizon.kind === 'infinite';
  const tail = wantsTail ? yield* reporting('terminal cost', designTail(model)) : undefined;
  if (wantsTail && !tail) {
    warnings.push(
      'LQR finds no equilibrium that it can hold, so the plans have no terminal cost. Check that a longer horizon changes little.',
    );
  }
  const solutionFrom = (planner: Planner, rehearsal?: Rehearsal): Solution => ({
    ...controllerOf(planner, rehearsal?.plans[0], rehearsal ? Infinity : PATIENCE_MS),
    converged: !rehearsal?.flaw,
    iterations: 0,
    warnings: rehearsal?.flaw ? [rehearsal.flaw] : [],
    metrics: {},
  });
  const rehearsals = starts.map(emptyRehearsal);
  const solutions: Solution[] = [];
  for (const [k, rehearsal] of rehearsals.entries()) {
    const planner = new Planner(model, options, tail, starts[k]);
    const fraction = (): number => (k + rehearsal.controls.length / (samples + 1)) / starts.length;
    yield* reporting(`start ${k + 1} of ${starts.length}`, rehearse(task, planner, rehearsal), fraction);
    solutions.push(solutionFrom(planner, rehearsal));
  }

  const certificate = certify(model, starts, options.sampleTime);
  const isCertified = typeof certificate !== 'string';
  const metrics: Record<string, number> = {
    steps: options.steps,
    lookAhead: meshOf(options, model.horizon.time).at(-1)!,
    ...(isCertified && certificateMetrics(certificate, options)),
  };
  const figures: Figure[] = [certificateFigure(certificate, options)];
  const first = rehearsals.at(0);
  warnings.push(...failureWarnings(solutions));
  if (first && first.plans.length > 0) {
    const isWhole = first.controls.length === samples;
    if (isWhole) {
      const { time, discount } = model.horizon;
      const atEnd =
        task.duration >= time
          ? Math.exp(-discount * time) * model.terminalCost(first.states[samples], time)
          : 0;
      metrics.schemeCost = model.sign * (first.cost + atEnd);
      metrics.schemeFinalNorm = distance(model, new Float64Array(model.stateCount), first.states[samples]);
    }
    const loops: Parameters<typeof decayFigure>[2] = [{ name: `N = ${options.steps}`, loop: first }];
    let rest: Vector | undefined = isCertified ? new Float64Array(model.stateCount) : undefined;
    if (isClassical(options) && model.horizon.kind === 'infinite' && !model.traits.costUsesTime) {
      rest ??= findEquilibrium(model)?.state;
      for (const steps of new Set(SHORTER.map((share) => Math.round(share * options.steps)).toReversed())) {
        if (!rest || steps < 1 || steps === options.steps) continue;
        const loop = emptyRehearsal(starts[0]);
        yield* reporting(
          `N = ${steps}, to compare`,
          rehearse(task, new Planner(model, { ...options, steps }, tail, starts[0]), loop),
        );
        loops.push({ name: `N = ${steps}`, loop });
      }
    }
    if (isCertified) {
      const loop = yield* reporting('u = −Ky, to compare', compare(task, options, certificate));
      loops.push({ name: 'u = −Ky', loop, style: 'dashed' });
      if (isWhole && loop.controls.length === samples) {
        metrics.comparisonCost = model.sign * loop.cost;
        metrics.comparisonDistance = distanceOfLoops(model, first, loop);
      }
      if (breaksBounds(model, loop)) {
        warnings.push(
          'The certificate assumes that u = −Ky keeps the control bounds, and here it does so only at first. Do not rely on it.',
        );
      }
    }
    if (rest && loops.length > 1) figures.push(decayFigure(model, rest, loops));
    figures.push(predictionFigure(model, first), ...distributedControlFigures(model, first));
  }
  return {
    forStart: byStart(starts, solutions, (start) => solutionFrom(new Planner(model, options, tail, start))),
    holdTime: model.discrete ? undefined : options.sampleTime,
    converged: solutions.every(({ converged }) => converged),
    iterations: counter.iteration,
    warnings,
    metrics,
    figures,
  };
}
