import { restControl } from '../../../model/controls';
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { formulasOf } from '../../../model/symbolic';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { addScaled, applyTransposed, fromRows, maxNorm, norm } from '../../../numerics/dense';
import { Integration } from '../../../numerics/ode/integration';
import type { OdeSystem } from '../../../numerics/ode/system';
import { constant, variablesAbout } from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import { applySparse } from '../../../numerics/sparse';
import type { Figure, Series } from '../../figure';
import type { Solver, Task } from '../../method';
import { expandIn } from '../../polynomial/rest';
import { reporting } from '../../reporting';
import { type Solution, SolverFailure } from '../../solution';
import { FINE_CELLS, fineSolutions, galerkin, refined } from './burgers';
import { levelsFigure, patternFigure } from './figures';
import { lifted, productsOf, type Quadratic } from './lifting';
import type { CarlemanOptions } from './method';

const FRAMES = { field: 25, path: 200 };
const MOST_LEVELS_DRAWN = 5;

/** The leading unknowns at even times after 0; NaN once the solution is lost. */
function* sampled(
  system: OdeSystem,
  start: Vector,
  time: number,
  frames: number,
  size: number,
  tolerance: number,
): Generator<void, Vector[], void> {
  const run = new Integration(system, start, 0, { tolerance, maxSteps: 30_000 });
  const path: Vector[] = [];
  let isLost = false;
  for (let k = 1; k <= frames; k++) {
    const until = (k * time) / frames;
    while (!isLost && run.time < until) {
      isLost = run.step(until) !== undefined;
      yield;
    }
    path.push(run.state.slice(0, size).map((value) => (isLost ? NaN : value)));
  }
  return path;
}

/** Per level, the path of the unknowns. */
function* allLevels(
  system: Quadratic,
  top: number,
  time: number,
  frames: number,
  tolerance: number,
): Solver<{ paths: Vector[][]; counts: number[]; pattern: Figure }> {
  const [paths, counts]: [Vector[][], number[]] = [[], []];
  for (let level = 1; ; level++) {
    const progress = { iteration: level, stage: `level ${level}`, fraction: (level - 1) / top };
    const products = productsOf(system, level);
    const G = yield* reporting(lifted(system, products), progress);
    const start = Float64Array.from(products, (product) =>
      product.reduce((value, i) => value * system.start[i], 1),
    );
    const path = yield* reporting(
      sampled(
        { rate: (_, z, out) => applySparse(G, z, out) },
        start,
        time,
        frames,
        1 + system.start.length,
        tolerance,
      ),
      progress,
    );
    paths.push(path.map((z) => z.subarray(1)));
    counts.push(products.length - 1);
    if (level === top) return { paths, counts, pattern: patternFigure(G, products) };
  }
}

const distances = (path: Vector[], truth: Vector[], factor: number): number[] =>
  path.map((y, k) => factor * norm(y.map((value, i) => value - truth[k][i])));
const named = (stem: string, values: number[]): [string, number][] =>
  values.map((value, k) => [`${stem}${k + 1}`, value]);

/** `telling` are the errors that show whether the levels converge. */
function concluded(
  errors: number[],
  telling: number[],
  size: number,
  metrics: [string, number][],
  figures: Figure[],
): Solution {
  const error = errors.at(-1)!;
  const isDiverging =
    telling.length > 1 && telling.at(-1)! > 1.1 * Math.min(...telling) && telling.at(-1)! > 1e-5 * size;
  const warnings = [
    !Number.isFinite(error) &&
      'The lifted system or the true one blew up, or is too stiff. Try a shorter horizon, a smaller start or a coarser mesh.',
    isDiverging &&
      `The levels diverge: the error grows to ${brief(telling.at(-1)!)}. Try a smaller start or a shorter horizon.`,
  ].filter((warning) => warning !== false);
  return {
    converged: warnings.length === 0,
    iterations: errors.length,
    warnings,
    metrics: Object.fromEntries(
      [['error', error] as const, ...metrics, ...named('error', errors)].filter(([, value]) =>
        Number.isFinite(value),
      ),
    ),
    figures,
  };
}

/** A line that runs away would flatten the others. */
const within = (values: ArrayLike<number>, limit: number): Vector =>
  Float64Array.from(values, (value) => (Math.abs(value) <= limit ? value : NaN));

