import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { Figure, Series } from '../../figure';
import type { Solver, Task } from '../../method';
import { type Solution, SolverFailure } from '../../solution';
import { byStart, failureWarnings, tooSlow, unsolved, withinPatience } from '../per-start';
import { controlAt, descend, type Plan } from './descend';
import { linesOverTime, overTime, planFigures } from './figures';
import { type DelayOptions, hasBounds } from './method';
import { Passes } from './passes';

const MOST_COMPARED_ITERATIONS = 300;
const ROUGH = 0.02;
const BLOWS_UP =
  'Without control the Euler steps blow up, so the descent cannot begin. Try more "steps" or a shorter horizon.';

function* fromStart(
  model: Model,
  start: Vector,
  options: DelayOptions,
  stage: string,
): Solver<{ plan: Plan; solution: Solution }> {
  const plan = yield* descend(model, start, options, stage);
  if (!Number.isFinite(plan.cost)) return { plan, solution: unsolved(BLOWS_UP) };
  const { passes, controls, cost, status } = plan;
  // The same control on half steps shows Euler's error, which is of first order.
  const m = model.controlCount;
  const halved = Float64Array.from(
    { length: 2 * passes.steps * m },
    (_, k) => controls[Math.floor(k / (2 * m)) * m + (k % m)],
  );
  const error = 2 * Math.abs(new Passes(model, start, 2 * passes.steps).forward(halved) - cost);
  const warnings = [
    status === 'unfinished' &&
      'The optimiser did not settle, so this control is not optimal. Try more iterations, or l-bfgs.',
    status === 'infeasible' &&
      `The terminal constraint is still missed by ${brief(plan.miss)}. It may be out of reach: try wider bounds or a longer horizon.`,
    !(error <= ROUGH * Math.abs(cost)) && 'The steps are too long for this problem. Try more "steps".',
  ];
  return {
    plan,
    solution: {
      value: (x, t) => (t === 0 && x.every((value, i) => value === start[i]) ? cost : NaN),
      valueError: () => error,
      control: (_x, t, u) => controlAt(controls, passes, t, u),
      converged: status === 'converged',
      iterations: plan.costs.length - 1,
      warnings: warnings.filter((warning) => warning !== false),
      metrics: { J: model.sign * cost, ...(model.terminalConstraint && { miss: plan.miss }) },
    },
  };
}

function* comparisons(model: Model, start: Vector, options: DelayOptions, main: Plan): Solver<Figure[]> {
  const optimisers = [
    'l-bfgs',
    'descent',
    ...(hasBounds(model) ? [] : ['conjugate-gradients']),
  ] as DelayOptions['optimiser'][];
  const series: Series[] = [];
  for (const optimiser of model.terminalConstraint ? [] : optimisers) {
    const other = { ...options, optimiser, maxIterations: MOST_COMPARED_ITERATIONS };
    const { costs } = optimiser === options.optimiser ? main : yield* descend(model, start, other, optimiser);
    series.push({
      name: optimiser,
      x: costs.map((_, k) => k + 1),
      y: costs.map((cost) => (cost > main.cost ? cost - main.cost : NaN)),
    });
  }
  const plans = [main];
  for (const parts of [2, 4, 8]) {
    const steps = Math.max(4, Math.round(options.steps / parts));
    plans.push(yield* descend(model, start, { ...options, steps }, `${steps} steps`));
  }
  const limit = 2 * main.cost - plans[1].cost;
  const logarithmic = (x: string, y: string): Record<'x' | 'y', { label: string; log: true }> => ({
    x: { label: x, log: true },
    y: { label: y, log: true },
  });
  const figures: Figure[] = [
    {
      kind: 'lines',
      title: 'The optimisers',
      caption: 'How far each cost is above the best that was found.',
      ...logarithmic('iteration', 'excess cost'),
      series,
    },
    {
      kind: 'lines',
      title: 'Error against the step',
      caption: `The distance from the cost extrapolated from the two finest grids. From fine to coarse they took ${plans.map(({ costs }) => costs.length - 1).join(', ')} iterations.`,
      ...logarithmic('step', 'error'),
      series: [
        {
          name: 'error',
          x: plans.map(({ passes }) => passes.step),
          y: plans.map(({ cost }) => Math.abs(cost - limit)),
          style: 'points',
        },
      ],
    },
  ];
  return figures.slice(series.length > 0 ? 0 : 1);
}

function smoothed(model: Model, start: Vector, plan: Plan, window: number): { cost: number; figure: Figure } {
  const [m, { steps }, half] = [model.controlCount, plan.passes, window >> 1];
  const controls = plan.controls.slice();
  for (let row = 0; row < steps; row++) {
    const [from, to] = [Math.max(0, row - half), Math.min(steps, row + half + 1)];
    let sum = 0;
    for (let k = from; k < to; k++) sum += plan.controls[k * m];
    controls[row * m] = sum / (to - from);
  }
  const lines: Series[] = [
    { ...overTime(plan, 'as found', (row) => plan.controls[row * m]), style: 'thin' },
    overTime(plan, 'averaged', (row) => controls[row * m]),
  ];
  return {
    cost: model.sign * new Passes(model, start, steps).forward(controls),
    figure: linesOverTime(
      'The first control, smoothed',
      'Where the cost hardly depends on a control, the optimiser leaves it rough.',
      model.controls.axes[0].name,
      lines,
    ),
  };
}

export function* solve({ model, starts, options }: Task<DelayOptions>): Solver {
  const found = [];
  for (const [k, start] of starts.entries())
    found.push(yield* fromStart(model, start, options, `start ${k + 1}`));
  const solutions = found.map(({ solution }) => solution);
  const forStart = byStart(
    starts,
    solutions,
    (start) => withinPatience(fromStart(model, start, options, ''))?.solution ?? tooSlow(),
  );
  if (found.length === 0)
    return { converged: false, iterations: 0, warnings: failureWarnings([]), metrics: {}, forStart };
  const [{ plan, solution }] = found;
  if (!solution.control) throw new SolverFailure(BLOWS_UP);
  const smooth = options.smoothing > 1 ? smoothed(model, starts[0], plan, options.smoothing) : undefined;
  const isConvex = model.traits.dynamicsDegree <= 1 && model.traits.costDegree <= 2;
  return {
    converged: solutions.every(({ converged }) => converged),
    iterations: solution.iterations,
    warnings: [
      ...failureWarnings(solutions),
      ...(isConvex ? [] : ['The path is a local optimum, reached from zero control.']),
    ],
    metrics: {
      ...solution.metrics,
      ...(smooth && Number.isFinite(smooth.cost) && { smoothedCost: smooth.cost }),
    },
    forStart,
    figures: [
      ...planFigures(model, starts[0], plan),
      ...(smooth ? [smooth.figure] : []),
      ...(options.compare ? yield* comparisons(model, starts[0], options, plan) : []),
    ],
  };
}
