/**
 * Dynamic programming on a pruned tree (Alla, Falcone and Saluzzi, 2019):
 * Vⁿ(x) = min over u of Δt ℓ(x, u, tₙ) + exp(−λΔt) Vⁿ⁺¹(the node that the step from x under u was merged into).
 */
import { sampleControls } from '../../../model/controls';
import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { Figure } from '../../figure';
import type { Progress, Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { byStart, failureWarnings, tooSlow, unsolved, withinPatience } from '../../trajectory/per-start';
import { againstGrid, GRID_SHARE, solveOnGrid } from './against-grid';
import { errorsOf, valuate, type Valuation } from './backward';
import { Euler } from './euler';
import { errorFigures, growingFigures, treeFigures } from './figures';
import { nodeSeconds, stepCount, type TreeOptions } from './options';
import { survey } from './survey';
import { type Design, Tree } from './tree';
import { conclude, onlyAt, overBudget } from './verdict';

/** In the estimated time of `nodeSeconds`. */
const SECONDS = { perYield: 0.01, fittedTree: 0.8 };
const MOST_HALVINGS = 12;
const FORWARD_SHARE = 0.9;

const controlsOf = (model: Model, { controls = 2 }: TreeOptions): Vector[] =>
  sampleControls(model.controls, Array<number>(model.controlCount).fill(controls));

function* designFor(model: Model, options: TreeOptions, start: Vector): Solver<Omit<Design, 'radius'>> {
  const steps = stepCount(model, options);
  const euler = new Euler(model, model.horizon.time / steps, options.scheme === 'implicit');
  const controls = controlsOf(model, options);
  const work = survey(euler, start, controls, steps);
  let next = work.next();
  for (; !next.done; next = work.next()) yield { iteration: 0, stage: 'trial paths' };
  const batch = Math.ceil(SECONDS.perYield / nodeSeconds(model, options));
  return {
    ...next.value,
    euler,
    start,
    controls,
    steps,
    batch,
    shared: options.scope === 'tree',
    budget: options.maxNodes,
  };
}

function* grow(design: Design): Solver<{ tree: Tree; whole: boolean }> {
  const tree = new Tree(design);
  const stage = `growing, ε = ${brief(design.radius)}`;
  const figures = (): Figure[] => growingFigures(tree);
  const work = tree.grow();
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return { tree, whole: next.value };
    const level = tree.levels.length - 2;
    yield { iteration: level, stage, fraction: FORWARD_SHARE * (level / design.steps) ** 3, figures };
  }
}

/** Halves ε from a quarter of the spread of one step, down to the order Δt² or until the tree is large. */
function* growFitted(design: Omit<Design, 'radius'>, roomy: number): Solver<{ tree: Tree; whole: boolean }> {
  const { spread, steps, euler, controls } = design;
  const coarsest = spread / 4 || 1e-9 * euler.step ** 2;
  const finest = euler.model.discrete ? 0 : Math.min(euler.step ** 2, spread / (steps * controls.length));
  let best = yield* grow({ ...design, radius: coarsest });
  for (let k = 1, growth = 2; k <= MOST_HALVINGS && best.whole; k++) {
    if (best.tree.design.radius <= finest || growth * best.tree.count > roomy) break;
    const finer = yield* grow({
      ...design,
      radius: coarsest / 2 ** k,
      budget: Math.min(design.budget, 1.5 * roomy),
    });
    if (!finer.whole) break;
    growth = finer.tree.count / best.tree.count;
    best = finer;
  }
  return best;
}

function* valued(tree: Tree): Solver<Valuation> {
  const { steps } = tree.design;
  const figures = (): Figure[] => growingFigures(tree);
  const work = valuate(tree);
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return next.value;
    yield {
      iteration: next.value,
      stage: 'backward',
      fraction: 1 - ((1 - FORWARD_SHARE) * next.value) / steps,
      figures,
    };
  }
}

