import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { norm } from '../../../numerics/dense';
import { flexibleGmres } from '../../../numerics/krylov/flexible-gmres';
import type { Colleague } from '../../colleague';
import type { Figure, Series } from '../../figure';
import type { Solver, Task } from '../../method';
import { countsFigure } from '../figures';
import { AllAtOnce } from './all-at-once';
import { flowFigures } from './figures';
import { blockSolver, Periodic } from './frequencies';
import { type FlowOptions, hasWind, type Variant, VARIANTS } from './method';
import { Spaces } from './spaces';

const MOST_COMPARED_ITERATIONS = 300;

interface Found {
  x: Vector;
  residuals: number[];
  /** Per frequency, the mean over the outer iterations. */
  inner: number[];
  leak: number;
}

type Team = [solve: ReturnType<typeof blockSolver>, colleagues: Colleague[]];

function* iterate(
  system: AllAtOnce,
  team: Team,
  { variant, tolerance, maxIterations }: FlowOptions,
): Solver<Found> {
  const { right, leak } = system.rightSide();
  const periodic = new Periodic({ variant, levels: system.levels, tau: system.tau }, ...team);
  const stage = `${variant}, ${system.levels + 1} steps`;
  const residuals = [1];
  // The constant preconditioner is linear, and is applied from the left.
  const isLeft = variant === 'constant';
  function* expand(v: Vector): Generator<boolean, [Vector, Vector], void> {
    if (isLeft) return [v, yield* periodic.apply(system.apply(v))];
    const z = yield* periodic.apply(v);
    return [z, system.apply(z)];
  }
  function* all(): Generator<boolean, Vector, void> {
    const b = isLeft ? yield* periodic.apply(right) : right;
    return yield* flexibleGmres(
      expand,
      b,
      isLeft ? 30 : 10,
      (residual) => residuals.push(residual) > maxIterations || !(residual > tolerance),
    );
  }
  if (norm(right) === 0) return { x: right, residuals: [0], inner: periodic.inner, leak };
  const work = all();
  let step = work.next();
  for (; !step.done; step = work.next())
    yield { iteration: residuals.length - 1, residual: residuals.at(-1), stage, waiting: step.value };
  return {
    x: step.value,
    residuals,
    inner: periodic.inner.map((count) => count / periodic.applications),
    leak,
  };
}

function* comparisons(
  { model, options }: Task<FlowOptions>,
  system: AllAtOnce,
  team: Team,
  main: Found,
): Solver<Figure[]> {
  const steps = system.levels + 1;
  const sizes = [Math.round(steps / 4), Math.round(steps / 2), steps].filter((size) => size >= 3);
  const [curves, counts]: Series[][] = [[], []];
  for (const variant of hasWind(model) ? (['oseen'] as Variant[]) : VARIANTS) {
    const runs: Found[] = [];
    for (const size of sizes) {
      const own = { ...options, variant, maxIterations: MOST_COMPARED_ITERATIONS };
      const isMain = variant === options.variant && size === steps;
      runs.push(
        isMain ? main : yield* iterate(new AllAtOnce(system.spaces, model.template!, size), team, own),
      );
    }
    const { residuals } = runs.at(-1)!;
    curves.push({ name: variant, x: [...residuals.keys()], y: residuals });
    counts.push({
      name: variant,
      x: sizes,
      y: runs.map((run) => (run.residuals.at(-1)! <= options.tolerance ? run.residuals.length - 1 : NaN)),
    });
  }
  const caption =
    'The outer residuals. An iteration of the constant variant is far cheaper than one of the others.';
  const axes = { x: { label: 'iteration' }, y: { label: 'residual', log: true } };
  return [
    ...(curves.length > 1
      ? [{ kind: 'lines' as const, title: 'Three preconditioners', caption, ...axes, series: curves }]
      : []),
    countsFigure('time steps', 'Outer iterations. With an inner solve they hardly grow.', counts),
  ];
}

/** The wind's divergence as a share of its derivatives, in the mean. */
function windDivergence(data: TemplateData): number {
  const [w1, w2, h] = [data.formula('wind1'), data.formula('wind2'), 1e-6];
  const places = linspace(-0.973, 0.981, 23);
  let [net, gross] = [0, 0];
  for (const x of places) {
    for (const y of places) {
      const [a, b] = [w1(x + h, y) - w1(x - h, y), w2(x, y + h) - w2(x, y - h)];
      [net, gross] = [
        net + Math.abs(a + b),
        gross + Math.abs(a) + Math.abs(b) + h * Math.hypot(w1(x, y), w2(x, y)),
      ];
    }
  }
  return gross && net / gross;
}

export function* solve(task: Task<FlowOptions>): Solver {
  const { options } = task;
  const data = task.model.template!;
  const colleagues = task.hire?.(options.workers - 1) ?? [];
  yield { iteration: 0, stage: 'matrices' };
  const spaces = new Spaces(data);
  const system = new AllAtOnce(spaces, data, data.number('steps'));
  const team: Team = [blockSolver(spaces), colleagues];
  const found = yield* iterate(system, team, options);
  const compared = options.compare ? yield* comparisons(task, system, team, found) : [];
  for (const colleague of colleagues) colleague.dismiss();

  const { x, residuals, inner, leak } = found;
  const residual = residuals.at(-1)!;
  const converged = residual <= options.tolerance;
  const levels = Array.from({ length: system.levels }, (_, level) => level);
  const error =
    (data.has('exact1') || data.has('exact2')) &&
    Math.max(
      ...levels.map((level) =>
        system.distanceFromExact(system.timeOf(level), system.flowsOf(x, level).velocity),
      ),
    ) / (Math.max(...[-1, ...levels].map((level) => system.distanceFromExact(system.timeOf(level)))) || 1);
  const warnings = [
    !converged &&
      `The residual is still ${brief(residual)}, so this control is not optimal. Try more iterations, another variant or more cells.`,
    leak > 0.02 &&
      'More flows in through the edge than out, or less, so the flow cannot be free of divergence. Change the edge values.',
    windDivergence(data) > 0.02 && 'The wind is not free of divergence, which the preconditioner assumes.',
  ];
  const frequencies: Figure = {
    kind: 'lines',
    title: 'Work per frequency',
    caption:
      'The mean of the inner iterations of each block. The blocks are independent, and the workers share them.',
    x: { label: 'frequency' },
    y: { label: 'inner iterations' },
    series: [{ name: 'iterations', x: [...inner.keys()], y: inner, style: 'points' }],
  };
  const hasInner = options.variant !== 'constant';
  return {
    converged,
    iterations: residuals.length - 1,
    residual,
    warnings: warnings.filter((warning) => warning !== false),
    metrics: {
      J: system.cost(x),
      unknowns: x.length - 2 * system.levels,
      workers: colleagues.length + 1,
      ...(hasInner && { innerIterations: inner.reduce((a, b) => a + b) / inner.length }),
      ...(error !== false && { error }),
    },
    figures: [...flowFigures(system, x), ...(hasInner ? [frequencies] : []), ...compared],
  };
}
