import { describeState } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { dot, rowSumNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { type Solution, SolverFailure } from '../../solution';
import { isLinearQuadratic } from '../applicability';
import { ignoredLimits } from '../state-dependent/applicability';
import { holdCount, secondsPerEquation } from '../state-dependent/pace';
import { SdreSampler } from '../state-dependent/sampler';
import { frozenTable, pathFigures } from './figures';
import type { SdreOptions } from './method';

const MOST_NAMED_STATES = 12;
/** Beyond this many time constants, the closed loop is flown implicitly, at an equation per state and step. */
const STIFF = 300;
const SECONDS_PER_PICTURE = 0.3;

/** The gradient at x, and the HJB equation's defect there as a share of the running cost. */
function startMetrics(model: Model, sampler: SdreSampler, x: Vector): Record<string, number> {
  const sample = sampler.sample(x);
  if (!sample) return {};
  const [u, rate] = [new Float64Array(model.controlCount), new Float64Array(x.length)];
  sampler.control(x, 'gradient', u);
  model.dynamics(x, u, 0, rate);
  const cost = model.runningCost(x, u, 0);
  const defect = cost + dot(sample.gradient, rate) - model.horizon.discount * sample.value;
  const named = model.field || x.length > MOST_NAMED_STATES ? [] : model.states;
  return {
    ...(cost !== 0 && Number.isFinite(defect) && { hjbDefect: Math.abs(defect / cost) }),
    ...Object.fromEntries(named.map(({ name }, i) => [`gradient.${name}`, model.sign * sample.gradient[i]])),
  };
}

export function* solve(task: Task<SdreOptions>): Solver {
  const { model, starts, duration, options } = task;
  const n = model.stateCount;
  const sampler = new SdreSampler(model, options.factorisation);
  const { state } = sampler.coefficients.point;
  yield { iteration: 0, stage: 'at the equilibrium' };
  const atRest = sampler.freeze(state);
  if (!atRest) {
    throw new SolverFailure(
      `The Riccati equation has no stabilising solution at the equilibrium (${describeState(model, state)}), ` +
        'whatever the factorisation. Run LQR to see which mode is to blame, or try Pontryagin or a grid method.',
    );
  }
  const isExact = isLinearQuadratic(model);
  const isSampled = !isExact && n > MOST_NAMED_STATES && rowSumNorm(atRest.A) * duration > STIFF;
  const holds = isSampled ? holdCount(atRest.G, sampler.cascade.P, duration) : undefined;

  const warnings = ignoredLimits(model);
  if (!isExact) {
    warnings.unshift(
      `V is the SDRE estimate xᵀP(x)x, for the "${options.factorisation}" factorisation. It is neither the optimal ` +
        'cost nor what this feedback pays, and may lie on either side. Add a Pontryagin run to see the gap.',
    );
  }
  if (holds)
    warnings.push(`To save time the feedback is computed ${holds} times along a path, and held in between.`);
  const unsolved: number[] = [];
  for (const [k, start] of starts.entries()) {
    yield { iteration: k + 1, stage: 'at the starts', fraction: k / starts.length };
    if (!sampler.freeze(start)) unsolved.push(k + 1);
  }
  if (unsolved.length > 0) {
    warnings.unshift(
      `The Riccati equation has no stabilising solution at start ${unsolved.join(', ')}: frozen there, the system ` +
        'has a mode that the control cannot steady. Try another factorisation or a nearer start.',
    );
  }
  const control: Solution['control'] = (x, _t, u) => sampler.control(x, options.law, u);
  const isShown = starts.length > 0 && unsolved[0] !== 1 && n <= MOST_NAMED_STATES;
  const samples = clamp(Math.floor(Math.sqrt(SECONDS_PER_PICTURE / secondsPerEquation(n))), 3, 61);
  return {
    value: (x) => sampler.value(x),
    control,
    resolution: isExact ? undefined : Array.from({ length: Math.max(n, 2) }, () => samples),
    holdTime: holds && duration / holds,
    converged: unsolved.length === 0,
    iterations: starts.length,
    warnings,
    metrics: starts.length > 0 ? startMetrics(model, sampler, starts[0]) : {},
    figures: isShown
      ? [...frozenTable(model, sampler, starts[0]), ...(yield* pathFigures(task, sampler, control))]
      : [],
  };
}