/** The errors with two and four times the step. */
function* coarserErrors({ design }: Tree, options: TreeOptions): Solver<[number, number][]> {
  const { euler, start, radius } = design;
  const errors: [number, number][] = [];
  for (const steps of [design.steps >> 1, design.steps >> 2].filter((count) => count > 1)) {
    const coarse = yield* designFor(euler.model, { ...options, steps }, start);
    const { tree, whole } = yield* grow({ ...coarse, radius: radius * (design.steps / steps) ** 2 });
    if (whole) errors.push([coarse.euler.step, errorsOf(tree, (yield* valued(tree)).values).max]);
  }
  return errors;
}

function* relabelled<Result>(work: Solver<Result>, change: (progress: Progress) => Progress): Solver<Result> {
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return next.value;
    yield change(next.value);
  }
}

function* solveFrom(
  model: Model,
  options: TreeOptions,
  start: Vector,
  drawn: boolean,
  grid?: Design['grid'],
): Solver {
  const design = { ...(yield* designFor(model, options, start)), grid };
  if (model.boundary.kind !== 'window' && design.euler.isOutside(start)) {
    if (model.boundary.kind === 'constraint')
      return unsolved('The start lies outside the box. Move it inside.');
    return {
      value: onlyAt(start, model.boundary.cost(start, 0)),
      converged: true,
      iterations: 0,
      warnings: [],
      metrics: {},
    };
  }
  const { tree, whole } = yield* options.mergeFactor === undefined
    ? growFitted(design, SECONDS.fittedTree / nodeSeconds(model, options))
    : grow({ ...design, radius: options.mergeFactor * design.euler.step ** 2 });
  if (!whole) return { ...overBudget(tree), figures: drawn ? growingFigures(tree) : undefined };
  const valuation = yield* valued(tree);
  const { solution, path } = conclude(tree, valuation, options.scheme === 'implicit');
  if (!drawn) return solution;
  if (!solution.value) return { ...solution, figures: growingFigures(tree) };
  const figures = treeFigures(tree, valuation.values, valuation.controls, path);
  if (grid) {
    const comparison = againstGrid(tree, valuation.values);
    figures.push(...comparison.figures);
    solution.warnings.push(...comparison.warnings);
    Object.assign(solution.metrics, comparison.metrics);
  }
  if (!model.exactValue) return { ...solution, figures };

  const { perLevel, l2, max } = errorsOf(tree, valuation.values);
  const comparing = { iteration: design.steps, stage: 'coarser trees', fraction: 1, figures: () => figures };
  const coarser = model.discrete ? [] : yield* relabelled(coarserErrors(tree, options), () => comparing);
  return {
    ...solution,
    metrics: { ...solution.metrics, errorL2: l2, errorMax: max },
    figures: [...figures, ...errorFigures(tree, perLevel, [[design.euler.step, max], ...coarser])],
  };
}

export function* solve(task: Task<TreeOptions>): Solver {
  const { model, starts, options } = task;
  const grid = options.gridNodes && starts.length > 0 ? yield* solveOnGrid(task) : undefined;
  const before = grid ? GRID_SHARE : 0;
  const solutions: Solution[] = [];
  for (const [k, start] of starts.entries()) {
    const work = solveFrom(model, options, start, k === 0, k === 0 ? grid?.value : undefined);
    const solution = yield* relabelled(work, (progress) => ({
      ...progress,
      stage: starts.length > 1 ? `start ${k + 1} of ${starts.length}: ${progress.stage}` : progress.stage,
      fraction: before + ((1 - before) * (k + (progress.fraction ?? 0))) / starts.length,
    }));
    solutions.push(solution);
  }
  const fresh = (start: Vector): Solution =>
    withinPatience(solveFrom(model, options, start, false)) ?? tooSlow();
  const sampled = model.controls.set?.kind !== 'list' && solutions.some(({ converged }) => converged);
  const caveat = `The tree tries only ${controlsOf(model, options).length} control values, so other controls may do better.`;
  return {
    forStart: byStart(starts, solutions, fresh),
    converged: solutions.every(({ converged }) => converged),
    iterations: stepCount(model, options),
    warnings: [
      ...failureWarnings(solutions),
      ...(sampled ? [caveat] : []),
      ...(grid?.warnings ?? []).map((warning) => `On the grid: ${warning}`),
    ],
    metrics: solutions[0]?.metrics ?? {},
    figures: solutions[0]?.figures,
  };
}
