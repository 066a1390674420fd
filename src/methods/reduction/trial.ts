/** A quick flight of a feedback, to see where it takes a model and at what cost. */
import { ClosedLoop } from '../../model/closed-loop';
import type { Model, Vector } from '../../model/model';
import { maxNorm } from '../../numerics/dense';
import { Integration } from '../../numerics/ode/integration';
import type { Solver } from '../method';
import type { Solution } from '../solution';

const SAMPLES = 100;
const MOST_HOLDS = 1000;
const MOST_GROWTH = 1e4;
const WORK_PER_REPORT = 5000;

export interface Trial {
  times: number[];
  states: Vector[];
  /** Infinite if the path broke off. */
  cost: number;
}

export function* flyTrial(model: Model, solution: Solution, start: Vector, end: number): Solver<Trial> {
  const { control, holdTime } = solution.forStart?.(start) ?? solution;
  const trial: Trial = { times: [], states: [], cost: Infinity };
  if (!control) return trial;
  const n = start.length;
  const loop = new ClosedLoop(model, control, { withCost: true });
  const hold = holdTime ? Math.max(holdTime, end / MOST_HOLDS) : end;
  const y = new Float64Array(n + 1);
  y.set(start);
  const run = new Integration(loop, y, 0, { tolerance: 1e-4, maxStep: end / 20, maxSteps: 20_000 });
  const ceiling = MOST_GROWTH * Math.max(1, maxNorm(start));
  // Samples crowd towards the start, where a diffusing state changes most.
  const sampleTime = (k: number): number => end * (k / SAMPLES) ** 2;
  for (let holds = 1, work = 0; run.time < end; holds++) {
    const until = (holds + 1e-6) * hold < end ? holds * hold : end;
    if (holdTime) {
      loop.hold(run.time, run.state);
      run.restart();
    }
    while (run.time < until) {
      if (run.step(until) || maxNorm(run.state.subarray(0, n)) > ceiling) return trial;
      for (let t; (t = sampleTime(trial.times.length)) <= run.time;) {
        run.interpolate(t, y);
        trial.times.push(t);
        trial.states.push(y.slice(0, n));
      }
      if ((work += n + 50) < WORK_PER_REPORT) continue;
      work = 0;
      yield { iteration: 0, stage: 'trial flight' };
    }
  }
  const ending = model.horizon.kind === 'finite' ? model.terminalCost(run.state.subarray(0, n), end) : 0;
  return { ...trial, cost: run.state[n] + loop.discountFactor(end) * ending };
}
