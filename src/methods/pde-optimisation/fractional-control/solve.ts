import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { maxNorm } from '../../../numerics/dense';
import type { Figure } from '../../figure';
import type { Solver, Task } from '../../method';
import { reporting } from '../../reporting';
import { SolverFailure } from '../../solution';
import { countsFigure, fieldFigure } from '../figures';
import { Equation } from './equation';
import type { FractionalOptions } from './method';
import { approximateInverse, spectral } from './preconditioners';
import { bestControl, pricesOf, ReducedProblem } from './problem';
import { iterates } from './solvers';

const MOST_COMPARED_ITERATIONS = 150;
const MOST_POINTS = 2000;
const NAMES = {
  newton: 'semismooth Newton',
  'l-bfgs-b': 'L-BFGS-B',
  'projected-gradient': 'projected gradient',
};

interface Found {
  problem: ReducedProblem;
  u: Vector;
  /** As shares of the first; NaN while λ is being lowered. */
  residuals: number[];
  inner: number;
}

function fieldFigures({ equation, prices, y }: ReducedProblem, u: Vector): Figure[] {
  const plane = {
    x: { label: 'x1', nodes: equation.ticks[0] },
    y: { label: 'x2', nodes: equation.ticks[1] },
  };
  const kinds = u.map((value) =>
    value === prices.lower ? 2 : value === prices.upper ? 3 : Number(value === 0),
  );
  return [
    fieldFigure(plane, 'Control', 'The source u.', 'u', u),
    fieldFigure(plane, 'State', 'The field y that this source holds.', 'y', y.slice()),
    fieldFigure(plane, 'Target', 'The field z that is wanted.', 'z', equation.target),
    {
      ...fieldFigure(
        plane,
        'Where the control is off or saturated',
        'These nodes are exactly at 0 or at a bound.',
        'u',
        kinds,
      ),
      categories: ['free', 'off', 'lower bound', 'upper bound'],
    },
  ];
}

function thresholdFigure({ p, prices }: ReducedProblem, u: Vector): Figure {
  const some = (values: Vector): Vector =>
    values.filter((_, k) => k % Math.ceil(u.length / MOST_POINTS) === 0);
  const line = linspace(-maxNorm(p), maxNorm(p), 401);
  return {
    kind: 'lines',
    title: 'Control against adjoint',
    caption: 'At the optimum every node lies on this line: flat where |p| < η, and at the bounds.',
    x: { label: 'p' },
    y: { label: 'u' },
    series: [
      { name: 'optimality', x: line, y: line.map((value) => bestControl(value, prices)), style: 'dashed' },
      { name: 'nodes', x: some(p), y: some(u), style: 'points' },
    ],
  };
}

function* optimise(
  data: TemplateData,
  nodes: number,
  options: FractionalOptions,
  isMain: boolean,
): Solver<Found> {
  const equation = new Equation(data, nodes);
  const stage = `${NAMES[options.solver]}, ${nodes} × ${nodes} nodes`;
  const preconditioner =
    options.preconditioner === 'approximate-inverse'
      ? yield* reporting(approximateInverse(equation, options.drop), {
          iteration: 0,
          stage: 'approximate inverse',
        })
      : options.preconditioner === 'spectral'
        ? spectral(equation)
        : undefined;
  const problem = new ReducedProblem(equation, pricesOf(data), preconditioner);
  const residuals: number[] = [];
  let [u, first] = [problem.y, NaN];
  for (const iterate of iterates(problem, options)) {
    if (residuals.length === 0) first = iterate.residual;
    const residual = first > 0 ? iterate.residual / first : first;
    const iteration = residuals.push(residual) - 1;
    u = iterate.u;
    yield {
      iteration,
      stage,
      ...(isMain && { residual: residual || undefined, figures: () => fieldFigures(problem, u) }),
    };
    if (residual <= options.tolerance || iteration === options.maxIterations) break;
  }
  const inner = problem.inner.reduce((a, b) => a + b, 0) / (problem.inner.length || 1);
  return { problem, u, residuals, inner };
}

function* comparisons(data: TemplateData, options: FractionalOptions, main: Found): Solver<Figure[]> {
  const { n } = main.problem.equation;
  const sizes = [...new Set([0.25, 0.5, 0.75].map((share) => Math.max(4, Math.round(share * n))))].filter(
    (size) => size < n,
  );
  const runs: Found[] = [];
  for (const size of sizes) runs.push(yield* optimise(data, size, options, false));
  const x = [...sizes, n];
  const counts = countsFigure(
    'inner nodes per axis',
    'The mean of BiCGSTAB’s iterations per linear system, and for Newton its own steps.',
    [
      { name: 'BiCGSTAB', x, y: [...runs, main].map(({ inner }) => inner) },
      ...(options.solver === 'newton'
        ? [{ name: 'Newton', x, y: [...runs, main].map(({ residuals }) => residuals.length - 1) }]
        : []),
    ],
  );
  if (main.problem.prices.eta > 0) return [counts];
  const series = [];
  for (const solver of Object.keys(NAMES) as (keyof typeof NAMES)[]) {
    const other = { ...options, solver, maxIterations: MOST_COMPARED_ITERATIONS };
    const { residuals } = solver === options.solver ? main : yield* optimise(data, n, other, false);
    series.push({ name: NAMES[solver], x: [...residuals.keys()], y: residuals });
  }
  const caption = `Each solver’s own residual, as a share of its first. The others are stopped after ${MOST_COMPARED_ITERATIONS} iterations.`;
  return [
    {
      kind: 'lines',
      title: 'Three solvers',
      caption,
      x: { label: 'iteration' },
      y: { label: 'residual', log: true },
      series,
    },
    counts,
  ];
}

export function* solve({ model, options }: Task<FractionalOptions>): Solver {
  const data = model.template!;
  const found = yield* optimise(data, data.number('nodes'), options, true);
  const { problem, u, residuals } = found;
  const { lower, upper } = problem.prices;
  const gradient = u.slice();
  // The cost is that of the control itself, with the state solved afresh.
  const J = problem.objective(u, gradient) * problem.equation.cell;
  if (!Number.isFinite(J)) {
    throw new SolverFailure(
      'The state equation could not be solved. A negative reaction or an even power can leave it without a solution, and a strong wind needs more nodes.',
    );
  }
  const residual = residuals.findLast((value) => !Number.isNaN(value))!;
  const converged = residual <= options.tolerance;
  const count = (holds: (value: number) => boolean): number => u.filter(holds).length;
  const { wind, stiffness } = problem.equation;
  const warnings = [
    !converged &&
      `The residual is still ${brief(residual)} of the first, so this control is not optimal. Try more iterations, another solver or a larger λ.`,
    wind.some((b, axis) => maxNorm(b) > stiffness[axis]) &&
      'The wind is too strong for this grid, and centred differences make false ripples. Use more nodes.',
  ];
  return {
    converged,
    iterations: residuals.length - 1,
    residual,
    warnings: warnings.filter((warning) => warning !== false),
    metrics: {
      J,
      nonzero: count((value) => value !== 0),
      ...((data.has('lower') || data.has('upper')) && {
        atBound: count((value) => value === lower || value === upper),
        atLower: count((value) => value === lower),
      }),
      largestAdjoint: maxNorm(problem.p),
      largestGradient: maxNorm(gradient),
      innerIterations: found.inner,
    },
    figures: [
      ...fieldFigures(problem, u),
      thresholdFigure(problem, u),
      ...(options.compare ? yield* comparisons(data, options, found) : []),
    ],
  };
}
