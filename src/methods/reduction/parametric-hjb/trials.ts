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
import type { Member } from './members';
import type { ParametricOptions } from './options';
import { randomStates } from './random-states';
import { linearFeedback } from './spread';

const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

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
  const series: Series[] = [];
  const costs: number[][] = [];
  for (const [name, pilot] of Object.entries(pilots)) {
    const paid = states.map(() => NaN);
    for (let k = 0; pilot && k < states.length; k++) {
      const start = states[k].map((value, i) => value + member.rest.state[i]);
      const { cost, times, states: path } = yield* flyTrial(model, pilot, start, duration);
      paid[k] = cost;
      if (k === 0)
        series.push({ name, x: times, y: path.map((x) => model.runningCost(x, member.rest.control, 0)) });
    }
    costs.push(paid);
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
