/** The least energy of the noise, as a Taylor polynomial about its own minimiser. */
import type { Model, Vector } from '../../../model/model';
import { factorCholesky, solveCholesky } from '../../../numerics/cholesky';
import {
  addScaled,
  allFinite,
  dot,
  fromBlocks,
  fromRows,
  maxNorm,
  multiply,
  rowOf,
  rowsOf,
  scale,
  shift,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import {
  addProduct,
  constant,
  gradient,
  partOf,
  type Polynomial,
  variablesAbout,
} from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import { expandIn } from '../../polynomial/rest';
import { type Stage, stageOf } from '../../polynomial/stage';
import { CLASSICAL, EULER } from '../../trajectory/runge-kutta';
import type { EstimatorOptions } from './method';

const MOST_NEWTON_STEPS = 20;
/** Without any, a filter ends by trusting its model alone. A share of the sensors' variance. */
const LEAST_PROCESS_VARIANCE = 1e-6;

export class Filter {
  readonly space: Monomials;
  readonly stage: Stage;
  /** Of each output. */
  readonly weights: Vector;
  estimate: Vector;
  energy: Polynomial;
  /** How often the polynomial had no nearby minimum, and was cut to a quadratic. */
  guards = 0;
  private readonly model: Model;
  private readonly options: EstimatorOptions;
  /** A row per monomial. */
  private readonly powers: Matrix;

  constructor(model: Model, options: EstimatorOptions, guess: Vector) {
    const space = (this.space = new Monomials(model.stateCount, options.degree + 1));
    [this.model, this.options, this.estimate] = [model, options, guess];
    this.stage = stageOf(model, options.step, options.scheme === 'euler' ? EULER : CLASSICAL);
    this.weights = model.outputs!.noise.map(
      (level) => options.measurementWeight ?? options.step / level ** 2,
    );
    this.energy = constant(space, 0);
    guess.forEach((_, i) => (this.energy[space.times(1 + i, 1 + i)] = options.firstWeight / 2));
    this.powers = zeros(space.count);
  }

  /** The covariance of one step's noise, frozen at the estimate. */
  covariance(u: Vector, t: number): Matrix {
    const { model, options } = this;
    const sigma = zeros(model.stateCount, model.noise?.count ?? 1);
    if (options.processVariance) return shift(zeros(sigma.rows), options.processVariance);
    model.noise?.matrix(this.estimate, u, t, sigma.data);
    return shift(
      scale(multiply(sigma, transpose(sigma)), options.step),
      LEAST_PROCESS_VARIANCE / maxNorm(this.weights),
    );
  }

  hessianAt(x: Vector): Matrix {
    const monomials = this.space.evaluate(x);
    return fromRows(
      gradient(this.space, this.energy).map((slope) =>
        gradient(this.space, slope).map((p) => dot(p, monomials)),
      ),
    );
  }

  /** Gives p(inner) up to a degree, for any p. */
  private composer(inner: Polynomial[], degree: number): (p: Polynomial) => Polynomial {
    const { space } = this;
    const size = space.start[degree + 1];
    const powers = Array.from({ length: size }, (_, k) => rowOf(this.powers, k).subarray(0, size).fill(0));
    powers[0][0] = 1;
    for (let k = 1; k < size; k++)
      addProduct(space, powers[k], powers[space.parent[k]], inner[space.last[k]]);
    return (p) => {
      const sum = new Float64Array(size);
      for (let k = 0; k < Math.min(size, p.length); k++) if (p[k] !== 0) addScaled(sum, p[k], powers[k]);
      return sum;
    };
  }

  /** One step under the control u, from the time t. The multiplier of that minimisation is the new energy's gradient. */
  predict(u: Vector, t: number): void {
    const { space, options } = this;
    const [n, { degree, forgetting }] = [space.variables, options];
    const inputs = Array.from(u, (value) => constant(space, value));
    const f = this.stage.about(space, variablesAbout(space, this.estimate), inputs, degree, t).slice(0, n);
    const F = fromRows(f.map((p) => partOf(space, p, 1)));
    const P = this.hessianAt(new Float64Array(n));
    const factors = factorLu(
      fromBlocks([
        [F, this.covariance(u, t)],
        [scale(P, forgetting), scale(transpose(F), -1)],
      ]),
    );
    const unknowns = Array.from({ length: 2 * n }, () => constant(space, 0, degree));
    const [z, multipliers] = [unknowns.slice(0, n), unknowns.slice(n)];
    const [slopes, jacobian] =
      degree > 1 ? [gradient(space, this.energy), f.map((p) => gradient(space, p))] : [[], []];
    for (let k = 1; k <= degree; k++) {
      const right = zeros(2 * n, space.start[k + 1] - space.start[k]);
      const atZ = k > 1 ? this.composer(z, k) : undefined;
      for (let i = 0; i < n; i++) {
        if (!atZ) {
          right.data[i * (n + 1)] = 1;
          continue;
        }
        const balance = atZ(slopes[i]).map((value) => -forgetting * value);
        multipliers.forEach((multiplier, j) => addProduct(space, balance, atZ(jacobian[j][i]), multiplier));
        addScaled(rowOf(right, i), -1, partOf(space, atZ(f[i]), k));
        rowOf(right, n + i).set(partOf(space, balance, k));
      }
      rowsOf(solveLu(factors, right)).forEach((row, i) => partOf(space, unknowns[i], k).set(row));
    }
    this.energy = constant(space, 0);
    for (let k = 1; k <= degree; k++) {
      for (let at = space.start[k]; at < space.start[k + 1]; at++)
        multipliers.forEach(
          (multiplier, i) => (this.energy[space.raised[n * at + i]] += multiplier[at] / (k + 1)),
        );
    }
    this.estimate = Float64Array.from(f, (p) => p[0]);
  }

  /** Newton's method from the estimate. Nothing if it meets no minimum. */
  private minimiser(): Vector | undefined {
    const slopes = gradient(this.space, this.energy);
    const x = this.estimate.map(() => 0);
    for (let round = 0; round < MOST_NEWTON_STEPS && allFinite(x); round++) {
      const [factor, monomials] = [factorCholesky(this.hessianAt(x)), this.space.evaluate(x)];
      if (!factor) return undefined;
      const step = solveCholesky(
        factor,
        Float64Array.from(slopes, (p) => dot(p, monomials)),
      );
      addScaled(x, -1, step);
      if (this.options.degree === 1 || maxNorm(step) <= 1e-6 * maxNorm(x)) return x;
    }
    return undefined;
  }

  assimilate(measured: Vector, t: number): void {
    const { space, model, options } = this;
    const outputs = expandIn(
      space,
      model.outputs!.formulas!,
      variablesAbout(space, this.estimate),
      [],
      options.degree,
      t,
    );
    const before = this.energy;
    const add = (kept: number): void => {
      this.energy = before.map((value, k) => (k < space.start[kept + 2] ? value : 0));
      outputs.forEach((p, k) => {
        const miss = p.slice(0, space.start[kept + 1]).with(0, p[0] - measured[k]);
        addProduct(space, this.energy, miss, miss, this.weights[k] / 2);
      });
    };
    add(options.degree);
    let best = this.minimiser();
    if (!best) {
      this.guards++;
      add(1);
      best = this.minimiser() ?? this.estimate.map(() => NaN);
    }
    this.energy = this.composer(
      variablesAbout(space, best),
      space.degree,
    )(this.energy).fill(0, 0, space.start[2]);
    this.estimate = this.estimate.map((value, i) => value + best[i]);
  }
}
