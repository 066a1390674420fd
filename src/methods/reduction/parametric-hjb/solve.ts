/** Parametric HJB (Alla, Haasdonk and Schmidt): the online phase, and the offline one if it is not at hand. */
import { lazy } from '../../../model/lazy';
import type { Vector } from '../../../model/model';
import type { Solver, Task } from '../../method';
import { type Estimate, type Solution, SolverFailure } from '../../solution';
import { modeFigures } from '../figures';
import { reported } from '../../reporting';
import { distance, type Subspace } from '../subspace';
import { feedbackOf } from './feedback';
import { partitionFigures, spreadFigures, timeFigure } from './figures';
import { Level, type Outcome, type Surface, valueOn } from './level';
import { Member } from './members';
import { type Cell, identityOf, Offline, type Prepared, prepareOffline, variedOf } from './offline';
import type { ParametricOptions } from './options';
import { holds } from './partition';
import { Stopwatch } from './stopwatch';
import { assemble, directRows, quickRows, subspaceOf, tabulate } from './tables';
import { compareOnRandomStates } from './trials';

/** V above this share of its ceiling is mostly that of nodes which never come to rest. */
const LOST = 0.05;
/** The modes are blamed if they miss this share of a start, and of Q. */
const MISSED = 0.3;

const NOT_SEPARABLE =
  'The varied parameters do not enter as a few factors of fixed terms, so the tables are worked out anew for every slider move. That is slower, but as accurate.';

function* solveOnline(
  prepared: Prepared,
  member: Member,
  options: ParametricOptions,
  watch: Stopwatch,
): Solver<Outcome & { surface: Surface; errors?(): Vector; warnings: string[] }> {
  const { coarse, coarseConverged, terms, grid } = prepared;
  if (options.online === 'none') {
    const warnings = [
      'V is that of the cell’s centre, not of the sliders’ values. Switch the online phase on to improve it.',
    ];
    if (!coarseConverged) warnings.push('The offline value iteration did not converge. Try a longer step.');
    return { converged: coarseConverged, iterations: 0, residual: 0, surface: coarse, warnings };
  }
  const isDirect = options.online === 'direct';
  const summed = isDirect ? undefined : yield* assemble(prepared, terms, member);
  const table =
    summed ?? (yield* tabulate(prepared, member, (isDirect ? directRows : quickRows)(prepared, member)));
  watch.phase = 'policy iteration';
  const level = new Level(grid, table, member, options, valueOn(coarse));
  const outcome = yield* level.iterate(options.tolerance, options.maxIterations, true);
  const warnings = summed || isDirect ? [] : [NOT_SEPARABLE];
  if (!outcome.converged) {
    warnings.push(
      `Policy iteration did not converge in ${outcome.iterations} iterations. Raise the limit, or try a longer step or a discount.`,
    );
  }
  return { ...outcome, surface: level.surface(), errors: lazy(() => level.errors()), warnings };
}

function describe(surface: Surface, member: Member, subspace: Subspace): Estimate & Pick<Solution, 'doubt'> {
  const { grid, ceiling } = surface;
  const { discount } = member.model.horizon;
  const resting = discount > 0 ? member.restCost / discount : 0;
  const valueAt = valueOn(surface);
  const [w, inside] = [new Float64Array(grid.dimension), new Float64Array(grid.dimension)];
  const isLost = (): boolean => valueAt(grid.confine(w, inside)) > LOST * ceiling;
  return {
    value: (x) => (subspace.project(x, w), isLost() ? NaN : valueAt(w) + resting),
    chart: {
      axes: grid.numbered.axes.map((axis, k) => ({
        ...axis,
        min: grid.nodes[k][0],
        max: grid.nodes[k].at(-1)!,
      })),
      project: (x, coordinates) => void subspace.project(x, coordinates),
      lift: (coordinates, x) => void subspace.lift(coordinates, x),
    },
    doubt(x) {
      subspace.project(x, w);
      if (isLost())
        return 'From here the reduced model cannot be brought to rest inside its box. Try wider bounds on the control, or a smaller start.';
      if (inside.every((value, k) => value === w[k])) return undefined;
      return 'The path leaves the reduced box, where the feedback is a guess. Give a larger variance or reach.';
    },
  };
}

function missedStarts({ starts, model }: Member, subspace: Subspace, { indicators }: Cell): string[] {
  const missed = (start: Vector): number =>
    subspace.distanceTo(start) / distance(model.weights, subspace.centre, start) || 0;
  const most = Math.max(0, ...starts.map(missed));
  return most > MISSED && indicators.at(-1)! > MISSED
    ? [
        `The modes miss ${Math.round(100 * most)}% of a start, and V leaves out what that part costs. Judge by the cost paid, or try more modes.`,
      ]
    : [];
}

export function* solveParametric(task: Task<ParametricOptions>): Solver {
  const { options, warmStart, model } = task;
  const varied = variedOf(task);
  const identity = identityOf(task);
  const known =
    warmStart instanceof Offline && identity !== undefined && warmStart.identity === identity
      ? warmStart
      : undefined;
  // A problem that is unfit where the sliders stand is refused before the long work.
  let member = new Member(task, known?.weights ?? model.weights);
  const offline = known ?? (yield* prepareOffline(task, (cells) => () => partitionFigures(varied, cells)));
  if (!known) member = new Member(task, offline.weights);

  const point = varied.map(({ value }) => value);
  const cell = offline.cells.find(({ box }) => holds(box, point))!;
  const { prepared } = cell;
  if (typeof prepared === 'string') throw new SolverFailure(prepared);
  const drawn = partitionFigures(varied, offline.cells, cell);
  const watch = new Stopwatch('tables');
  const { surface, errors, warnings, ...outcome } = yield* reported(
    watch.time(solveOnline(prepared, member, options, watch)),
    (progress) => ({
      ...progress,
      stage: 'online',
      figures: () => drawn,
    }),
  );

  const subspace = subspaceOf(prepared, member);
  const sampled = options.controls !== undefined;
  const indicator = cell.indicators.at(-1)!;
  const largestIndicator = Math.max(...offline.cells.map(({ indicators }) => indicators.at(-1) ?? Infinity));
  const figures = [
    ...drawn,
    timeFigure(offline.seconds, watch.seconds, known !== undefined),
    ...modeFigures(model, subspace),
    ...spreadFigures(prepared),
  ];
  const solution: Solution = {
    ...outcome,
    ...describe(surface, member, subspace),
    valueError: errors && ((x) => valueOn({ ...surface, values: errors() })(subspace.project(x))),
    control: feedbackOf(surface, member, subspace, sampled),
    holdTime: sampled || model.controls.set?.kind === 'list' ? (options.step ?? surface.step / 4) : undefined,
    warnings: [...warnings, ...missedStarts(member, subspace, cell)],
    metrics: {
      cells: offline.cells.length,
      modes: subspace.dimension,
      ...(Number.isFinite(indicator) && { indicator }),
      ...(Number.isFinite(largestIndicator) && { largestIndicator }),
      terms: prepared.terms.tables.length,
      step: surface.step,
    },
    figures,
    warmStart: offline,
  };
  if (options.trials === 0) return solution;
  const { metrics, figure } = yield* reported(
    compareOnRandomStates(task, member, prepared.modes, solution),
    () => ({
      iteration: outcome.iterations,
      stage: 'test states',
    }),
  );
  return { ...solution, metrics: { ...solution.metrics, ...metrics }, figures: [...figures, figure] };
}
