import type { Model, Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Figure } from '../../figure';
import type { Progress, Setting, Solver, Task } from '../../method';
import { reported } from '../../reporting';
import { SolverFailure } from '../../solution';
import { estimatedAccuracy, measuredAccuracy, nodalErrors } from './accuracy';
import { assemble, facesOf, type LinearSystem } from './assemble';
import { Desirability } from './desirability';
import { solveCoarsely, solveDirectly } from './direct';
import { type Equation, linearEquation } from './equation';
import { type Feedback, feedbackMaker } from './feedback';
import { cloudFigures, desirabilityFigures, factorFigures, historyFigures } from './figures';
import { scatteredPoints } from './matching';
import type { SealsOptions } from './options';
import { faceName, flyCloud, IN_TARGET } from './paths';
import { Sequence, type Step } from './sequential';
import {
  BELOW_ERROR_ON_PATH,
  NEGATIVE,
  startWarnings,
  stopWarnings,
  targetWarnings,
  upwindWarnings,
} from './warnings';

const PATH_STEPS = 2000;
const ERRORS_SHOWN = 30;

/** The target, or without one the face of the box on which Ψ is largest on average. */
function goalOf(model: Model, { offset, lambda }: Equation): string {
  const { boundary, states } = model;
  if (model.targetMargin || boundary.kind !== 'value') return IN_TARGET;
  const points = scatteredPoints(model, 200);
  const faces = facesOf(model);
  const worth = faces.map(({ axis, upper }) => {
    const end = upper ? states[axis].max : states[axis].min;
    return points.reduce(
      (sum, x) => sum + Math.exp((offset - boundary.cost(x.with(axis, end), 0)) / lambda),
      0,
    );
  });
  return faceName(model, faces[Math.max(0, worth.indexOf(Math.max(...worth)))]);
}

function* tryOnPaths(
  task: Task<SealsOptions>,
  { control }: Feedback,
  goal: string,
): Generator<void, { metrics: Record<string, number>; figures: Figure[] }, void> {
  const { paths, step = task.duration / PATH_STEPS } = task.options;
  if (paths === 0 || task.starts.length === 0) return { metrics: {}, figures: [] };
  const steered = yield* flyCloud(task, control, paths, step);
  const free = yield* flyCloud(task, undefined, paths, step);
  return {
    metrics: { successRate: steered.endings.get(goal) ?? 0, uncontrolledRate: free.endings.get(goal) ?? 0 },
    figures: cloudFigures(task.model, steered, free, goal),
  };
}

function* errorHistory(
  { grid }: LinearSystem,
  history: Step[],
  direct: Vector,
): Generator<void, { x: number[]; y: number[] }, void> {
  const [x, y]: number[][] = [[], []];
  const stride = Math.ceil(history.length / ERRORS_SHOWN);
  for (let at = (history.length - 1) % stride; at < history.length; at += stride) {
    x.push(at + 1);
    y.push(maxNorm(nodalErrors(grid, history[at].terms, direct)));
    yield;
  }
  return { x, y };
}

const anchorOf = ({ starts, model }: Setting): Vector =>
  starts[0] ?? Float64Array.from(model.states, ({ min, max }) => (min + max) / 2);

export function* solve(task: Task<SealsOptions>): Solver {
  const { model, options, starts } = task;
  const equation = linearEquation(model);
  const system = assemble(model, equation, options);
  const { grid } = system;
  const feedbackOf = feedbackMaker(model, equation, grid);
  const sequence = new Sequence(system, options, task.seed);
  const { history } = sequence;

  const progress = (stage: string = 'sweeps'): Progress => {
    const last = history.at(-1);
    if (!last) return { iteration: 0, stage };
    let feedback: Feedback | undefined;
    const live = (): Feedback =>
      (feedback ??= feedbackOf(new Desirability(grid, last.terms), {
        floor: last.residual,
        leastDivisor: last.residual,
      }));
    return {
      iteration: history.length,
      residual: last.residual,
      stage,
      estimate: { value: (x, t) => live().value(x, t), control: (x, t, u) => live().control(x, t, u) },
      figures: () => historyFigures(history),
    };
  };
  const stop = yield* reported(sequence.run(), () => progress());
  const { terms, residual } = history.at(-1)!;
  if (!Number.isFinite(residual))
    throw new SolverFailure('The fit overflowed. Try costs and states of more moderate size.');

  const checking = (): Progress => progress('direct solve');
  const direct = options.direct ? yield* reported(solveDirectly(system), checking) : undefined;
  const errors = direct && (yield* reported(errorHistory(system, history, direct), checking));
  const coarse = direct && (yield* reported(solveCoarsely(model, equation, options), checking));
  const accuracy = direct ? measuredAccuracy(grid, terms, direct) : estimatedAccuracy(grid, history, starts);
  const { floor, isNegative, errorAt } = accuracy;
  const psi = new Desirability(grid, terms);
  const feedback = feedbackOf(psi, accuracy);
  const flown = yield* reported(tryOnPaths(task, feedback, goalOf(model, equation)), () =>
    progress('noisy paths'),
  );

  const isLost = (x: Vector): boolean => grid.contains(x) && Number.isNaN(feedback.value(x, 0));
  const lost = starts.filter(isLost);
  const valueError = (x: Vector): number =>
    coarse && !isLost(x)
      ? equation.lambda * Math.log1p((errorAt(x) + Math.abs(psi.at(x) - coarse(x))) / psi.at(x))
      : NaN;
  return {
    ...feedback,
    converged: stop === 'tolerance' && !isNegative && (lost.length === 0 || lost.length < starts.length),
    iterations: history.length,
    residual,
    warnings: [
      ...stopWarnings(stop, residual),
      ...(isNegative ? [NEGATIVE] : []),
      ...startWarnings(model, lost, floor),
      ...targetWarnings(model, grid),
      ...upwindWarnings(model, system.upwinded),
    ],
    metrics: {
      lambda: equation.lambda,
      rank: terms.length,
      restarts: history.filter(({ event }) => event === 'restart').length,
      operatorRank: system.operator.terms.length,
      boundaryScale: system.boundaryScale,
      largestCondition: sequence.largestCondition,
      desirabilityFloor: floor,
      ...(starts.length > 0 && { desirability: psi.at(starts[0]), desirabilityError: errorAt(starts[0]) }),
      ...(errors && { directError: errors.y.at(-1)! }),
      ...flown.metrics,
    },
    figures: [
      ...desirabilityFigures(grid, psi, floor, anchorOf(task)),
      ...historyFigures(history, errors),
      ...flown.figures,
      ...factorFigures(grid, terms),
    ],
    ...(coarse && { valueError }),
    doubt: (x) => (isLost(x) ? BELOW_ERROR_ON_PATH : undefined),
  };
}
