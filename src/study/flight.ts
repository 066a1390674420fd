import type { Setting } from '../methods/method';
import type { Chart, Solution } from '../methods/solution';
import { admit } from '../model/controls';
import type { Model, Vector } from '../model/model';
import type { Flight, Trajectory } from './results';
import { simulating } from './simulate';
import { againstWorst } from './simulation/opponent';
import { isRandom, meanTrajectory, pathCount } from './stress/mean-flight';

function stack(rows: Vector[]): Vector {
  const stacked = new Float64Array(rows.length * (rows[0]?.length ?? 0));
  rows.forEach((row, index) => stacked.set(row, index * row.length));
  return stacked;
}

const rowOf = (rows: Vector, width: number, index: number): Vector =>
  rows.subarray(index * width, (index + 1) * width);

const known = (value: number | undefined, sign = 1): number | null =>
  value === undefined || Number.isNaN(value) ? null : sign * value + 0;

/** The optimum is at most what a finished run paid, so V is wrong by at least its excess over that. */
function valueError(model: Model, solution: Solution, start: Vector, paid: Trajectory): number | undefined {
  const estimate = solution.valueError?.(start, 0);
  if (estimate === undefined || paid.outcome === 'truncated') return estimate;
  const doubt = paid.paths === undefined ? 0 : 3 * (paid.costError ?? Infinity);
  const excess = (solution.value?.(start, 0) ?? NaN) - model.sign * paid.cost - doubt;
  return excess > estimate ? excess : estimate;
}

const SEES_STATE = 'This feedback reads the whole state, not the measured outputs. LQG makes do with those.';
const UNOPPOSED =
  'This cost was paid with no disturbance, since the method gives no worst one. V is for the worst.';

export const isUnopposed = (model: Model, solution: Solution): boolean =>
  model.disturbances !== undefined && !solution.disturbance;

/**
 * What the solution predicts at a start, beside what the full model does from there. It yields between steps. With
 * noise it takes many paths, and the flight so far is yielded now and then.
 */
export function* flying(
  setting: Setting,
  general: Solution,
  chart: Chart,
  start: Vector,
  paths: number = pathCount(setting.model),
): Generator<Flight | void, Flight, void> {
  const { model, duration } = setting;
  const solution = general.forStart?.(start) ?? general;
  const remarks = [
    ...(solution === general ? [] : solution.warnings),
    ...(model.outputs && solution.value && !solution.observer ? [SEES_STATE] : []),
    ...(isUnopposed(model, solution) ? [UNOPPOSED] : []),
  ];
  const asFlight = (trajectory: Trajectory): Flight => ({
    ...flightOf(model, solution, chart, start, trajectory),
    warnings: [...remarks, ...trajectory.warnings],
  });
  if (!isRandom(model, solution)) return asFlight(yield* simulating(model, solution, start, duration));
  const { plant, pilot } = againstWorst(model, solution);
  const work = meanTrajectory(
    { ...setting, model: plant },
    pilot,
    start,
    Math.min(paths, solution.observer?.mostPaths ?? paths),
  );
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return asFlight(next.value);
    yield next.value && asFlight(next.value);
  }
}

export function flightOf(
  model: Model,
  solution: Solution,
  chart: Chart,
  start: Vector,
  trajectory: Trajectory,
): Flight {
  const perTime = (row: (x: Vector, u: Vector, t: number) => Vector): Vector =>
    stack(
      Array.from(trajectory.times, (t, k) =>
        row(
          rowOf(trajectory.states, model.stateCount, k),
          rowOf(trajectory.controls, model.controlCount, k),
          t,
        ),
      ),
    );

  const control = new Float64Array(model.controlCount);
  solution.control?.(start, 0, control);
  admit(model.controls, control);
  const { field } = model;
  const reference = field?.reference;
  return {
    ...trajectory,
    value: known(solution.value?.(start, 0), model.sign),
    valueError: known(valueError(model, solution, start, trajectory)),
    exactValue: known(model.exactValue?.(start, 0), model.sign),
    control: solution.control && control.every(Number.isFinite) ? Array.from(control) : null,
    path: perTime((x, _u, t) => {
      const coordinates = new Float64Array(chart.axes.length);
      chart.project(x, coordinates, t);
      return coordinates;
    }),
    profiles: field && perTime((x, u, t) => field.profile(x, u, t)),
    controlProfiles: field?.controls?.map(({ profile }) => perTime((_x, u) => profile(u))),
    referenceProfiles: reference && perTime((_x, _u, t) => reference(t)),
  };
}
