import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { clamp } from '../../../numerics/axis';
import { norm } from '../../../numerics/dense';
import type { Figure, LinesFigure } from '../../figure';
import type { Progress, Solver, Task } from '../../method';
import { fieldFigure } from '../../pde-optimisation/figures';
import { type Solution, SolverFailure } from '../../solution';
import { byStart, failureWarnings, tooSlow, withinPatience } from '../per-start';
import { comparePreconditioners, treeFigures } from './figures';
import { indices, type Piece } from './glued';
import { homotopy, type Outcome } from './homotopy';
import type { TreeOptions } from './method';
import { type Shooting, shooting } from './shooting';
import { springs } from './springs';
import { subdomains } from './subdomains';
import { Vertex } from './system';

const MOST_STATES_DRAWN = 3;

function* solveGlued(
  piece: Piece,
  options: TreeOptions,
  onStep: () => Partial<Progress>,
): Solver<{ root: Vertex; outcome: Outcome; solution: Solution }> {
  const root = new Vertex(piece);
  if (
    !root.all().every(({ local }) => Number.isFinite(local.cost + norm(local.gradient) + norm(local.defects)))
  )
    throw new SolverFailure('The formulas are not finite at the first guess. Try another "guess".');
  const compared = options.compare ? yield* comparePreconditioners(root) : undefined;
  const outcome = yield* homotopy(root, options, onStep);
  const { converged, residual, iterations } = outcome;
  const solution: Solution = {
    converged,
    iterations: iterations.length,
    residual,
    warnings: converged
      ? []
      : [
          `The optimality residual is still ${brief(residual)}, so this is no optimum. Try the direct solver, more iterations or another guess.`,
        ],
    metrics: {
      unknowns: root.end,
      blockSolves: root.all().reduce((sum, { solves }) => sum + solves, 0),
      gmresIterations: iterations.reduce((a, b) => a + b, 0),
      ...compared?.metrics,
    },
    figures: [...(iterations.length > 0 ? treeFigures(root) : []), ...(compared?.figures ?? [])],
  };
  return { root, outcome, solution };
}

/** The guesses so far: the first few, in which the arcs have gaps, beside the latest. */
function arcsFigure(
  { states, stateCount: n }: Model,
  { step }: Shooting,
  steps: number,
  guesses: Vector[][],
): LinesFigure {
  const along = (leaves: Vector[], read: (values: Vector, k: number, leaf: number) => number): number[] =>
    leaves.flatMap((values, leaf) => [...indices(0, steps + 1).map((k) => read(values, k, leaf)), NaN]);
  const times = (shown: Vector[][]): number[] =>
    shown.flatMap((leaves) => along(leaves, (_, k, leaf) => (leaf * steps + k) * step));
  const line = (name: string, shown: Vector[][], i: number): LinesFigure['series'][number] => ({
    name,
    x: times(shown),
    y: shown.flatMap((leaves) => along(leaves, (values, k) => values[k * n + i])),
    hue: i,
  });
  return {
    kind: 'lines',
    title: 'The shooting arcs',
    caption:
      'Thin: the first guesses, each interval flown from its own first state. Thick: the latest, whose gaps have closed.',
    x: { label: 't' },
    y: { label: 'state' },
    series: states
      .slice(0, MOST_STATES_DRAWN)
      .flatMap(({ name }, i) => [
        line(name, guesses.slice(-1), i),
        { ...line(`${name}, early`, guesses.slice(0, -1), i), style: 'thin' as const },
      ]),
  };
}

