import { restControl } from '../../../model/controls';
import { brief } from '../../../model/describe';
import { stateDistance } from '../../../model/equilibrium';
import type { Model, Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import { hasFreeUnboundedControl } from '../../grid/fit';
import type { Progress, Setting, Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { clearance, wallsOf } from '../ending';
import type { Iterating } from '../optimise';
import { byStart, failureWarnings, tooSlow, unsolved, withinPatience } from '../per-start';
import { Plant } from '../plant';
import { isLarge } from '../sweep';
import { designTail, type Tail } from '../tail';
import type { Quest } from './attempt';
import { collocate } from './collocation';
import { pathFigures } from './figures';
import { withFuelSplit } from './fuel';
import { isConvex, lawsOf, ownLaws, stateDependentLaw } from './guesses';
import { endOf } from './mesh';
import { metricsOf } from './metrics';
import type { PontryaginOptions } from './options';
import type { Law } from './route';
import { type Found, search } from './search';

const DRAG_TOLERANCE = 5e-4;
const UNBOUNDED = 1e30;
const LOCAL_OPTIMUM = 'The path is a local optimum: the best that was found from the guesses at hand.';

function explain({ status, cost, error, curve }: Found, { model, options }: Quest): string[] {
  const reached = brief(model.sign * cost, 6);
  const collocation = options.transcription === 'collocation';
  if (status !== 'converged' && hasFreeUnboundedControl(model) !== undefined) {
    return [
      'No optimum was found. A control is unbounded and free of cost, so the best may be an impulse. Bound it, or charge for it.',
    ];
  }
  switch (status) {
    case 'converged':
      return collocation && model.controls.axes.some(({ max }) => max < Infinity)
        ? [
            'The value includes the penalty that goes with tanh saturation, so it exceeds the cost that the path pays.',
          ]
        : [];
    case 'unfinished':
      if (cost < -UNBOUNDED)
        return [
          'The objective improves without end, so there is no optimum. Check the signs in the cost, or bound the control.',
        ];
      return [
        `The optimiser did not converge; its last path has the objective ${reached}. Raise maxIterations, or smooth any abs, sign or comparison in the formulas.`,
      ];
    case 'infeasible':
      return [
        'No path was found that meets the constraints. Try wider control bounds, a longer horizon or a nearer start, and smooth any abs or sign in the formulas.',
      ];
    case 'rough':
      return [
        `The objective ${reached} still changed by ${brief(error)} at the last refinement. Try more intervals.`,
      ];
    case 'crossing':
      return [
        `The best path found, with the objective ${reached}, crosses the edge of the box between its nodes. Try more intervals.`,
      ];
    case 'stranded':
      return [
        'The best path found ends where the system breaks down soon after, so it is no optimum. Try a finite horizon, or make the box a constraint.',
      ];
    case 'unsettled':
      return [
        `The best path found has paid ${reached} by t = ${brief(endOf(curve))} and is still paying, so its total may be ` +
          `infinite. Try a longer ${collocation ? 'collocation horizon' : 'duration'}, a discount or wider control bounds.`,
      ];
  }
}

/** The value is known at the start alone. */
const onlyAt =
  (start: Vector, value: number) =>
  (x: Vector, t: number): number =>
    t === 0 && x.every((entry, i) => entry === start[i]) ? value : NaN;

function solutionOf(quest: Quest, found: Found): Solution {
  const { model, start } = quest;
  const converged = found.status === 'converged';
  const goal = found.curve.stateAt(endOf(found.curve));
  const reach = 1e-4 * Math.max(maxNorm(start), maxNorm(goal));
  return {
    control: found.control,
    ...(converged && { value: onlyAt(start, found.cost), valueError: onlyAt(start, found.error) }),
    nearTarget: (x) =>
      converged && found.curve.ending.kind === 'target' && stateDistance(model, x, goal) <= reach,
    converged,
    iterations: 0,
    warnings: explain(found, quest),
    metrics: converged ? metricsOf(quest.plant, found) : {},
  };
}

/** A start in the target, on an exit or outside a constraint leaves nothing to optimise. */
function atOnce(model: Model, start: Vector): Solution | undefined {
  const { boundary, targetMargin } = model;
  const room = clearance(model, wallsOf(model), start);
  let value: number | undefined;
  if (targetMargin && targetMargin(start) <= 0) value = model.terminalCost(start, 0);
  else if (boundary.kind === 'value' && room <= 0) value = boundary.cost(start, 0);
  else if (room < 0) value = Infinity;
  if (value === undefined) return undefined;
  const control: Law['control'] = (_x, _t, u) => u.set(restControl(model.controls));
  return { value: onlyAt(start, value), control, converged: true, iterations: 0, warnings: [], metrics: {} };
}

function* solveFrom(
  quest: Quest,
  laws: Law[],
  rivals: number,
): Iterating<{ solution: Solution; found?: Found }> {
  const trivial = atOnce(quest.model, quest.start);
  if (trivial) return { solution: trivial };
  const fuel = withFuelSplit(quest);
  let found = yield* search(fuel?.quest ?? quest, fuel ? laws.map(fuel.split) : laws, rivals);
  if (found && fuel) found = fuel.merge(found);
  const rescue =
    found?.status === 'converged' ? undefined : yield* stateDependentLaw(quest.model, quest.patience);
  const rescued = rescue && (yield* search(quest, [rescue], 1));
  if (rescued?.status === 'converged') found = rescued;
  if (!found)
    return { solution: unsolved('Every first guess blows up. Try a nearer start or wider control bounds.') };
  if (quest.options.transcription === 'collocation') found = yield* collocate(quest, found);
  return { solution: solutionOf(quest, found), found };
}

/** How long a guess may be flown, and how long a discounted path must last. */
function spansOf({ model, duration }: Setting, tail?: Tail): Pick<Quest, 'patience' | 'earliest'> {
  const { kind, discount } = model.horizon;
  if (kind === 'target') return { patience: 2 * duration, earliest: 0 };
  if (discount) {
    const earliest = Math.min(1.2 * duration, 24 / discount);
    return { patience: Math.max(earliest, Math.min(16 / discount, 20 * duration)), earliest };
  }
  const settling = tail?.exact ? Math.min(8 * tail.timeConstant, 1000 * duration) : 0;
  return { patience: Math.max(5 * duration, settling), earliest: 0 };
}

export function* solve(task: Task<PontryaginOptions>): Solver {
  const { model, starts, options, guides = [] } = task;
  const progress: Progress = { iteration: 0 };
  let residual: number | undefined;
  function* reporting<Result>(stage: string, fraction: number, work: Iterating<Result>): Solver<Result> {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      if (step.value !== undefined)
        [progress.iteration, residual] = [progress.iteration + 1, Math.max(step.value, 1e-16)];
      yield { ...progress, stage, fraction, residual: step.value === undefined ? undefined : residual };
    }
  }

  const plant = new Plant(model);
  const tail = yield* reporting('first guesses', 0, designTail(model));
  const laws = yield* reporting('first guesses', 0, ownLaws(task, guides, tail));
  const questFor = (start: Vector): Quest => ({ model, plant, start, tail, options, ...spansOf(task, tail) });
  const results: { solution: Solution; found?: Found }[] = [];
  for (const [k, start] of starts.entries()) {
    const guided = lawsOf(guides.map((guide) => guide.forStart?.(start) ?? guide));
    const work = solveFrom(questFor(start), [...guided, ...laws], isLarge(model) || isConvex(model) ? 1 : 2);
    results.push(yield* reporting(`start ${k + 1} of ${starts.length}`, k / starts.length, work));
  }

  const solutions = results.map(({ solution }) => solution);
  const first = results[0]?.found;
  // A neighbour's plan, held by its gains, is often the best guess for a start that is being dragged.
  let neighbour = first?.status === 'converged' ? first : undefined;
  const fresh = (start: Vector): Solution => {
    const guesses = [
      ...(neighbour ? [neighbour] : []),
      ...lawsOf(guides.filter(({ forStart }) => !forStart)),
      ...laws,
    ];
    const hasty = { ...options, tolerance: Math.max(options.tolerance, DRAG_TOLERANCE) };
    const result = withinPatience(solveFrom({ ...questFor(start), options: hasty }, guesses, 1));
    if (result?.solution.converged) neighbour = result.found;
    return result?.solution ?? tooSlow();
  };
  const local =
    (!isConvex(model) || model.terminalConstraint) && solutions.some(({ converged }) => converged);
  return {
    forStart: byStart(starts, solutions, fresh),
    converged: solutions.every(({ converged }) => converged),
    iterations: progress.iteration,
    residual,
    warnings: [...failureWarnings(solutions), ...(local ? [LOCAL_OPTIMUM] : [])],
    metrics: solutions[0]?.metrics ?? {},
    figures: first?.status === 'converged' ? pathFigures(plant, first) : undefined,
  };
}
