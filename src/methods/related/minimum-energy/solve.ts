import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { allFinite, norm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { type Observer, type Solution, SolverFailure } from '../../solution';
import { batchFigure, energyFigure, errorFigure, pathFigure } from './figures';
import { Filter } from './filter';
import type { EstimatorOptions } from './method';
import { batchEstimate, controlOf, firstGuess, record, replay } from './record';

const BATCH = 30;
const MOST_PATHS = 8;
/** An error of this many of the filter's own standard deviations means that it has lost the state. */
const LOST = 30;

const distance = (a: Vector, b: Vector): number => norm(a.map((value, i) => value - b[i]));
const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

function observerOf({ model, options }: Task<EstimatorOptions>, start: Vector, design: Solution): Observer {
  const { control } = design.forStart?.(start) ?? design;
  return {
    interval: options.step,
    mostPaths: MOST_PATHS,
    begin() {
      const filter = new Filter(model, options, firstGuess(start, options));
      let [count, held] = [0, undefined as Vector | undefined];
      return (measured, u) => {
        const t = count++ * options.step;
        if (held && allFinite(filter.estimate) && allFinite(measured)) {
          filter.predict(held, t - options.step);
          filter.assimilate(measured, t);
        }
        u.set((held = controlOf(model, control, filter.estimate, t)));
      };
    },
  };
}

/** `designing` solves for the feedback, if there is one. */
export function* solve(task: Task<EstimatorOptions>, designing?: () => Solver): Solver {
  const { model, options } = task;
  const [start] = task.starts;
  if (!start) throw new SolverFailure('The true system needs a start. Add one.');
  const design = designing && (yield* designing());
  const { rows, filter, isWhole } = yield* record(
    task,
    design && (design.forStart?.(start) ?? design).control,
  );
  if (rows.length === 0)
    throw new SolverFailure('The state or its estimate is not finite after one step. Try a shorter "step".');

  const errorsOf = (estimates: Vector[]): number[] =>
    estimates.map((estimate, k) => distance(estimate, rows[k].state));
  const errors = errorsOf(rows.map(({ estimate }) => estimate));
  const kalman =
    options.degree > 1 ? errorsOf(yield* replay(model, { ...options, degree: 1 }, start, rows)) : undefined;
  const early = rows.slice(0, BATCH);
  const batch = batchEstimate(model, options, start, early);
  const distances: number[] = [];
  for (let degree = 1; batch && degree <= options.degree; degree++)
    distances.push(distance((yield* replay(model, { ...options, degree }, start, early)).at(-1)!, batch));

  const last = rows.at(-1)!;
  const miss = last.estimate.map((value, i) => value - last.state[i]);
  const curvature = filter.hessianAt(miss.map(() => 0)).data;
  const surprise = Math.sqrt(
    curvature.reduce(
      (sum, value, k) => sum + value * miss[k % miss.length] * miss[Math.floor(k / miss.length)],
      0,
    ),
  );
  const warnings = [
    !isWhole &&
      `The state or its estimate was lost at t = ${brief(rows.length * options.step)}. Try a shorter "step", degree 1 or a better first guess.`,
    isWhole &&
      surprise > LOST &&
      `The estimate ends ${brief(norm(miss))} from the truth, far more than the filter believes. Try a larger "processVariance" or a better first guess.`,
    filter.guards > 0 &&
      `The energy had no nearby minimum in ${filter.guards} steps, which fell back to degree 1.`,
    ...(design?.converged === false ? design.warnings : []),
  ];
  const metrics = {
    meanError: mean(errors),
    ...(kalman && { kalmanError: mean(kalman) }),
    guards: filter.guards,
    ...Object.fromEntries(distances.map((value, k) => [`batchDistance${k + 1}`, value])),
    ...Object.fromEntries(Array.from(last.estimate, (value, i) => [`estimate${i + 1}`, value])),
  };
  const solution: Solution = {
    converged: isWhole && design?.converged !== false,
    iterations: rows.length,
    warnings: warnings.filter((warning) => warning !== false),
    metrics: Object.fromEntries(Object.entries(metrics).filter(([, value]) => Number.isFinite(value))),
    figures: [
      pathFigure(model, rows, options.step),
      ...(isWhole ? [energyFigure(model, filter)] : []),
      errorFigure(options.step, [
        [options.degree, errors],
        ...(kalman ? [[1, kalman] as [number, number[]]] : []),
      ]),
      ...(distances.length > 1 ? [batchFigure(early.length, distances)] : []),
    ],
  };
  if (!design) return solution;
  const forStart = (from: Vector): Solution => ({
    ...solution,
    warnings: [],
    control: (design.forStart?.(from) ?? design).control,
    observer: observerOf(task, from, design),
  });
  return { ...solution, control: design.control, observer: observerOf(task, start, design), forStart };
}
