/** The paper's comparisons: mean costs from random states under this feedback, LQR, reduced LQR and no control. */
import type { Vector } from '../../../model/model';
import { fromRows, multiply } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Random } from '../../../numerics/random';
import { solveCare } from '../../../numerics/riccati/algebraic';
import type { Figure, Series } from '../../figure';
import type { Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { flyTrial } from '../trial';
import { projectEquation } from './greedy';
import { linearPaths } from './linear-paths';
import type { Member } from './members';
import type { ParametricOptions } from './options';
import { randomStates } from './random-states';
import { linearFeedback } from './spread';

const MOST_HOLDS = 10_000;

const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

interface Flown {
  costs: number[];
  /** The path from the first state. */
  times: number[];
  first: Vector[];
}

/** Where the HJB control is held on a linear model, all controls are, as in the paper, and the steps are exact. */
function flier(
  member: Member,
  end: number,
  holdTime?: number,
): (pilot: Solution, displacements: Vector[]) => Solver<Flown> {
  const { model, rest } = member;
  const steps = Math.min(MOST_HOLDS, Math.ceil(end / (holdTime ?? end)));
  const together = holdTime && model.traits.dynamicsDegree <= 1 ? linearPaths(member, end, steps) : undefined;
  return function* (pilot, displacements) {
    const flown: Flown = { costs: displacements.map(() => 0), times: [], first: [] };
    if (together) {
      yield* together(displacements, pilot.control!, (path, t, x, u) => {
        // The trapezoid rule for the state, whose cost is not held.
        const idle = t === 0 ? model.runningCost(x, rest.control, t) / 2 : 0;
        flown.costs[path] +=
          (end / steps) * (Math.exp(-model.horizon.discount * t) * model.runningCost(x, u, t) - idle);
        if (path > 0) return;
        flown.times.push(t);
        flown.first.push(x.slice());
      });
      return flown;
    }
    for (const [path, state] of displacements.entries()) {
      const { cost, times, states } = yield* flyTrial(
        model,
        pilot,
        state.map((value, i) => value + rest.state[i]),
        end,
      );
      flown.costs[path] = cost;
      if (path === 0) Object.assign(flown, { times, first: states });
    }
    return flown;
  };
}

export function* compareOnRandomStates(
  { model, options, seed, duration }: Task<ParametricOptions>,
  member: Member,
  modes: Vector[],
  solution: Solution,
): Solver<{ metrics: Record<string, number>; figure: Figure }> {
  const basis = fromRows(modes.map((mode) => mode.map((value, i) => value * member.roots[i])));
  const full = yield* member.riccati();
  const small = solveCare(projectEquation(member.equation(), basis));
  const linear = (gain?: Matrix): Solution => ({
    ...solution,
    holdTime: undefined,
    control: linearFeedback(member, gain),
  });
  const pilots = {
    HJB: solution,
    'no control': linear(),
    LQR: full.solved && linear(full.gain),
    'reduced LQR': small.solved && linear(multiply(small.gain, basis)),
  };
  const states = randomStates(model, options, options.trials, new Random(seed, 1));
  const fly = flier(member, duration, solution.holdTime);
  const series: Series[] = [];
  const costs: number[][] = [];
  for (const [name, pilot] of Object.entries(pilots)) {
    const flown = pilot && (yield* fly(pilot, states));
    costs.push(flown ? flown.costs : states.map(() => NaN));
    if (flown)
      series.push({
        name,
        x: flown.times,
        y: flown.first.map((x) => model.runningCost(x, member.rest.control, 0)),
      });
  }
  const [hjb, free, lqr, reduced] = costs;
  const ratios = (top: number[], bottom: number[]): number[] => top.map((cost, k) => cost / bottom[k]);
  const errorOf = (paid: number[]): number => mean(ratios(paid, lqr).map((ratio) => Math.abs(ratio - 1)));
  const metrics = {
    errorToLqr: errorOf(hjb),
    reducedLqrError: errorOf(reduced),
    lqrOverHjb: mean(ratios(lqr, hjb)),
    lqrOverFree: mean(ratios(lqr, free)),
    hjbOverFree: mean(ratios(hjb, free)),
    bestOverFree: Math.min(...ratios(hjb, free)),
    worstOverFree: Math.max(...ratios(hjb, free)),
  };
  return {
    metrics: Object.fromEntries(Object.entries(metrics).filter(([, value]) => Number.isFinite(value))),
    figure: {
      kind: 'lines',
      title: 'What the cost sees',
      caption: 'The running cost of the state alone, from the first random test state, under each feedback.',
      x: { label: 't' },
      y: { label: 'cost of the state' },
      series,
    },
  };
}