function* fromStart(model: Model, start: Vector, options: Required<TreeOptions>): Solver {
  const { stateCount: n, controlCount: m } = model;
  const { steps } = options;
  const problem = shooting(model, start, options);
  const { leaves, step } = problem;
  const guesses: Vector[][] = [];
  const figures = (): Figure[] => [arcsFigure(model, problem, steps, guesses)];
  /** Each step's defect is carried on, which to first order is the flown arc. */
  const flown = ({ values, at }: Piece): Vector => {
    const [{ defects, jacobian }, shift] = [at(values), new Float64Array((steps + 1) * n)];
    for (const [row, column, value] of jacobian)
      shift[row + n] += column === row + n ? defects[row] : column < shift.length ? value * shift[column] : 0;
    return shift.map((value, k) => value + values[k]);
  };
  const { outcome, solution } = yield* solveGlued(problem.root, options, () => {
    guesses[Math.min(guesses.length, 3)] = leaves.map((leaf) =>
      guesses.length < 3 ? flown(leaf) : leaf.values,
    );
    return { figures };
  });
  return {
    ...solution,
    value: (x, t) =>
      t === 0 && solution.converged && x.every((value, i) => value === start[i]) ? outcome.cost : NaN,
    control(_x, t, u) {
      const k = clamp(Math.floor(t / step + 1e-6), 0, leaves.length * steps - 1);
      const at = (steps + 1) * n + (k % steps) * m;
      u.set(leaves[Math.floor(k / steps)].values.subarray(at, at + m));
    },
    holdTime: step,
    figures: [...figures(), ...solution.figures!],
  };
}

function* onSubdomains(data: TemplateData, options: TreeOptions): Solver {
  const { root: piece, leaves, ticks } = subdomains(data, options.shape);
  const { root, outcome, solution } = yield* solveGlued(piece, options, () => ({}));
  const [y, u] = [0, 1].map(() => new Float64Array(ticks.length ** 2));
  for (const { piece: leaf, cells, fluxCount } of leaves) {
    // Without a control, y is minus the multiplier of the flux's divergence.
    const from = root.all().find((vertex) => vertex.piece === leaf)!.at + fluxCount;
    cells.forEach(
      (cell, k) =>
        ([y[cell], u[cell]] = data.has('beta')
          ? [outcome.z[from + k], outcome.z[from + cells.length + k]]
          : [-outcome.z[from + k], 0]),
    );
  }
  const exactAt = data.formula('exact');
  const exact = y.map((_, k) => exactAt(ticks[k % ticks.length], ticks[Math.floor(k / ticks.length)]));
  const plane = { x: { label: 'x1', nodes: ticks }, y: { label: 'x2', nodes: ticks } };
  const strokes = [[...[0.25, 0.5, 0.75].flatMap((x) => [x, 0, x, 1, NaN, NaN]), 0, 0.5, 1, 0.5]];
  const fields = [
    fieldFigure(plane, 'State', 'The lines part the eight subdomains.', 'y', y),
    ...(data.has('beta') ? [fieldFigure(plane, 'Control', 'The optimal source.', 'u', u)] : []),
  ];
  return {
    ...solution,
    metrics: {
      objective: outcome.cost / y.length,
      ...(norm(exact) > 0 && { error: norm(y.map((value, k) => value - exact[k])) / norm(exact) }),
      ...solution.metrics,
    },
    figures: [...fields.map((figure) => ({ ...figure, strokes })), ...solution.figures!],
  };
}

export function* solve({ model, starts, options }: Task<TreeOptions>): Solver {
  const { template } = model;
  if (template?.id === 'poisson') return yield* onSubdomains(template, options);
  if (template) {
    const { root, figures } = springs(template);
    const { outcome, solution } = yield* solveGlued(root, options, () => ({ figures }));
    return {
      ...solution,
      metrics: { objective: outcome.cost, ...solution.metrics },
      figures: [...figures(), ...solution.figures!],
    };
  }
  const from = (start: Vector, compare: boolean): Solver =>
    fromStart(model, start, { ...(options as Required<TreeOptions>), compare });
  const solutions: Solution[] = [];
  for (const start of starts) solutions.push(yield* from(start, options.compare && solutions.length === 0));
  const { iterations = 0, residual, metrics = {}, figures } = solutions[0] ?? {};
  const isConvex = model.traits.dynamicsDegree <= 1 && model.traits.costDegree <= 2;
  return {
    converged: solutions.length > 0 && solutions.every(({ converged }) => converged),
    iterations,
    residual,
    warnings: [
      ...failureWarnings(solutions),
      ...(isConvex ? [] : ['The path is a local optimum, reached from a constant guess.']),
    ],
    metrics,
    figures,
    forStart: byStart(starts, solutions, (start) => withinPatience(from(start, false)) ?? tooSlow()),
  };
}
