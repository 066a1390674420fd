/** One seeded run of the true system, and what the filters make of it. */
import { admit, restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { factorCholesky } from '../../../numerics/cholesky';
import {
  addScaled,
  allFinite,
  applyMatrix,
  applyTransposed,
  fromRows,
  maxNorm,
  multiply,
  multiplyTransposed,
  rowOf,
  zeros,
} from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import { Integration } from '../../../numerics/ode/integration';
import { constant, variablesAbout } from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import { Random } from '../../../numerics/random';
import type { Solver, Task } from '../../method';
import { expandIn } from '../../polynomial/rest';
import type { Estimate } from '../../solution';
import { Filter } from './filter';
import { type EstimatorOptions, lengthOf } from './method';

const MOST_GAUSS_NEWTON_STEPS = 30;

/** Row k is at the time (k + 1) · step. Its control acted before it. */
export interface Row {
  control: Vector;
  state: Vector;
  measured: Vector;
  estimate: Vector;
}

export const firstGuess = (start: Vector, { offset }: EstimatorOptions): Vector =>
  start.map((value, i) => value + (offset?.[i] ?? 0));

export function controlOf(model: Model, feedback: Estimate['control'], estimate: Vector, t: number): Vector {
  const u = restControl(model.controls);
  feedback?.(
    estimate.map((value, i) => (model.states[i].periodic ? confine(model.states[i], value) : value)),
    t,
    u,
  );
  if (allFinite(u)) admit(model.controls, u);
  return u;
}

function trueStep(model: Model, x: Vector, u: Vector, t: number, step: number, random: Random): Vector {
  const [next, sigma] = [x.slice(), zeros(x.length, model.noise?.count ?? 0)];
  if (model.discrete) model.dynamics(x, u, t, next);
  else {
    const run = new Integration({ rate: (time, y, out) => model.dynamics(y, u, time, out) }, x, t, {
      tolerance: 1e-10,
      maxSteps: 2000,
    });
    while (run.time < t + step) if (run.step(t + step)) return next.fill(NaN);
    next.set(run.state);
  }
  model.noise?.matrix(x, u, t, sigma.data);
  const kick = x.slice();
  applyMatrix(
    sigma,
    Float64Array.from({ length: sigma.cols }, () => random.normal()),
    kick,
  );
  addScaled(next, Math.sqrt(step), kick);
  return next;
}

/** It ends early where the state or the estimate is lost. */
export function* record(
  task: Task<EstimatorOptions>,
  feedback: Estimate['control'],
): Solver<{ rows: Row[]; filter: Filter; isWhole: boolean }> {
  const { model, options } = task;
  const { step } = options;
  const random = new Random(task.seed);
  const filter = new Filter(model, options, firstGuess(task.starts[0], options));
  const count = Math.max(1, Math.floor(lengthOf(task) / step + 1e-6));
  const rows: Row[] = [];
  let state: Vector = task.starts[0].map(
    (value) => value + (model.noise?.start ? model.noise.start * random.normal() : 0),
  );
  for (let k = 0; k < count; k++) {
    const control = controlOf(model, feedback, filter.estimate, k * step);
    state = trueStep(model, state, control, k * step, step, random);
    if (!allFinite(state)) break;
    const measured = model.outputs!.noise.slice();
    model.outputs!.measure(state, (k + 1) * step, measured);
    if (options.sensorNoise)
      model.outputs!.noise.forEach(
        (level, j) => (measured[j] += (level * random.normal()) / Math.sqrt(step)),
      );
    filter.predict(control, k * step);
    filter.assimilate(measured, (k + 1) * step);
    if (!allFinite(filter.estimate)) break;
    rows.push({ control, state, measured, estimate: filter.estimate });
    if (k % 20 === 0) yield { iteration: k, stage: `degree ${options.degree}`, fraction: k / count };
  }
  return { rows, filter, isWhole: rows.length === count };
}

/** The estimates of another filter from the same data; NaN once it is lost. */
export function* replay(
  model: Model,
  options: EstimatorOptions,
  start: Vector,
  rows: Row[],
): Solver<Vector[]> {
  const filter = new Filter(model, options, firstGuess(start, options));
  const estimates: Vector[] = [];
  for (const [k, { control, measured }] of rows.entries()) {
    if (allFinite(filter.estimate)) filter.predict(control, k * options.step);
    if (allFinite(filter.estimate)) filter.assimilate(measured, (k + 1) * options.step);
    estimates.push(filter.estimate);
    if (k % 20 === 0) yield { iteration: k, stage: `degree ${options.degree}` };
  }
  return estimates;
}

/** The end of the path of least energy, by Gauss–Newton on its first state and all its noise at once. */
export function batchEstimate(
  model: Model,
  options: EstimatorOptions,
  start: Vector,
  rows: Row[],
): Vector | undefined {
  const { step, forgetting, firstWeight } = options;
  const guess = firstGuess(start, options);
  const filter = new Filter(model, options, guess);
  const root = factorCholesky(filter.covariance(rows[0].control, 0));
  const [n, space] = [guess.length, new Monomials(guess.length, 1)];
  const unknowns = new Float64Array(n * (rows.length + 1));
  const worth = (k: number): number => forgetting ** (rows.length - k);
  for (let round = 0; root && round < MOST_GAUSS_NEWTON_STEPS && allFinite(unknowns); round++) {
    let x: Vector = guess.map((value, i) => value + unknowns[i] / Math.sqrt(firstWeight));
    let reach = zeros(n, unknowns.length);
    guess.forEach((_, i) => (rowOf(reach, i)[i] = firstWeight ** -0.5));
    const [slopes, misses]: [Vector[], number[]] = [[], []];
    rows.forEach(({ control, measured }, k) => {
      const f = filter.stage
        .about(
          space,
          variablesAbout(space, x),
          Array.from(control, (u) => constant(space, u)),
          1,
          k * step,
        )
        .slice(0, n);
      reach = multiply(fromRows(f.map((p) => p.subarray(1))), reach);
      applyMatrix(root, unknowns.subarray((k + 1) * n), x);
      x = x.map((kick, i) => kick + f[i][0]);
      x.forEach((_, i) => rowOf(reach, i).set(rowOf(root, i), (k + 1) * n));
      expandIn(space, model.outputs!.formulas!, variablesAbout(space, x), [], 1, (k + 1) * step).forEach(
        (p, j) => {
          const [weight, row] = [Math.sqrt(worth(k + 1) * filter.weights[j]), unknowns.slice()];
          applyTransposed(reach, p.subarray(1), row);
          slopes.push(row.map((value) => weight * value));
          misses.push(weight * (p[0] - measured[j]));
        },
      );
    });
    const [J, pull] = [fromRows(slopes), unknowns.slice()];
    const H = multiplyTransposed(J, J);
    applyTransposed(J, Float64Array.from(misses), pull);
    unknowns.forEach((value, k) => {
      H.data[k * (H.cols + 1)] += worth(Math.floor(k / n));
      pull[k] += worth(Math.floor(k / n)) * value;
    });
    const change = solveLu(factorLu(H), pull);
    if (maxNorm(change) <= 1e-11 * Math.max(1, maxNorm(unknowns))) return x;
    addScaled(unknowns, -1, change);
  }
  return undefined;
}