function* onBurgers(data: TemplateData, top: number): Solver {
  const [system, time, frames] = [galerkin(data), data.number('time'), FRAMES.field];
  const { paths, counts, pattern } = yield* allLevels(system, top, time, frames, 1e-6);
  const source = data.formula('source');
  const isFree = linspace(-1, 1, 101).every((x) => source(x) === 0);
  const fine = yield* reporting(fineSolutions(data, frames, isFree ? top : 0), {
    iteration: top,
    stage: 'true solution',
  });
  const truth = fine.map(([y]) => y);
  const profiles = paths.map((path) =>
    path.map((c) => {
      const profile = new Float64Array(system.basis.cols);
      applyTransposed(system.basis, c, profile);
      return refined(profile);
    }),
  );
  const root = Math.sqrt(2 / FINE_CELLS);
  const over = profiles.map((path) => distances(path, truth, root));
  const sums = truth.map((y) => y.map(() => 0));
  const truncation = fine[0].slice(1).map((_, k) => {
    sums.forEach((sum, frame) => addScaled(sum, 1, fine[frame][k + 1]));
    return Math.max(...distances(sums, truth, root));
  });
  const errors = over.map((one) => Math.max(...one));
  const size = Math.max(...truth.map(maxNorm));
  const coarse = (y: Vector): Vector => y.filter((_, k) => k % 4 === 0);
  const values = truth.map((y, frame) =>
    [y, ...profiles.slice(0, MOST_LEVELS_DRAWN).map((path) => within(path[frame], 3 * size))].map(coarse),
  );
  const x = coarse(linspace(-1, 1, FINE_CELLS + 1));
  const full = counts.map((_, k) =>
    counts.slice(0, k + 1).reduce((sum, _count, j) => sum + counts[0] ** (j + 1), 0),
  );
  const figures: Figure[] = [
    {
      kind: 'lines',
      title: 'The levels over the true solution',
      caption: 'Level 1 is the linear equation. The truth is computed on a fine mesh.',
      x: { label: 'x' },
      y: { label: 'y' },
      series: values
        .at(-1)!
        .map((y, k): Series => ({ name: k ? `N = ${k}` : 'true', x, y, style: k ? 'line' : 'dashed' })),
      frames: { times: values.map((_, k) => ((k + 1) * time) / frames), values },
    },
    levelsFigure(
      'Error against the level',
      'The largest L² error over time. The sparse space has a floor, which only a finer mesh lowers.',
      'error',
      [
        { name: 'sparse space', y: errors },
        ...(isFree ? [{ name: 'without a mesh', y: truncation, style: 'dashed' as const }] : []),
      ],
    ),
    levelsFigure(
      'Unknowns',
      'A product is kept only if its factors are together no finer than the mesh.',
      'unknowns',
      [
        { name: 'sparse', y: counts },
        { name: 'full tensors', y: full, style: 'dashed' },
      ],
    ),
    pattern,
  ];
  const metrics: [string, number][] = [
    ['unknowns', counts.at(-1)!],
    ['finalAtHalf', profiles.at(-1)!.at(-1)![0.75 * FINE_CELLS]],
    ...named(
      'finalError',
      over.map((one) => one.at(-1)!),
    ),
    ...named('truncation', truncation),
  ];
  return concluded(errors, isFree ? truncation : errors, size, metrics, figures);
}

export function* solve({ model, starts, duration, options: { degree } }: Task<CarlemanOptions>): Solver {
  if (model.template) return yield* onBurgers(model.template, degree);
  const [start] = starts;
  if (!start) throw new SolverFailure('The simulation needs a start. Add one.');
  const [n, time, u] = [
    model.stateCount,
    Math.min(duration, model.horizon.time),
    restControl(model.controls),
  ];
  const space = new Monomials(n, 2);
  const rates = expandIn(
    space,
    formulasOf(model).dynamics,
    variablesAbout(space, new Float64Array(n)),
    Array.from(u, (value) => constant(space, value)),
  );
  const plain = { weights: Array<number>(n).fill(0), budget: 0 };
  const system = { ...plain, terms: productsOf(plain, 2), rates: fromRows(rates), start };
  const { paths, counts, pattern } = yield* allLevels(system, degree, time, FRAMES.path, 1e-10);
  const truth = yield* reporting(
    sampled({ rate: (t, x, out) => model.dynamics(x, u, t, out) }, start, time, FRAMES.path, n, 1e-10),
    { iteration: degree },
  );
  const errors = paths.map((path) => Math.max(...distances(path, truth, 1)));
  const size = Math.max(...truth.map(maxNorm).filter(Number.isFinite), maxNorm(start));
  const line = (name: string, path: Vector[]): Series => ({
    name,
    x: linspace(0, time, FRAMES.path + 1),
    y: within(
      [start, ...path].map(([first]) => first),
      3 * size,
    ),
  });
  const figures: Figure[] = [
    {
      kind: 'lines',
      title: 'The levels over the true solution',
      caption: 'From the first start, without control. Level 1 is the linearisation at the origin.',
      standsFor: 'value',
      x: { label: 't' },
      y: { label: model.states[0].name },
      series: [
        { ...line('true', truth), style: 'dashed' },
        ...paths.map((path, k) => line(`N = ${k + 1}`, path)).slice(-MOST_LEVELS_DRAWN),
      ],
    },
    {
      ...levelsFigure(
        'Error against the level',
        'The largest distance from the true state over time.',
        'error',
        [{ name: 'error', y: errors }],
      ),
      standsFor: 'control',
    },
    pattern,
  ];
  return concluded(
    errors,
    errors,
    size,
    [
      ['unknowns', counts.at(-1)!],
      ...named(
        'final',
        paths.map((path) => path.at(-1)![0]),
      ),
    ],
    figures,
  );
}
